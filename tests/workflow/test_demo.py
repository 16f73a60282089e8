"""The simulated attention and theta data sets, made small, and a small public run."""

import json

import pytest
import yaml

from tests.support.bids import validate
from tests.support.browser import check_report
from tests.support.workflow import jobs_in, run_workflow
from vigilance.io.tsv import read_tsv
from vigilance.project import DEMO_CONFIG, ROOT


def entries(file, *names):
    datasets = yaml.safe_load(file.read_text())["datasets"]
    return {name: datasets[name] for name in names}


def group_score(folder, **where):
    scores = read_tsv(folder / "scores.tsv").query("subject == 'all'")
    where = {"metric": "balanced_accuracy", "labels": "real"} | where
    return scores[(scores[list(where)] == list(where.values())).all(axis=1)]["value"].iloc[0]


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    datasets = entries(DEMO_CONFIG, "simulated-attention", "simulated-theta")
    for entry in datasets.values():
        entry["simulation"] = {"people": 1, "sessions": 1, "minutes": 3}
    datasets["simulated-attention"]["studies"]["attention_svm"] = {"window_sizes": [5]}
    folder = tmp_path_factory.mktemp("demo")
    run_workflow(folder, {"datasets": datasets})
    return folder / "results"


@pytest.mark.parametrize("name", ["simulated-attention", "simulated-theta"])
def test_simulated_bids_is_valid_and_has_its_truth(demo, name):
    validate(demo / name / "bids")
    truth = json.loads(next((demo / name / "truth").rglob("*.json")).read_text())
    assert truth["effect_size"] == 1 and truth["blink_peaks_s"]


def test_simulated_results_say_so_everywhere(demo, browser):
    pages = check_report(browser, demo / "report")
    del pages["published/index.html"]  # the audit uses no recording
    assert all("Simulated data" in text for text in pages.values())
    figures = [f for f in (demo / "report").rglob("*.svg") if f.parent.name != "published"]
    assert figures and all("SIMULATED DATA" in file.read_text() for file in figures)
    assert set(read_tsv(demo / "simulated-theta/theta_threshold/scores.tsv")["data"]) == {
        "simulated"
    }


def test_every_figure_and_table_of_both_papers_is_there(demo):
    items = read_tsv(demo / "report/coverage.tsv").groupby("study")["item"].agg(set)
    assert items["attention_svm"] == {"Fig. 4", "Fig. 5", "Fig. 6", "Table 1", "Table 2"}
    assert items["theta_threshold"] == {"Fig. 1", "Table 1", "Table 2", "Table 3"}


@pytest.fixture(scope="module")
def public(tmp_path_factory, mirror):
    people = {"eegmat": ["00", "01"], "eegmmidb-ica": ["001"]}
    datasets = entries(ROOT / "config/public.yaml", *people)
    for name, entry in datasets.items():
        entry["subjects"] = people[name]
    datasets["eegmat"]["studies"] = {"attention_svm": {"window_sizes": []}}
    folder = tmp_path_factory.mktemp("public")
    overrides = folder / "ica.tsv"
    overrides.write_text("recording\tcomponent\taction\nsub-001_task-eyesopen\t29\tremove\n")
    datasets["eegmmidb-ica"]["studies"]["theta_threshold"]["ica"] = {
        "enabled": True,
        "overrides": "ica.tsv",
    }
    first = jobs_in(run_workflow(folder, {"datasets": datasets}, "preprocessed"))
    assert first["ica"] == 2 and first["qc_page"] == 3 and not first["features"]
    assert "epochs" not in jobs_in(run_workflow(folder, {"datasets": datasets}))
    return folder / "results"


def test_the_papers_protocol_scores_as_well_on_meaningless_labels(public):
    folder = public / "eegmat/attention_svm"
    assert group_score(folder, evaluation="paper") > 0.95
    assert group_score(folder, evaluation="paper", labels="sham") > 0.95
    assert group_score(folder, evaluation="subject") < 0.9


def test_the_public_report_in_chromium(public, browser):
    pages = check_report(browser, public / "report")
    assert "no evidence that it measures vigilance" in pages["eegmat/attention_svm/index.html"]
    assert "blinks went from" in pages["eegmmidb-ica/qc/sub-001/index.html"]
    assert "by your override" in (public / "report/eegmmidb-ica/qc/sub-001/index.html").read_text()


@pytest.mark.parametrize("name", ["eegmat", "eegmmidb-ica"])
def test_converted_bids_is_valid(public, name):
    validate(public / name / "bids")
