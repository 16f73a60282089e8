"""scikit-learn's balanced logistic regression, for the thousands of small fits of a null.

On a few features, its checks and set-up take ten times as long as Newton's method itself.
"""

import numpy as np
from scipy import linalg, special
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.linear_model import LogisticRegression

_MOST_FEATURES = 250  # past this, a Hessian costs more than it saves
_MOST_STEPS, _SETTLED = 100, 1e-8


class QuickLogistic(ClassifierMixin, BaseEstimator):
    """As `LogisticRegression(class_weight="balanced")`, which it uses for larger problems."""

    def fit(self, X: np.ndarray, y: np.ndarray) -> "QuickLogistic":
        self.classes_, codes = np.unique(y, return_inverse=True)
        if len(self.classes_) == 2 and X.shape[1] <= _MOST_FEATURES:
            solution = _newton(np.column_stack([X, np.ones(len(X))]), codes)
            self.coef_, self.intercept_ = solution[None, :-1], solution[-1:]
        else:
            fitted = LogisticRegression(class_weight="balanced", max_iter=1000).fit(X, codes)
            self.coef_, self.intercept_ = fitted.coef_, fitted.intercept_
        return self

    def decision_function(self, X: np.ndarray) -> np.ndarray:
        logits = X @ self.coef_.T + self.intercept_
        return logits[:, 0] if logits.shape[1] == 1 else logits

    def predict_proba(self, X: np.ndarray) -> np.ndarray:
        logits = self.decision_function(X)
        both = np.column_stack([0 * logits, logits]) if logits.ndim == 1 else logits
        return special.softmax(both, axis=1)

    def predict(self, X: np.ndarray) -> np.ndarray:
        return self.classes_[self.predict_proba(X).argmax(axis=1)]


def _newton(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """The last column is the intercept's, and has no penalty."""
    weights, penalty = len(y) / 2 / np.bincount(y)[y], np.append(np.ones(x.shape[1] - 1), 0)

    def loss(trial: np.ndarray) -> float:
        return weights @ np.logaddexp(0, (1 - 2 * y) * (x @ trial)) + penalty @ trial**2 / 2

    solution = np.zeros(x.shape[1])
    for _ in range(_MOST_STEPS):
        p = special.expit(x @ solution)
        gradient = x.T @ (weights * (p - y)) + penalty * solution
        scaled = x * np.sqrt(weights * p * (1 - p))[:, None]
        factor = linalg.cho_factor(scaled.T @ scaled + np.diag(penalty))
        step, before = linalg.cho_solve(factor, gradient), loss(solution)
        if gradient @ step < _SETTLED:
            return solution - step
        while loss(solution - step) > before:
            step /= 2
        solution -= step
    return solution
