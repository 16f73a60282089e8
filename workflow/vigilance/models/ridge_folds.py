"""Least-squares classifiers on all folds at once, from one Gram matrix.

Each function returns window × class outputs, which are NaN outside the folds' test rows.
"""

from collections.abc import Sequence

import numpy as np
from scipy import linalg
from sklearn.utils import gen_batches

Folds = Sequence[tuple[np.ndarray, np.ndarray]]
_BATCH_ROWS = 2000
_BIAS = 100.0  # a constant feature this many times a row's length has next to no penalty


def least_squares_svm(
    x: np.ndarray, labels: np.ndarray, folds: Folds, c: float, balance: bool
) -> np.ndarray:
    """What XorSVM gives: a fold's sums of products are those of all rows less the rest."""
    n_classes, centre = labels.max() + 1, x.mean(axis=0, dtype=float)

    def extended(rows: np.ndarray) -> np.ndarray:
        return np.column_stack([x[rows] - centre, np.ones(len(rows))])

    def products(rows: np.ndarray) -> np.ndarray:
        found = np.zeros((n_classes, x.shape[1] + 1, x.shape[1] + 1))
        for batch in gen_batches(len(rows), _BATCH_ROWS) if len(rows) else []:
            for label in range(n_classes):
                own = extended(rows[batch][labels[rows[batch]] == label])
                found[label] += own.T @ own
        return found

    everything, outputs = np.arange(len(x)), np.full((len(x), n_classes), np.nan)
    total, targets = products(everything), 2 * np.eye(n_classes) - 1
    for train, test in folds:
        by_class = total - products(np.delete(everything, train))
        counts, pooled = by_class[:, -1, -1], by_class.sum(axis=0) / len(train)
        weights = len(train) / n_classes / counts if balance else np.ones(n_classes)
        # Standardising a feature is the same as weighing its penalty by its variance.
        variance = (np.diag(pooled) - pooled[-1] ** 2)[:-1]
        penalty = np.append(np.where(variance > 1e-9, variance, 1) / c, 0)
        gram = np.tensordot(weights, by_class, 1) + np.diag(penalty)
        outputs[test] = extended(test) @ _solve(gram, (by_class[:, -1].T * weights) @ targets)
    return outputs


def weighted_ridge(
    x: np.ndarray, labels: np.ndarray, weights: np.ndarray, folds: Folds, penalty: float
) -> np.ndarray:
    """Ridge regression on the classes. Rows without weight are tested, but not trained on."""
    n_classes, used = labels.max() + 1, np.flatnonzero(weights)
    bias = np.full(len(x), _BIAS * (np.linalg.norm(x) / len(x) ** 0.5 or 1))
    x, root = np.column_stack([x, bias]), np.sqrt(weights[used, None])
    rows, targets = root * x[used], root * (labels[used, None] == np.arange(n_classes))
    dual = len(rows) < x.shape[1]  # whichever system is smaller
    gram = rows @ rows.T if dual else rows.T @ rows
    outputs = np.full((len(x), n_classes), np.nan)
    for train, test in folds:
        kept = np.isin(used, train)
        own = gram[np.ix_(kept, kept)] if dual else gram - rows[~kept].T @ rows[~kept]
        own[np.diag_indices(len(own))] += penalty * weights[used[kept]].sum()
        if dual:
            coefficients = np.zeros_like(targets)
            coefficients[kept] = _solve(own, targets[kept]) if kept.any() else 0
            outputs[test] = x[test] @ (rows.T @ coefficients)
        else:
            outputs[test] = x[test] @ _solve(own, rows.T @ (targets * kept[:, None]))
    return outputs


def _solve(gram: np.ndarray, right: np.ndarray) -> np.ndarray:
    factor = linalg.cho_factor(gram, overwrite_a=True, check_finite=False)
    return linalg.cho_solve(factor, right, check_finite=False)
