"""Standardising columns that may have gaps, at a fraction of the cost of a pipeline."""

import numpy as np

_CONSTANT = 1e-12  # a spread this small, relative to the mean, is rounding


def centre_and_scale(x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each column's mean, and its SD once gaps are filled with that mean.

    A constant or empty column has an infinite scale, so it becomes 0 in new data too.
    """
    known = ~np.isnan(x)
    mean = np.where(known, x, 0).sum(axis=0) / np.maximum(known.sum(axis=0), 1)
    spread = np.sqrt((np.where(known, x - mean, 0) ** 2).mean(axis=0))
    return mean, np.where(spread > _CONSTANT * np.abs(mean), spread, np.inf)
