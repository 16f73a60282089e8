"""Solve a two-class SVM on a given kernel, as `SVC(kernel="precomputed")` does.

SVC's checks take longer than a small problem itself, so its solver is called directly. That module
is private to scikit-learn, and is used only if it passes a trial against SVC.
"""

import warnings
from collections.abc import Callable
from functools import cache

import numpy as np
from sklearn.svm import SVC

Solution = tuple[np.ndarray, np.ndarray, float]  # support rows, their coefficients, the intercept
Solver = Callable[[np.ndarray, np.ndarray, float, np.ndarray], Solution]


@cache
def quickest_solver() -> Solver:
    """It takes the kernel, each row's class as 0 or 1, C, and each class's weight."""
    points, codes = np.sin(np.arange(30.0)), (np.arange(30) % 3 == 0).astype(int)
    trial = np.exp(-(np.subtract.outer(points, points) ** 2)), codes, 2.0, np.array([0.75, 1.5])
    expected = _through_svc(*trial)
    try:
        with warnings.catch_warnings(action="error"):
            agrees = np.array_equal(np.hstack(_directly(*trial)), np.hstack(expected))
    except Exception:  # a private module may change in any way
        agrees = False
    return _directly if agrees else _through_svc


def _through_svc(kernel: np.ndarray, codes: np.ndarray, c: float, weights: np.ndarray) -> Solution:
    svc = SVC(kernel="precomputed", C=c, class_weight=dict(enumerate(weights)), random_state=0)
    svc.fit(kernel, codes)
    return svc.support_, svc.dual_coef_[0], svc.intercept_[0]


def _directly(kernel: np.ndarray, codes: np.ndarray, c: float, weights: np.ndarray) -> Solution:
    from sklearn.svm import _libsvm

    _libsvm.set_verbosity_wrap(0)
    support, _, _, coefficients, intercept, *_ = _libsvm.fit(
        kernel, codes.astype(float), kernel="precomputed", C=c, class_weight=weights
    )
    return support, -coefficients[0], -intercept[0]  # LIBSVM counts the first class as positive
