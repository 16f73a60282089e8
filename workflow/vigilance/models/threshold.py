"""A threshold on one feature."""

from collections.abc import Sequence

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin


class Threshold(ClassifierMixin, BaseEstimator):
    """Class 1 above the threshold, else class 0.

    Of the `candidates`, fitting takes the first with the highest balanced accuracy. With a single
    candidate, nothing is learnt.
    """

    def __init__(self, candidates: Sequence[float] = (1.0,)) -> None:
        self.candidates = candidates

    def fit(self, x: np.ndarray, y: np.ndarray) -> "Threshold":
        self.classes_ = np.array([0, 1])
        right = (np.asarray(x)[:, :1] > np.asarray(self.candidates)) == np.asarray(y)[:, None]
        recalls = [right[np.asarray(y) == label].mean(axis=0) for label in np.unique(y)]
        self.threshold_ = self.candidates[int(np.mean(recalls, axis=0).argmax())]
        return self

    def decision_function(self, x: np.ndarray) -> np.ndarray:
        """Above 0 for class 1, on a scale that is logarithmic for large values such as powers."""
        return np.arcsinh(np.asarray(x)[:, 0]) - np.arcsinh(self.threshold_)

    def predict(self, x: np.ndarray) -> np.ndarray:
        return (np.asarray(x)[:, 0] > self.threshold_).astype(int)
