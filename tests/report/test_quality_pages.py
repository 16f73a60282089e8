"""The cohort's page and each person's, on a small lab with planted faults."""

import numpy as np
import pandas as pd
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from tests.support.quality import add, assess_raw, write_pages
from tests.support.recordings import lab_config, make_raw, write_bids
from vigilance.config.plan import Plan
from vigilance.io.tsv import read_tsv, with_origin, write_columns, write_tsv
from vigilance.report.quality import drawings, states
from vigilance.report.quality.exclusions import suggest_exclusions
from vigilance.report.quality.summary import summarise

ODD = "=<b>x"
CHANNELS = ["Fz", "Cz", "Pz", "O1", ODD]


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    """One channel always has mains. 02 is noisy at work, and 03's work cannot be read."""
    root = tmp_path_factory.mktemp("lab")
    for seed, (subject, task) in enumerate((s, t) for s in "1234" for t in ("rest", "work")):
        raw = add(make_raw(CHANNELS, 24 + seed, seed=seed), ODD, 47, 50)
        for name in CHANNELS[:3] if (subject, task) == ("2", "work") else []:
            add(raw, name, 60, 3)
        write_bids(root, raw, subject=f"0{subject}", task=task)
    (root / "sub-03/eeg/sub-03_task-work_eeg.vhdr").write_text("damaged")
    config = lab_config(root, exclude={"subjects": ["04"]})
    return config, write_pages(Plan(config), "lab", tmp_path_factory.mktemp("qc"))


@pytest.fixture
def page(lab, browser):
    with browser.new_page(viewport={"width": 375, "height": 700}) as page:
        page.goto(lab[1].as_uri())
        yield page


def test_the_table_of_channels(lab):
    table = read_tsv(lab[1].with_name("channels.tsv"))
    assert list(table) == ["recording", "channel", "status", "reason"] and len(table) == 25
    poor = table[(table["status"] != "good") & (table["channel"] != ODD)]
    assert poor.to_numpy()[:, :2].tolist() == [["sub-02_task-work", name] for name in CHANNELS[:3]]
    assert table["reason"][table["channel"] == ODD].str.startswith("mains above 45 µV").all()


def test_the_cohort_sorts_and_leads_to_each_recording(page):
    assert "cannot be read" in page.inner_text("#left-out + ul")
    assert "Fz fails for 0\u00a0% of “rest” and 100" in page.inner_text("#state-warning")
    page.get_by_role("button", name="Usable minutes").click()
    order = page.locator(".matrix td:first-child > a").all_text_contents()
    assert order[2:] == [
        "sub-01_task-rest",
        "sub-01_task-work",
        "sub-02_task-rest",
        "sub-03_task-rest",
    ]
    mark = page.locator("tr", has_text="sub-01_task-rest").locator("i").bounding_box()
    head = page.locator(".names span", has_text=ODD).bounding_box()
    assert mark["x"] == pytest.approx(head["x"], abs=1)
    assert page.evaluate("document.documentElement.scrollWidth") == 375
    page.locator(".matrix").get_by_text("sub-02_task-work").click()
    assert page.inner_text("h2:target") == "sub-02_task-work" and page.locator("h2").count() == 2
    assert page.get_by_label(f"Spectrum of {ODD}").count() == 2 and not page.locator("b").count()
    assert page.evaluate("document.documentElement.scrollWidth") == 375


def test_the_pasted_lines_leave_only_good_channels(lab, page, tmp_path):
    entry = {key: value for key, value in lab[0]["datasets"]["lab"].items() if key != "exclude"}
    text = yaml.safe_dump({"datasets": {"lab": entry}}) + page.inner_text("pre.paste")
    after = write_pages(Plan(yaml.safe_load(text)), "lab", tmp_path, simulated=True)
    table = read_tsv(after.with_name("channels.tsv"))
    assert set(table["status"]) == {"good"} and len(table) == 4 * 4
    assert 'class="paste"' not in after.read_text()
    assert all(set(read_tsv(file)["data"]) == {"simulated"} for file in tmp_path.rglob("*.tsv"))
    assert all("Simulated data." in file.read_text() for file in tmp_path.rglob("*.html"))


def test_a_data_set_needs_no_states_and_no_study(lab, tmp_path):
    plan = Plan(lab[0])
    plan.datasets["lab"].states, plan.config["datasets"]["lab"]["studies"] = {}, {}
    text = write_pages(plan, "lab", tmp_path).read_text()
    assert "6 recordings of 3 people" in text and "Quality in each state" not in text


@given(
    st.lists(
        st.tuples(st.floats(0, 1), st.lists(st.booleans(), min_size=3, max_size=3)), min_size=2
    )
)
def test_exclusions_leave_something_of_every_state_and_study(drawn):
    recordings = [
        {
            "recording": f"r{number}",
            "usable_share": share,
            "channels": [
                {"channel": name, "status": "bad" if bad else "good"}
                for name, bad in zip(["T7", "Cz", "Pz"], faults, strict=True)
            ],
        }
        for number, (share, faults) in enumerate(drawn)
    ]
    groups = [[own["recording"] for own in recordings[first::2]] for first in (0, 1)]
    rules = {"present": {"recordings": [], "channels": []}, "channels": [["t3"]]}
    found = suggest_exclusions(recordings, rules | {"recordings": groups})
    assert "T7" not in found["channels"]
    assert all(set(group) - set(found["recordings"]) for group in groups)
    unusable = {own["recording"] for own in recordings if own["usable_share"] < 0.5}
    assert unusable <= {*found["recordings"], *found["spared"]}


@pytest.mark.parametrize("design", ["within a recording", "two recordings", "two groups"])
@pytest.mark.parametrize("muscle_uv", [0, 7])
def test_a_difference_too_small_for_any_limit_is_found_over_the_cohort(design, muscle_uv):
    halves, summaries = {"a": {"minutes": [0, 0.5]}, "b": {"minutes": [0.5, 1]}}, []
    for person in range(6):
        parts = [halves] if design == "within a recording" else [{s: halves[s]} for s in halves]
        for index, part in enumerate(parts):
            raw = add(
                make_raw(["Cz"], 60, seed=2 * person + index), "Cz", muscle_uv, 30, slice(30, 60)
            )
            name = f"sub-{person}{index if design == 'two groups' else ''}_run-{index}"
            summaries.append(summarise(name, assess_raw(raw, part, name), {}))
    found = states.differences(states.by_person(summaries), ["a", "b"])
    assert found["compared"] and not found["people"] and len(found["cohort"]) == bool(muscle_uv)
    for sentence in found["cohort"]:  # 10 log (1 + 7² / (10² × 26 / 64)) is 3.4 dB
        assert sentence.startswith("high-frequency noise is 3.") and "higher in “b”" in sentence


@given(st.integers(4, 9000), st.integers(0, 99))
def test_thinning_keeps_a_spike(length, place):
    signal = np.zeros((1, length))
    signal[0, at := place * length // 102] = 7
    samples, values = drawings.thinned(signal)
    assert len(samples) <= 512 and values.max() == 7
    assert abs(samples[values.argmax()] - at) <= length / 256 + 1


def test_small_tables_are_those_of_pandas(tmp_path):
    columns = {"channel": [ODD, 'a"\tb'], "-µV": [-1.5, None], "x": [np.nan, 2.25]}
    write_columns(columns, True, tmp_path / "ours")
    write_tsv(with_origin(pd.DataFrame(columns), True), tmp_path / "theirs")
    assert (tmp_path / "ours").read_bytes() == (tmp_path / "theirs").read_bytes()
