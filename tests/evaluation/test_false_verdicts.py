"""A small version of `python -m benchmarks.verdicts`, on the four studies' own code."""

import numpy as np
import pandas as pd
import pytest

from benchmarks import cohorts
from benchmarks.verdicts import one_cohort
from vigilance.evaluation.method import Runner

EACH_STUDY = range(len(cohorts.STUDIES))


def test_labels_that_mean_nothing_hardly_ever_hold(mirror):
    kinds = enumerate(cohorts.NULLS)
    verdicts = pd.concat(one_cohort(kind, 2 * n + i) for n, kind in kinds for i in range(2))
    assert len(verdicts) >= 30 and verdicts["study"].nunique() == 4
    assert (verdicts["verdict"] == "holds").mean() <= 0.08
    # They do score, and the verdict is what tells the reader.
    assert verdicts.query("verdict == 'confounded'")["score"].max() > 0.8


@pytest.mark.parametrize("seed", EACH_STUDY)
def test_a_planted_effect_holds(seed):
    (found,) = one_cohort("planted", seed).to_dict("records")
    assert found["verdict"] == "holds" and 0.6 < found["score"] < 0.8


@pytest.mark.parametrize("study", ["calibrated", "theta_threshold"])
def test_exchanged_states_are_calibrated_anew(study):
    parts, _ = cohorts.Simulation(["a b"], people=1, sessions=1)(study, np.random.default_rng(0))
    method = cohorts.method_of(study, parts)
    runner = Runner(method, method.windows, method.protocols[0], remembers=True)
    ((person, labels),) = runner.real_labels(["00"]).items()
    for own, calibrating in ((labels, "a"), (1 - labels, "b")):
        starts = runner.prepare({person: own})[1].groupby("state")["start"].min()
        assert starts.pop(calibrating) == 10 and starts.item() == 0
