"""Linear least-squares SVMs, one for each class, joined by exclusive or."""

import numpy as np
from scipy import linalg
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.preprocessing import StandardScaler
from sklearn.utils.class_weight import compute_sample_weight
from sklearn.utils.validation import check_is_fitted, validate_data

UNCLASSIFIED = -1


class LeastSquaresProblem:
    """Minimise ½|w|² + ½c Σ weight · (y − w·x − b)² for each class against the rest.

    The Gram matrix is computed once, so solving for many subsets of the features is cheap.
    """

    def __init__(self, x: np.ndarray, y: np.ndarray, c: float, balance: bool) -> None:
        self.classes, self.c = np.unique(y), c
        self.scaler = StandardScaler().fit(x)
        x = self.scaler.transform(x)
        targets = np.where(y[:, None] == self.classes, 1.0, -1.0)
        weights = compute_sample_weight("balanced" if balance else None, y)
        # Centring takes the bias, which has no penalty, out of the problem.
        self._x_mean, self._y_mean = (np.average(a, 0, weights) for a in (x, targets))
        self._x = np.sqrt(weights)[:, None] * (x - self._x_mean)
        self._y = np.sqrt(weights)[:, None] * (targets - self._y_mean)
        self._gram: np.ndarray | None = None
        self._moments = self._x.T @ self._y

    def solve(self, columns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Weights (feature × class) on the standardised `columns`, and biases."""
        if len(columns) > len(self._x):  # the dual system is the smaller one
            x = self._x[:, columns]
            weights = x.T @ self._ridge(x @ x.T, self._y)
        else:
            if self._gram is None:
                self._gram = self._x.T @ self._x
            weights = self._ridge(self._gram[np.ix_(columns, columns)], self._moments[columns])
        return weights, self._y_mean - self._x_mean[columns] @ weights

    def _ridge(self, gram: np.ndarray, right: np.ndarray) -> np.ndarray:
        return linalg.cho_solve(linalg.cho_factor(gram + np.eye(len(gram)) / self.c), right)


def exclusive_or(outputs: np.ndarray, classes: np.ndarray) -> np.ndarray:
    """The class whose machine alone says yes."""
    alone = (outputs > 0).sum(axis=1) == 1
    return np.where(alone, classes[outputs.argmax(axis=1)], UNCLASSIFIED)


class XorSVM(ClassifierMixin, BaseEstimator):
    """Standardises its input. Classes are whole numbers from 0; -1 is predicted for none."""

    def __init__(self, c: float = 1.0, balance: bool = True) -> None:
        self.c = c
        self.balance = balance

    def fit(self, x: np.ndarray, y: np.ndarray) -> "XorSVM":
        x, y = validate_data(self, x, y, dtype=float)
        problem = LeastSquaresProblem(x, y, self.c, self.balance)
        self.classes_, self.scaler_ = problem.classes, problem.scaler
        weights, self.intercept_ = problem.solve(np.arange(x.shape[1]))
        self.coef_ = weights.T
        return self

    def decision_function(self, x: np.ndarray) -> np.ndarray:
        """One column for each machine, also with two classes."""
        check_is_fitted(self)
        x = validate_data(self, x, dtype=float, reset=False)
        return self.scaler_.transform(x) @ self.coef_.T + self.intercept_

    def predict(self, x: np.ndarray) -> np.ndarray:
        return exclusive_or(self.decision_function(x), self.classes_)
