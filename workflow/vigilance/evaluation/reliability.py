"""Whether probabilities mean what they say. Every person and every state counts the same."""

import numpy as np
import pandas as pd

from vigilance.evaluation.timeline import rows_by

BINS = 5


def equal_shares(subjects: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """Weights that sum to 1, and to the same for each person's windows of each label."""
    cells = np.empty(len(labels))
    for rows in rows_by({"subject": subjects, "label": labels}, "subject", "label").values():
        cells[rows] = len(rows)
    return (1 / cells) / (1 / cells).sum()


def reliability(probabilities: np.ndarray, truth: np.ndarray, subjects: np.ndarray) -> pd.DataFrame:
    """For each class and bin of its probability: the mean given, and how often it was the class."""
    shares, rows = equal_shares(subjects, truth), []
    for label, given in enumerate(probabilities.T):
        bins = np.minimum((given * BINS).astype(int), BINS - 1)
        for index in np.unique(bins):
            own = bins == index
            rows.append(
                {
                    "label": label,
                    "bin_low": index / BINS,
                    "bin_high": (index + 1) / BINS,
                    "probability": np.average(given[own], weights=shares[own]),
                    "observed": np.average(truth[own] == label, weights=shares[own]),
                    "share": shares[own].sum(),
                    "people": len(set(subjects[own])),
                }
            )
    return pd.DataFrame(rows)


def brier_score(probabilities: np.ndarray, truth: np.ndarray, subjects: np.ndarray) -> float:
    """The squared error, summed over k classes: 0 is perfect, and 1 - 1/k is a shrug."""
    errors = probabilities - np.eye(probabilities.shape[1])[truth]
    return float(equal_shares(subjects, truth) @ (errors**2).sum(axis=1))
