"""One run of the fusion study: a simulated cohort, and a lab's tree without eye tracking."""

import json

import numpy as np
import pytest

from tests.support.bids import validate
from tests.support.browser import check_report
from tests.support.workflow import run_workflow
from vigilance.datasets.simulation.fusion import PLANTED, simulate
from vigilance.io.bids_write import write_recording
from vigilance.io.tsv import read_tsv
from vigilance.recording import Recording

STUDY = "eeg_eye_fusion"
SIMULATION = {"minutes": 3, "effect_size": 1.5, "sampling_rate": 100}
# A higher edge has a shorter reach, so that one-minute states can hold a blocked split.
QUICK = {
    "preprocess": {"highpass": 1},
    "ica": {"max_components": 8},
    "eye": {"skip_minutes": 1},
    "model": {"folds": 2},
    "evaluation": {"blocks": 2},
}
DATASETS = {
    "sim": {
        "source": "simulated-fusion",
        "simulation": SIMULATION | {"people": 2},
        "studies": {STUDY: QUICK},
    },
    "lab": {
        "bids_root": "lab",
        "states": {"early": {"minutes": [1, 2]}, "late": {"minutes": [-1, None]}},
        "studies": {STUDY: QUICK | {"ica": False}},
    },
}


def write_lab(root):
    """EEG alone: one sound recording, and one that cannot be read."""
    raw = simulate(Recording("sub-01"), seed=1, **SIMULATION)[0].pick(["C3", "C4", "O1", "O2"])
    for subject in ("01", "02"):
        write_recording(raw, Recording.of(subject=subject, task="drive"), root)
    next(root.glob("sub-02/eeg/*.vhdr")).write_text("damaged")


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fusion")
    write_lab(folder / "lab")
    run_workflow(folder, {"datasets": DATASETS})
    return folder / "results"


@pytest.fixture(scope="module")
def pages(results, browser):
    return check_report(browser, results / "report")


def test_the_simulated_tree_is_valid_bids(results):
    validate(results / "sim" / "bids")


def test_the_planted_region_and_band_are_found(results):
    best = read_tsv(results / "report" / "sim" / STUDY / "best_of_many.tsv")
    held_out = best.query("evaluation == 'blocked' and labels == 'real'").iloc[0]
    assert (held_out["region"], held_out["band"]) == (PLANTED["region"], PLANTED["band"])
    # Half a minute of each state is too little for the nested choice to be right every time.
    assert held_out["best_for_group"] > 0.7 and held_out["nested"] > 0.6
    assert best.query("evaluation == 'blocked' and labels == 'sham'")["nested"].item() < 0.6
    tests = read_tsv(results / "sim" / STUDY / "channel_tests.tsv").set_index(["band", "channel"])
    assert tests["change_db"].idxmax() == (PLANTED["band"], PLANTED["site"])


def test_the_clocks_agree_within_two_milliseconds(results):
    tracking = read_tsv(results / "sim" / STUDY / "tracking.tsv")
    assert len(tracking) == 2
    for row in tracking.itertuples():
        truth = json.loads(next(results.rglob(f"{row.recording}_truth.json")).read_text())["clock"]
        error = row.offset_s - truth["offset"] + (row.drift - truth["drift"]) * np.array([0, 180])
        assert np.abs(error).max() < 0.002
        assert row.markers_matched < row.markers_eeg


def test_every_model_is_scored_under_every_scheme_and_the_control_is_not(results):
    scores = read_tsv(results / "sim" / STUDY / "scores.tsv").query("subject == 'all'")
    sets = scores.drop_duplicates(["model", "features"])["model"].value_counts().to_dict()
    assert sets == {"svm": 11, "cca": 44, "concatenation": 4, "decision": 4, "nested": 1}
    counts = scores.groupby(["evaluation", "labels", "metric"]).size()
    assert len(counts) == 3 * 2 * 4 and (counts == 64).all()


def test_the_page_has_the_papers_figures_and_tables(results, pages):
    text = pages[f"sim/{STUDY}/index.html"]
    items = [f"Fig. {n}" for n in range(4, 8)] + [f"Table {n}" for n in range(1, 6)]
    assert all(f"the paper's {item}" in text for item in items)
    assert "Not possible:" not in text and "A control, not a result" in text
    assert set(read_tsv(results / "report" / "coverage.tsv")["item"]) >= set(items)


def test_without_eye_data_the_eeg_half_runs_and_the_page_says_so(results, pages):
    text = pages[f"lab/{STUDY}/index.html"]
    assert "Only the EEG half of the study ran: this data set has no eye tracking" in text
    assert "there is only one person" in text and "sub-02_task-drive" in text
    assert set(read_tsv(results / "lab" / STUDY / "scores.tsv")["model"]) == {"svm", "nested"}
