"""Statistics of printed summaries, in the form that a Formula takes."""

import numpy as np

from vigilance.stats.t_tests import one_sample_t


def mean(*values: float) -> float:
    return float(np.mean(values))


def sd(*values: float) -> float:
    return float(np.std(values, ddof=1))


def sample_with(centre: float, spread: float, n: int) -> np.ndarray:
    """Values with this mean and sample SD. A t test gives the same for any such sample."""
    steps = np.arange(n) - (n - 1) / 2
    return centre + spread * steps / steps.std(ddof=1)


def paired_p(difference: float, spread: float, n: int) -> float:
    """Of a paired t test, from the mean and SD of the differences."""
    return one_sample_t(sample_with(difference, spread, n), 0, "", "").p
