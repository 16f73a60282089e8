"""Logistic regression whose penalty is chosen on folds of its own training data."""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import softmax
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import LogisticRegression

_LEAST_PROBABILITY = 1e-12


@dataclass(frozen=True)
class Logistic:
    """A fitted model as plain numbers, with the scaling folded in."""

    weights: np.ndarray  # class × feature
    intercepts: np.ndarray
    c: float  # the inverse of the penalty

    def probabilities(self, x: np.ndarray) -> np.ndarray:
        return softmax(x @ self.weights.T + self.intercepts, axis=1)


def fit_logistic(
    x: np.ndarray,
    labels: np.ndarray,
    importance: np.ndarray,
    kinds: np.ndarray,
    candidates: Sequence[float],
    folds: Sequence[tuple[np.ndarray, np.ndarray]],
) -> Logistic:
    """Fit with the candidate for C that has the least log loss on the folds' test rows.

    Without folds, it is the middle candidate. `importance` weighs the rows. Columns of one of the
    `kinds` are scaled together, which keeps their geometry and gives each kind the same variance.
    """
    ordered = sorted(candidates)
    losses = np.zeros(len(ordered))
    for train, test in folds if len(ordered) > 1 else []:
        models = _path(x[train], labels[train], importance[train], kinds, ordered)
        for index, model in enumerate(models):
            of_truth = model.probabilities(x[test])[np.arange(len(test)), labels[test]]
            losses[index] -= importance[test] @ np.log(np.maximum(of_truth, _LEAST_PROBABILITY))
    best = ordered[int(losses.argmin()) if losses.any() else len(ordered) // 2]
    return next(_path(x, labels, importance, kinds, [best]))


def _path(
    x: np.ndarray,
    labels: np.ndarray,
    importance: np.ndarray,
    kinds: np.ndarray,
    candidates: Sequence[float],
) -> Iterator[Logistic]:
    """A model for each C, each starting from the one before."""
    centre, variance, scale = x.mean(axis=0), x.var(axis=0), np.ones(x.shape[1])
    for kind in np.unique(kinds):
        scale[kinds == kind] = np.sqrt(variance[kinds == kind].sum()) or 1.0
    scaled = (x - centre) / scale
    # Every class weighs the same, and all together 1, so C means the same for any amount of data.
    totals = np.bincount(labels, importance)
    shares = importance / totals[labels] / len(totals)
    regression = LogisticRegression(warm_start=True, max_iter=500)
    for c in candidates:
        with warnings.catch_warnings():  # a weak penalty on separable data is slow to settle
            warnings.simplefilter("ignore", ConvergenceWarning)
            regression.set_params(C=c).fit(scaled, labels, shares)
        weights = regression.coef_ / scale
        intercepts = regression.intercept_ - weights @ centre
        if len(totals) == 2:  # scikit-learn gives only the second class's log odds
            weights, intercepts = np.vstack([0 * weights, weights]), np.append(0.0, intercepts)
        yield Logistic(weights, intercepts, c)
