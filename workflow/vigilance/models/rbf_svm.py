"""A two-class RBF support vector machine that is cheap enough to fit thousands of times."""

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.svm import SVC

from vigilance.models.scaling import centre_and_scale


class RbfSvm(ClassifierMixin, BaseEstimator):
    """Mean imputation, standardisation and `SVC(class_weight="balanced")` in one step.

    The kernel is one matrix product, which is several times faster than LIBSVM's own. Its memory
    grows with the square of the number of training rows.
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
        machine = SVC(C=self.c, kernel="precomputed", random_state=0)
        machine.fit(self._kernel(scaled, scaled), codes, (len(codes) / 2 / counts)[codes])
        self.support_vectors_ = scaled[machine.support_]
        self.dual_coef_, self.intercept_ = machine.dual_coef_[0], machine.intercept_[0]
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
        exponent = (2 * self.gamma_ * these) @ those.T
        exponent -= self.gamma_ * (these**2).sum(axis=1)[:, None]
        exponent -= self.gamma_ * (those**2).sum(axis=1)
        return np.exp(exponent, out=exponent)
