"""A timeline's page and table, read in Chromium."""

import mne
import numpy as np
import pandas as pd
import pytest

from tests.support.recordings import make_raw, write_bids
from tests.support.timelines import add_uv, blinks, course, sine, timeline_of, write_person
from vigilance.io.tsv import read_tsv
from vigilance.labels.trials import Trial
from vigilance.timeline.person import write_timeline

NAME = "sub-01_task-drive"
ODD = '=1</script><img src=x onerror="document.title=1">{{ 7 }}'
INKED = """canvas => {
    const { width, height } = canvas;
    const { data } = canvas.getContext("2d").getImageData(100, 0, width - 120, height);
    return data.some((red, i) => i % 4 === 0 && red < 150 && data[i + 3]);
}"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Two minutes, with alpha in the second, a gap from 40 to 50 s, and a break at 100 s."""
    root, folder = tmp_path_factory.mktemp("raw"), tmp_path_factory.mktemp("timeline")
    raw = make_raw(["Fp1", "Cz", "O1"], 120).apply_function(lambda own: own / 5)
    add_uv(raw, "all", lambda times: sine(10, 20)(times) * (times >= 60))
    add_uv(raw, "Fp1", blinks(np.arange(2, 120, 4)))
    marks = {40: "BAD_gap", 100: "boundary", 20: "go", 20.25: "press", 80: "go", 80.75: "press"}
    marks |= {110: "go"}
    raw.set_annotations(mne.Annotations([*marks], [10, *[0] * 6], [*marks.values()]))
    write_bids(root, raw, subject="01", task="drive")
    write_bids(root, make_raw(seconds=2), subject="01", task="torn").write_text("damaged")
    states = {"alert": {"minutes": [0, 1]}, ODD: {"minutes": [1, 2]}}
    entry = {"bids_root": str(root), "states": states}
    own = course(NAME, [10, 20, 80], [1.5, 2.5, -3.5])
    courses = {
        "windows": pd.concat([course("sub-011_task-drive", [80], [9]), own]),
        "segments": course(NAME, [60, 120], [7, 4], length=60, pooled=1),
        "absent": own[:0],
    }
    write_person(folder, entry | {"trials": {"stimulus": "go", "response": "press"}}, courses)
    return folder


@pytest.fixture
def opened(browser, folder):
    """Opens a page offline. An error in its script, or a request, fails the test."""
    pages, faults = [], []

    def open_page(file=folder / f"{NAME}.html", **options):
        pages.append(page := browser.new_page(offline=True, **options))
        page.on("pageerror", lambda error: faults.append(error))
        page.on("request", lambda asked: asked.url == file.as_uri() or faults.append(asked.url))
        page.goto(file.as_uri())
        return page

    yield open_page
    for page in pages:
        page.close()
    assert not faults


def place(page, second, first=0, last=120, lane="alpha"):
    """Where this second lies, while the view goes from `first` to `last`."""
    box = page.locator(f"#lane-{lane} canvas").bounding_box()
    share = (second - first) / (last - first)
    return box["x"] + 44 + (box["width"] - 50) * share, box["y"] + box["height"] / 2


def readings(page):
    pairs = "all => all.map(lane => [lane.id.slice(5), lane.querySelector('.reading').textContent])"
    return dict(page.eval_on_selector_all(".lane", pairs))


def view(page):
    return page.inner_text("#view").split(" (")[0]


def test_the_table_has_what_was_planted(folder):
    table = read_tsv(folder / f"{NAME}.tsv").set_index("start")
    assert table["state"].tolist() == ["alert"] * 60 + [ODD] * 60
    assert "\t=1" not in (folder / f"{NAME}.tsv").read_text()
    assert table.loc[80, "alpha"] == pytest.approx(200, rel=0.1)
    assert table.loc[45, ["usable", "alpha", "blink_rate"]].fillna(-1).tolist() == [0, -1, -1]
    assert table["reaction_time"].dropna().to_dict() == {20: 0.25, 80: 0.75}
    assert table["windows"].dropna().to_dict() == {10: 1.5, 20: 2.5, 80: -3.5}
    assert table["segments"].dropna().tolist() == [7, 4]


def test_hovering_reads_every_lane_as_the_table_has_it(opened, folder):
    page, row = opened(), read_tsv(folder / f"{NAME}.tsv").loc[80]
    page.mouse.move(*place(page, 80.4))
    read = readings(page)
    for name in ("theta", "alpha", "ratio", "blink_rate", "blink_duration"):
        assert float(read[name].split()[0]) == pytest.approx(row[name], rel=0.006)
    level = float(read["spectrogram"].removeprefix("peak 10 Hz: ").removesuffix(" dB"))
    assert level == pytest.approx(10 * np.log10(200 / 0.75), abs=0.5)  # Hann's width is 0.75 Hz
    others = {"states": ODD, "gaps": "–", "trials": "0.75 s", "windows": "−3.5", "segments": "4"}
    assert others.items() <= read.items()
    for second, expected in {
        45: {"gaps": "gap", "alpha": "–", "spectrogram": "–", "states": "alert", "segments": "7"},
        100: {"gaps": "break"},
        110: {"trials": "no response"},
    }.items():
        page.mouse.move(*place(page, second))
        assert expected.items() <= readings(page).items()


def test_the_spectrogram_is_brightest_at_the_planted_time_and_frequency(opened):
    green = """(canvas, [x, y]) => canvas.getContext("2d")
        .getImageData(canvas.width * x, canvas.height * y, 1, 1).data[1]"""
    canvas = opened().locator("#lane-spectrogram canvas")
    planted, earlier, higher = (
        canvas.evaluate(green, [x, 1 - (hertz - 0.25) / 40])
        for x, hertz in [(0.7, 10), (0.2, 10), (0.7, 30)]
    )
    assert planted > 220 > 150 > max(earlier, higher)


def test_zoom_by_dragging_buttons_and_wheel(opened):
    page = opened()
    page.mouse.move(*place(page, 30.5))
    page.mouse.down()
    page.mouse.move(*place(page, 60.5))
    page.mouse.up()
    assert view(page) == "0:30 to 1:00"
    page.mouse.move(*place(page, 45.5, 30.5, 60.5))
    assert (page.inner_text("#cursor-time"), readings(page)["gaps"]) == ("0:45", "gap")
    for button, expected in {"Later": "0:45 to 1:15", "Zoom out": "0:30 to 1:30"}.items():
        page.get_by_role("button", name=button).click()
        assert view(page) == expected
    page.get_by_role("button", name="All").click()
    page.mouse.move(*place(page, 0))
    page.keyboard.down("Control")
    page.mouse.wheel(0, -50)
    page.get_by_text("0:00 to 1:12").wait_for()


def test_keys_read_and_zoom(opened):
    page = opened()
    page.focus("#lanes")
    for key in ["ArrowRight", *["Shift+ArrowRight"] * 4, *["ArrowLeft"] * 4]:
        page.keyboard.press(key)
    assert page.inner_text("#cursor-time") == "0:20"
    assert "Reaction times: 0.25 s" in page.text_content("#spoken")
    page.keyboard.press("+")
    assert view(page) == "0:10 to 1:10"


def test_a_phone_reads_by_touch_and_zooms_by_pinching(opened):
    page = opened(viewport={"width": 360, "height": 1200}, has_touch=True, is_mobile=True)
    before = place(page, 80.5)
    page.touchscreen.tap(*before)
    assert readings(page)["trials"] == "0.75 s"
    assert place(page, 80.5) == before
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    touch = page.context.new_cdp_session(page)
    for kind, seconds in {"touchStart": (45, 75), "touchMove": (15, 105), "touchEnd": ()}.items():
        fingers = [dict(zip("xy", place(page, own), strict=True)) for own in seconds]
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    assert view(page) in [f"0:{a} to 1:{a - 20}" for a in (39, 40)]


def test_in_print_every_lane_is_drawn_without_the_controls(opened):
    page = opened()
    page.emulate_media(media="print")
    inked = [canvas.evaluate(INKED) for canvas in page.locator(".lane canvas").all()]
    assert inked == [True] * 11
    assert not page.locator(".controls").is_visible()


def test_the_page_says_what_it_is_and_text_stays_text(opened):
    page = opened()
    text = page.inner_text("body")
    for words in (
        "not validated measures",
        "Fp1, Cz, O1",
        "found in Fp1",
        "recording: absent",
        ODD,
    ):
        assert words in text
    assert "Simulated" not in text
    assert (page.title(), page.locator("img").count()) == (f"Timeline of {NAME}", 0)
    links = page.eval_on_selector_all("a", "all => all.map(a => a.getAttribute('href'))")
    assert {f"{NAME}.tsv", f"../qc/sub-01/index.html#{NAME}"} <= set(links)


def test_an_unreadable_recording_gets_the_reason(opened, folder):
    text = opened(folder / "sub-01_task-torn.html").inner_text("body")
    assert "sub-01_task-torn_eeg.vhdr: cannot be read" in text


@pytest.mark.parametrize(("asked", "expected"), [(False, (200 + 7200) / 2), (True, 200)])
def test_a_doubtful_channel_is_left_out_only_if_asked(tmp_path, asked, expected):
    raw = add_uv(add_uv(make_raw(["C3", "C4"]), "C3", sine(6, 20)), "C4", sine(6, 120))
    write_bids(tmp_path / "raw", raw, subject="01", task="drive")
    entry = {"bids_root": str(tmp_path / "raw"), "quality": {"doubtful_is_bad": asked}}
    write_person(tmp_path, entry)
    assert read_tsv(tmp_path / f"{NAME}.tsv")["theta"].mean() == pytest.approx(expected, rel=0.1)
    assert ("indices include C4," in (tmp_path / f"{NAME}.html").read_text("utf-8")) != asked


def write_alone(timeline, folder, courses=(), states=()):
    context = {"dataset": "lab", "subject": "01", "simulated": True, "states": list(states)}
    context |= {"command": None, "list_name": "", "recordings": [NAME]}
    write_timeline(timeline, folder, NAME, courses, context)
    return folder / f"{NAME}.html"


@pytest.mark.parametrize(
    ("raw", "words"),
    [
        ({"seconds": 1}, "need 2 s of signal"),
        ({"channels": ["Cz"]}, "no channel can show them"),
        ({"sfreq": 4}, "4 Hz is too low"),
    ],
)
def test_what_cannot_be_shown_is_said(opened, tmp_path, raw, words):
    page = opened(write_alone(timeline_of(make_raw(**raw)), tmp_path))
    page.mouse.move(*place(page, 60, lane="spectrogram"))
    assert words in page.inner_text("body")
    assert "Simulated data" in page.inner_text("body")


def test_a_crowded_night_stays_under_two_megabytes(opened, tmp_path):
    night, rng = 8 * 3600, np.random.default_rng(0)
    raw = add_uv(make_raw(["Fp1"], night, sfreq=80), "Fp1", blinks(np.arange(1, night, 3)))
    timeline = timeline_of(raw)
    stages = ["W", "N1", "N2", "N3", "REM"]
    for number, stage in enumerate(stages):
        timeline.states[stage] = [(t, t + 30) for t in range(30 * number, night, 150)]
    timeline.lost["gap"] = [(t, t + 0.1) for t in range(night)]
    onsets = np.linspace(0, night - 1, 20_000)
    timeline.trials = [(Trial(t, rng.uniform(0.2, 1), "response", 1), "W") for t in onsets]
    rows = course(NAME, np.arange(night), rng.normal(size=night))
    courses = [({"study": f"study{n}", "title": f"Study {n}"}, rows) for n in range(7)]
    file = write_alone(timeline, tmp_path, courses, stages)
    assert file.stat().st_size < 2e6
    page = opened(file)
    page.mouse.move(*place(page, 0.5, 0, 1, "spectrogram"))
    assert view(page) == "0:00:00 to 8:00:00"
    assert [*readings(page).values()].count("–") == 0
    assert readings(page)["blink_rate"] == "20 per min"
    assert "one in 10 is drawn" in page.inner_text("body")
