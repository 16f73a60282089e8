import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from sklearn.metrics import recall_score
from statsmodels.stats.proportion import proportion_confint

from tests.evaluation.test_splits import table
from vigilance.evaluation import splits
from vigilance.evaluation.protocols import Protocol, evaluate
from vigilance.evaluation.scores import (
    balanced_accuracy,
    mean_with_interval,
    score_table,
    wilson_interval,
)
from vigilance.models.threshold import Threshold


@given(st.lists(st.tuples(st.integers(0, 2), st.integers(-1, 2)), min_size=1))
def test_balanced_accuracy_is_scikit_learns_mean_recall(pairs):
    truth, predicted = np.transpose(pairs)
    theirs = recall_score(truth, predicted, labels=np.unique(truth), average="macro")
    assert balanced_accuracy(truth, predicted) == pytest.approx(theirs)


@given(st.integers(0, 50), st.integers(1, 50))
def test_wilson_interval_equals_statsmodels(right, wrong):
    n = right + wrong
    theirs = proportion_confint(right, n, method="wilson")
    assert wilson_interval(right / n, n) == pytest.approx(theirs, abs=1e-9)


def test_the_groups_interval_is_a_t_interval_over_people():
    scores = np.array([0.5, 0.6, 0.55, 0.7])
    ours, theirs = mean_with_interval(scores), stats.ttest_1samp(scores, 0).confidence_interval()
    assert (ours["ci_low"], ours["ci_high"]) == pytest.approx(theirs)


def test_more_overlap_does_not_narrow_a_persons_interval():
    rows = []
    for step in (5, 0.5):
        windows = table(people=1, sessions=1, seconds=120, step=step)
        protocol = Protocol("rule", "paper", Threshold([0.5]), splits.no_split)
        x = windows[["label"]].to_numpy()
        predictions, _ = evaluate([protocol], x, windows.drop(columns="label"), ["a", "b"], None)
        scores = score_table(predictions).query("subject == '0' and metric == 'balanced_accuracy'")
        rows.append(scores[["value", "ci_low", "chance", "n"]].to_numpy().tolist())
    assert rows[0] == rows[1] == [[1, pytest.approx(0.6756, abs=1e-4), 0.5, 8]]
