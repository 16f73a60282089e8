"""The calibrated study from BIDS to its page, and its model applied again."""

import json
from io import StringIO

import numpy as np
import pandas as pd
import pytest

from tests.support.calibrated import QUICK
from tests.support.recordings import lab_config, write_lab
from tests.support.workflow import run_workflow
from vigilance.cli.main import main
from vigilance.io.tsv import read_tsv
from vigilance.studies.calibrated.saved import load_model

PAGE = "results/report/lab/calibrated/index.html"
RESULTS = "results/lab/calibrated"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("calibrated")
    run_workflow(folder, lab_config(write_lab(folder / "bids"), "calibrated", QUICK), PAGE)
    return folder


def test_the_page_has_every_exhibit_and_the_confound(folder):
    exhibits = json.loads((folder / RESULTS / "exhibits.json").read_text())["exhibits"]
    assert [exhibit["name"] for exhibit in exhibits if "reason" in exhibit] == []
    page = (folder / PAGE).read_text()
    assert "confounded with the state" in page
    assert "(not causal)" in page


def test_the_score_that_looks_ahead_stays_apart(folder):
    scores, ahead = (read_tsv(folder / RESULTS / f"{n}.tsv") for n in ("scores", "whole_recording"))
    assert set(scores["model"]) == {"generic", "individual"}
    assert set(ahead["model"]) == {"whole_recording_not_causal"}
    stored = load_model(folder / RESULTS / "model.nc").held_out["sham"]["value"]
    sham = scores.query("evaluation == 'subject' and labels == 'sham'").iloc[0]
    assert stored == pytest.approx(sham["value"])


def test_predict_gives_the_workflows_probabilities(folder, capsys):
    def predict(*arguments):
        assert main(["predict", *map(str, [*arguments, "--model", model])]) == 0
        return pd.read_csv(StringIO(capsys.readouterr().out), sep="\t")

    model, fitted = folder / RESULTS / "model.nc", read_tsv(folder / RESULTS / "fitted.tsv")
    pd.testing.assert_frame_equal(predict(folder / "bids"), fitted.drop(columns="data"), atol=1e-6)
    rest, work = sorted(folder.glob("bids/sub-01/eeg/*.vhdr"))
    expected = fitted.loc[fitted["recording"] == "sub-01_task-work", "p_work"]
    np.testing.assert_allclose(predict(work, "--calibration", rest)["p_work"], expected, atol=1e-6)
