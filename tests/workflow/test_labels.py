"""Trials through the whole workflow, and a model trained on them."""

import io

import numpy as np
import pandas as pd
import pytest

from tests.support.exports import vigilance
from tests.support.trials import task_config, write_task
from tests.support.workflow import run_workflow
from vigilance.io.tsv import read_tsv


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """sub-01 and sub-03 are one person, and sub-04 has few trials."""
    folder = tmp_path_factory.mktemp("labels")
    root = folder / "bids"
    planted = [write_task(root, subject, alpha_uv=15) for subject in ("01", "02", "03")]
    write_task(root, "04", seconds=60)
    (root / "participants.tsv").write_text("participant_id\tpid\n1\tA\n2\tB\n3\tA\n4\tC\n")
    config = task_config(root, {"calibrated": {"features": {"window": 2}}}, person="pid")
    halves = {"early": {"minutes": [0, 1]}, "late": {"minutes": [-1, None]}}
    config["datasets"]["timed"] = config["datasets"]["lab"] | {"states": halves, "subjects": ["01"]}
    targets = ["lab/trials.tsv", "timed/trials.tsv", "lab/calibrated/methods.json"]
    run_workflow(folder, config, *(f"results/{name}" for name in targets))
    return folder, planted[0]


def test_trials_are_listed_whatever_the_states(run):
    folder, (onsets, times) = run
    trials = read_tsv(folder / "results/lab/trials.tsv").query("recording == 'sub-01_task-pvt'")
    assert list(trials)[:5] == ["subject", "recording", "onset", "response_time", "state"]
    assert trials["onset"].tolist() == onsets.tolist() and set(trials["subject"]) == {"A"}
    assert trials["response_time"].to_numpy() == pytest.approx(times, abs=1 / 128)
    assert trials["state"].value_counts().to_dict() == {"alert": 19, "drowsy": 19}
    timed = read_tsv(folder / "results/timed/trials.tsv")
    expected = np.select([onsets < 60, onsets >= 180], ["early", "late"], "")
    assert timed["state"].fillna("").tolist() == expected.tolist()


def test_planted_alpha_is_found_in_a_new_person(run):
    results = run[0] / "results/lab/calibrated"
    scores = read_tsv(results / "scores.tsv").query("metric == 'balanced_accuracy'")
    new = scores.query("evaluation == 'subject' and labels == 'real'").set_index("subject")
    assert set(new.index) == {"A", "B", "all"} and new["value"].min() > 0.9
    assert "person C has too few trials" in (results / "left_out.tsv").read_text()
    assert "fastest 33.3 % of a recording" in (results / "methods.json").read_text()


def test_predict_calibrates_as_the_workflow_did(run, capsys):
    results = run[0] / "results/lab/calibrated"
    done = vigilance(capsys, "predict", "--model", results / "model.nc", run[0] / "bids")
    assert done.status == 0 and "nothing marks" not in done.err
    applied, fitted = pd.read_csv(io.StringIO(done.out), sep="\t"), read_tsv(results / "fitted.tsv")
    both = fitted.merge(applied, on=["recording", "start"])
    assert len(both) == len(fitted) > 90
    assert both["p_alert_x"].to_numpy() == pytest.approx(both["p_alert_y"].to_numpy(), abs=1e-4)
