"""Picard's default density, to the last bit, with fewer passes over the data.

Picard's own takes each exponential twice, and that is a quarter of a fit.
"""

import numpy as np


class Tanh:
    def log_lik(self, sources: np.ndarray) -> np.ndarray:
        size = np.abs(sources)
        tail = size * -2.0
        size += np.log1p(np.exp(tail, out=tail), out=tail)
        return size

    def score_and_der(self, sources: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        score = np.tanh(sources)
        slope = np.square(score)
        return score, np.subtract(1.0, slope, out=slope)
