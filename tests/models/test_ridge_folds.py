import numpy as np
import pytest
from sklearn.linear_model import Ridge
from sklearn.model_selection import KFold

from vigilance.models.least_squares_svm import XorSVM
from vigilance.models.ridge_folds import least_squares_svm, weighted_ridge


def data(features):
    rng = np.random.default_rng(features)
    labels = rng.choice(3, 60, p=[0.5, 0.3, 0.2])
    x = rng.normal(5, rng.uniform(0.5, 9, features), (60, features)) + labels[:, None]
    return x, labels, [(train[3:], test) for train, test in KFold(3).split(x)]


@pytest.mark.parametrize(("features", "balance"), [(5, True), (5, False), (80, True)])
def test_one_gram_matrix_gives_what_fitting_each_fold_gives(features, balance):
    x, labels, folds = data(features)
    x[:, 0] = 3
    outputs = least_squares_svm(x, labels, folds, 0.5, balance)
    for train, test in folds:
        fitted = XorSVM(0.5, balance).fit(x[train], labels[train])
        np.testing.assert_allclose(outputs[test], fitted.decision_function(x[test]), atol=1e-7)


@pytest.mark.parametrize("features", [5, 80])
def test_weighted_ridge_is_scikit_learns(features):
    x, labels, folds = data(features)
    x, weights = x - x.mean(axis=0), np.tile([0, 1, 2], 20) / 60
    outputs = weighted_ridge(x, labels, weights, folds, 0.04)
    for train, test in folds:
        shares = weights[train] / weights[train].sum()
        fitted = Ridge(0.04).fit(x[train], np.eye(3)[labels[train]], shares)
        np.testing.assert_allclose(outputs[test], fitted.predict(x[test]), atol=5e-3)
