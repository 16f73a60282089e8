"""One real run: the simulation, and a lab's own tree without key presses or questionnaires."""

import json

import numpy as np
import pytest

from tests.support.bids import validate
from tests.support.browser import check_report
from tests.support.fuzzy_erp import planted_mean
from tests.support.workflow import run_workflow
from vigilance.datasets.simulation.mackworth import simulate
from vigilance.io.bids_write import write_recording
from vigilance.io.tsv import read_tsv
from vigilance.recording import Recording
from vigilance.studies.fuzzy_erp.trends import PEAK_MEASURES

MINUTES = 6
SIMULATED = {
    "source": "simulated-mackworth",
    "simulation": {"people": 2, "minutes": MINUTES},
    "studies": {"fuzzy_erp": {"segment": 60}},
}
OWN = {"ica": False, "events": {"target": "jump", "nontarget": "step"}}
LAB = {
    "bids_root": "my lab",
    "states": {"clock": {"task": "phase1"}},
    "studies": {"fuzzy_erp": OWN | {"blinks": {"method": "adaptive"}}},
}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fuzzy_erp")
    for subject, target in (("a", "jump"), ("b", "unnamed")):
        recording = Recording.of(subject=subject, task="phase1")
        raw, _ = simulate(recording, 1, 1, 1)
        raw.annotations.delete(np.flatnonzero(raw.annotations.description == "response"))
        raw.annotations.rename({"target": target, "nontarget": "step"})
        write_recording(raw, recording, folder / LAB["bids_root"])
    run_workflow(folder, {"datasets": {"simulated": SIMULATED, "lab": LAB}})
    return folder / "results"


def test_the_simulation_is_valid_bids(results):
    validate(results / "simulated" / "bids")
    assert len(list((results / "simulated" / "bids" / "phenotype").iterdir())) == 6


def test_every_figure_and_table_of_the_paper_is_on_the_page(results):
    coverage = read_tsv(results / "report" / "coverage.tsv")
    figures = {f"Fig. {number}" for number in (4, 5, 6, *range(10, 21))}
    tables = {f"Table {number}" for number in range(2, 7)}
    assert set(coverage[coverage["page"].str.startswith("simulated/")]["item"]) == figures | tables


def test_planted_peaks_and_presses_survive_the_whole_path(results):
    phases = read_tsv(results / "simulated" / "fuzzy_erp" / "phases.tsv")
    for _, row in phases[phases["state"] == "phase I"].iterrows():
        (file,) = (results / "simulated" / "truth").rglob(f"sub-{row['subject']}*phase1*")
        truth = json.loads(file.read_text("utf-8"))
        for measure in PEAK_MEASURES:
            tolerance = {"abs": 25} if "latency" in measure else {"rel": 0.3}
            planted, _ = planted_mean(truth, measure, MINUTES)
            assert row[measure] == pytest.approx(planted, **tolerance)
        times = truth["behaviour"]["reaction_times_s"]
        assert (row["hits"], row["commissions"]) == (len(times), truth["behaviour"]["false_alarms"])
        assert row["rt_median_ms"] == pytest.approx(1000 * np.median(times), abs=0.1)


def test_scores_and_statistics(results):
    scores = read_tsv(results / "simulated" / "fuzzy_erp" / "scores.tsv")
    assert "r_reaction_time" in set(scores["metric"])  # from its own key presses
    scores = scores.query("evaluation != 'tracking'")
    assert set(scores["metric"]) == {"accuracy", "balanced_accuracy"}
    assert scores["value"].between(0, 1).all() and set(scores["data"]) == {"simulated"}
    for dataset in ("simulated", "lab"):
        tests = read_tsv(results / dataset / "fuzzy_erp" / "statistics.tsv")
        assert tests.loc[tests["p"].isna(), "note"].str.contains("not possible").all()
        assert tests["p"].notna().any() == (dataset == "simulated")


def test_the_overview_and_the_page_show_one_kind_of_agreement(results):
    page = read_tsv(results / "report" / "simulated" / "fuzzy_erp" / "headline.tsv")
    overview = read_tsv(results / "report" / "overview.tsv")
    shown = page.query("source == 'This data set' and answer == 'Fuzzy rules'")
    compared = overview.query("dataset == 'simulated' and kind == 'paper'")
    for column in ("value", "ci_low", "chance"):
        assert compared[column].item() == pytest.approx(shown[column].item())


def test_the_pages_say_what_is_missing(results, browser):
    pages = check_report(browser, results / "report")
    assert 'always answering "high"' in pages["simulated/fuzzy_erp/index.html"]
    assert "within a person (r = 0.78" in pages["simulated/fuzzy_erp/index.html"]
    lab = pages["lab/fuzzy_erp/index.html"]
    for words in ("there are no key presses", "phenotype/gva.tsv", "no event is named jump"):
        assert words in lab
    assert read_tsv(results / "lab" / "fuzzy_erp" / "vigilance.tsv")["vigilance"].notna().all()


def test_a_recording_in_two_files_is_fetched_whole(tmp_path, mirror):
    studies = {"fuzzy_erp": {"events": {"nontarget": None}}}
    config = {"datasets": {"eeglab": {"source": "eeglab-attention", "studies": studies}}}
    events = "results/eeglab/bids/sub-01/eeg/sub-01_task-attention_events.tsv"
    run_workflow(tmp_path, config, "--", events)
    assert (read_tsv(tmp_path / events)["trial_type"] == "target").sum() == 80
