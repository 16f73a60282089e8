"""The workflow and Python give the same numbers, with ICA, trials and a user's file."""

import runpy

import pandas as pd
import pytest

import vigilance
from tests.support.workflow import jobs_in, run_workflow
from vigilance.io.tsv import read_tsv

DATA = {
    "simulation": {"people": 2, "minutes": 3},
    "trials": {"stimulus": "target", "response": "response"},
    "states": {"fast": {"response": "fast"}, "slow": {"response": "slow"}},
}
EVALUATION = {"permutations": 19, "blocks": 2}
STUDIES = {
    "pipelines": {
        "models": {"mine": "my_models.py:make", "baseline": "tangent_space"},
        "ica": {"enabled": True, "max_components": 4},
        "epochs": {"length": 2},
        "evaluation": EVALUATION,
    },
    "calibrated": {"channels": ["O1", "F3"], "features": {"window": 2}, "evaluation": EVALUATION},
}
CONFIG = {
    "seed": 3,
    "datasets": {"d": {"source": "simulated-mackworth", "studies": STUDIES} | DATA},
}
MODELS = """
from sklearn.pipeline import make_pipeline
from sklearn.tree import ExtraTreeClassifier
from vigilance import BandPower

def make(sfreq):
    import helper
    return make_pipeline(BandPower(sfreq), ExtraTreeClassifier(max_depth=helper.DEPTH))
"""
TARGETS = ("results/report/paired_tests.tsv", "results/report/d/pipelines/index.html")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pipelines")
    (folder / "my_models.py").write_text(MODELS)
    (folder / "helper.py").write_text("DEPTH = 3\n")
    run_workflow(folder, CONFIG, "--", *TARGETS)
    return folder


def test_python_gives_the_workflows_scores_and_verdicts(folder, monkeypatch):
    monkeypatch.syspath_prepend(folder)
    data = vigilance.load("simulated-mackworth", seed=3, name="d", **DATA)
    windows = data.windows(length=2, ica=STUDIES["pipelines"]["ica"])
    models = {
        "mine": runpy.run_path(str(folder / "my_models.py"))["make"](windows.sfreq),
        "baseline": "tangent_space",
        "calibrated": vigilance.Study("calibrated", **STUDIES["calibrated"]),
    }
    result = vigilance.evaluate(models, windows, **EVALUATION)
    for name in ("scores", "controls"):
        theirs = pd.concat(read_tsv(folder / f"results/d/{s}/{name}.tsv") for s in STUDIES)
        assert_same(getattr(result, name), theirs)
    assert_same(result.verdicts, read_tsv(folder / "results/report/verdicts.tsv"))
    assert result.verdicts["p"].notna().sum() >= 7
    assert (result.report(folder / "python").parent / "d/calibrated/index.html").exists()


def assert_same(ours, theirs):
    columns = theirs.columns.drop("model")  # in Python, a study's models take its name
    pd.testing.assert_frame_equal(ours[columns], theirs[columns].reset_index(drop=True))


def test_each_model_is_compared(folder):
    tests = read_tsv(folder / TARGETS[0])
    assert {*tests["first"], *tests["second"]} == {
        "pipelines/mine",
        "pipelines/baseline",
        "calibrated",
    }


def test_editing_an_imported_file_reruns_the_models_and_nothing_before(folder):
    (folder / "helper.py").write_text("DEPTH = 4\n")
    jobs = jobs_in(run_workflow(folder, CONFIG, "--dry-run", "--", *TARGETS))
    assert jobs["pipelines_model"] == jobs["verdicts"] == 1
    assert not {"preprocess", "ica", "epochs", "features", "calibrated_model"} & jobs.keys()
