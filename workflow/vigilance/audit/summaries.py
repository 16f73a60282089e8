"""Statistics of printed summaries, in the form that a Formula takes."""

from collections.abc import Callable

import numpy as np
from scipy import stats

from vigilance.audit.rounding import Formula, printed
from vigilance.stats.t_tests import one_sample_t


def mean(*values: float) -> float:
    return float(np.mean(values))


def sd(*values: float) -> float:
    return float(np.std(values, ddof=1))


def sample_with(centre: float, spread: float, n: int) -> np.ndarray:
    """Values with this mean and sample SD. A t test gives the same for any such sample."""
    steps = np.arange(n) - (n - 1) / 2
    return centre + spread * steps / steps.std(ddof=1)


def paired_p(differences: Callable[..., tuple[float, float]], n: int, *inputs: str) -> Formula:
    """Of a paired t test. `differences` gives their mean and SD from the printed inputs."""

    def p_alone(*values: float) -> float:  # for the range, which needs no intervals
        centre, spread = differences(*values)
        return float(2 * stats.t.sf(abs(centre) / spread * np.sqrt(n), n - 1))

    sample = sample_with(*differences(*(printed(text).value for text in inputs)), n)
    return Formula(p_alone, *inputs, value=one_sample_t(sample, 0, "", "").p)
