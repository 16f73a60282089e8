import numpy as np
import pytest
from sklearn.calibration import calibration_curve

from vigilance.evaluation.reliability import BINS, brier_score, reliability


def test_the_curve_is_scikit_learns_for_one_balanced_person():
    truth = np.arange(400) % 2
    second = np.random.default_rng(0).beta(1 + truth, 2 - truth)
    table = reliability(np.c_[1 - second, second], truth, np.zeros(400)).query("label == 1")
    observed, given = calibration_curve(truth, second, n_bins=BINS)
    np.testing.assert_allclose(table[["observed", "probability"]].T, [observed, given])


def test_a_long_recording_counts_no_more_than_a_short_one():
    truth, subjects = np.arange(100) % 2, np.repeat(["right", "wrong"], [98, 2])
    given = np.eye(2)[np.where(subjects == "right", truth, 1 - truth)]
    assert brier_score(given, truth, subjects) == pytest.approx(1)
    np.testing.assert_allclose(reliability(given, truth, subjects)["observed"], 0.5)
