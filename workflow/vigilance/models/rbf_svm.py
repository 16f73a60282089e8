"""A two-class RBF support vector machine that is cheap enough to fit thousands of times."""

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin

from vigilance.models.scaling import centre_and_scale
from vigilance.models.svm_solver import quickest_solver


class RbfSvm(ClassifierMixin, BaseEstimator):
    """Mean imputation, standardisation and `SVC(class_weight="balanced")` in one step.

    On a few hundred rows, SVC spends most of its time on its kernel and on checking its input. So
    the kernel is one matrix product here, and SVC's solver is called directly where that gives
    the same answers. Memory grows with the square of the number of training rows.
    """

    def __init__(self, c: float = 1.0) -> None:
        self.c = c

    def fit(self, x: np.ndarray, y: np.ndarray) -> "RbfSvm":
        self.classes_, codes, counts = np.unique(y, return_inverse=True, return_counts=True)
        if len(self.classes_) != 2:
            raise ValueError(f"RbfSvm needs two classes, but got {len(self.classes_)}.")
        self.mean_, self.scale_ = centre_and_scale(np.asarray(x, float))
        scaled = self._standardise(x)
        self.gamma_ = 1 / max(np.isfinite(self.scale_).sum(), 1)
        support, self.dual_coef_, self.intercept_ = quickest_solver()(
            self._kernel(scaled, scaled), codes, self.c, len(codes) / 2 / counts
        )
        self.support_vectors_ = scaled[support]
        return self

    def decision_function(self, x: np.ndarray) -> np.ndarray:
        """Above 0 for the second class."""
        kernel = self._kernel(self._standardise(x), self.support_vectors_)
        return kernel @ self.dual_coef_ + self.intercept_

    def predict(self, x: np.ndarray) -> np.ndarray:
        return self.classes_[(self.decision_function(x) > 0).astype(int)]

    def _standardise(self, x: np.ndarray) -> np.ndarray:
        scaled = (np.asarray(x, float) - self.mean_) / self.scale_
        return np.where(np.isnan(scaled), 0, scaled)

    def _kernel(self, these: np.ndarray, those: np.ndarray) -> np.ndarray:
        """exp(-gamma × squared distance). Two more columns make the exponent one product."""
        left = np.column_stack([these, (these**2).sum(axis=1), np.ones(len(these))])
        right = np.column_stack([-2 * those, np.ones(len(those)), (those**2).sum(axis=1)])
        exponent = (-self.gamma_ * left).astype(np.float32) @ right.T.astype(np.float32)
        return np.exp(exponent, out=exponent).astype(float)  # LIBSVM too caches only float32
