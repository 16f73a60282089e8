"""Logistic regression that is tuned and recalibrated on folds of its own training data."""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize
from scipy.special import log_softmax, softmax
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import LogisticRegression

# Few people make few folds, so recalibration is held near to changing nothing.
SLOPES = (0.25, 4.0)
RECALIBRATION_PENALTY = 0.01


@dataclass(frozen=True)
class Logistic:
    """A fitted model as plain numbers, with the scaling folded in."""

    weights: np.ndarray  # class × feature
    intercepts: np.ndarray
    c: float  # the inverse of the penalty

    def logits(self, x: np.ndarray) -> np.ndarray:
        return x @ self.weights.T + self.intercepts

    def probabilities(self, x: np.ndarray) -> np.ndarray:
        return softmax(self.logits(x), axis=1)


def fit_logistic(
    x: np.ndarray,
    labels: np.ndarray,
    importance: np.ndarray,
    kinds: np.ndarray,
    candidates: Sequence[float],
    folds: Sequence[tuple[np.ndarray, np.ndarray]],
) -> Logistic:
    """Fit with the candidate for C that has the least log loss on the folds' test rows.

    Those rows also give a slope and offsets for the logits (Platt scaling), since a model finds
    less of its pattern in unseen people than in those it learnt from. Without folds that test every
    class, C is the middle candidate. `importance` weighs the rows. Columns of one of the `kinds`
    are scaled together, which keeps their geometry and gives each kind the same variance.
    """
    ordered = sorted(candidates)
    tested = np.array([row for _, test in folds for row in test], int)
    if set(labels[tested]) != set(labels):
        return next(_path(x, labels, importance, kinds, [middle(ordered)]))
    by_fold = []
    for train, test in folds:
        models = _path(x[train], labels[train], importance[train], kinds, ordered)
        by_fold.append([model.logits(x[test]) for model in models])
    shares = _balanced(labels[tested], importance[tested])
    trials = [_recalibrate(own, labels[tested], shares) for own in np.concatenate(by_fold, axis=1)]
    best = int(np.argmin([loss for loss, _, _ in trials]))
    _, slope, offsets = trials[best]
    model = next(_path(x, labels, importance, kinds, [ordered[best]]))
    return Logistic(slope * model.weights, slope * model.intercepts + offsets, model.c)


def middle(candidates: Sequence[float]) -> float:
    return sorted(candidates)[len(candidates) // 2]


def kind_scales(x: np.ndarray, kinds: np.ndarray) -> np.ndarray:
    """For each column, the root of the total variance of its kind."""
    variance, scale = x.var(axis=0), np.ones(x.shape[1])
    for kind in np.unique(kinds):
        scale[kinds == kind] = np.sqrt(variance[kinds == kind].sum()) or 1.0
    return scale


def _recalibrate(
    logits: np.ndarray, labels: np.ndarray, shares: np.ndarray
) -> tuple[float, float, np.ndarray]:
    """The least penalised log loss, with the slope and each class's offset that reach it."""
    count = logits.shape[1]
    truth, unchanged = np.eye(count)[labels], np.append(1.0, np.zeros(count))

    def loss_and_gradient(trial: np.ndarray) -> tuple[float, np.ndarray]:
        logs, change = log_softmax(trial[0] * logits + trial[1:], axis=1), trial - unchanged
        errors = shares[:, None] * (np.exp(logs) - truth)
        loss = RECALIBRATION_PENALTY * change @ change - shares @ (truth * logs).sum(axis=1)
        gradient = np.append((errors * logits).sum(), errors.sum(axis=0))
        return loss, gradient + 2 * RECALIBRATION_PENALTY * change

    bounds = [SLOPES, *[(None, None)] * count]
    found = minimize(loss_and_gradient, unchanged, jac=True, bounds=bounds)
    return float(found.fun), float(found.x[0]), found.x[1:]


def _balanced(labels: np.ndarray, importance: np.ndarray) -> np.ndarray:
    """Classes weigh the same, and together 1, so that C means the same for any amount of data."""
    totals = np.bincount(labels, importance)
    return importance / totals[labels] / len(totals)


def _penalty(c: float) -> dict[str, float]:
    """From version 1.10, scikit-learn takes the inverse of C."""
    return {"alpha": 1 / c} if hasattr(LogisticRegression(), "alpha") else {"C": c}


def _path(
    x: np.ndarray,
    labels: np.ndarray,
    importance: np.ndarray,
    kinds: np.ndarray,
    candidates: Sequence[float],
) -> Iterator[Logistic]:
    """A model for each C, each starting from the one before."""
    centre, scale = x.mean(axis=0), kind_scales(x, kinds)
    scaled = (x - centre) / scale
    shares = _balanced(labels, importance)
    regression = LogisticRegression(warm_start=True, max_iter=500)
    for c in candidates:
        with warnings.catch_warnings():  # a weak penalty on separable data is slow to settle
            warnings.simplefilter("ignore", ConvergenceWarning)
            regression.set_params(**_penalty(c)).fit(scaled, labels, shares)
        weights = regression.coef_ / scale
        intercepts = regression.intercept_ - weights @ centre
        if len(weights) == 1:  # scikit-learn gives only the second class's log odds
            weights, intercepts = np.vstack([0 * weights, weights]), np.append(0.0, intercepts)
        yield Logistic(weights, intercepts, c)
