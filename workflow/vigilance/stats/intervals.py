"""95 % intervals of effect sizes."""

import numpy as np
from scipy import optimize, stats

Z_95 = float(stats.norm.ppf(0.975))
_TAILS = (0.975, 0.025)


def t_noncentrality_interval(t: float, df: float) -> np.ndarray:
    """The noncentralities under which the observed t lies in either 2.5 % tail."""
    if abs(t) > 1e3:  # SciPy's series fails here, where only the SD's uncertainty is left
        return np.sort(t * np.sqrt(stats.chi2.ppf(_TAILS, df) / df))

    def beyond(noncentrality: float, level: float) -> float:
        below = stats.nct.cdf(t, df, noncentrality)
        return (float(noncentrality < t) if np.isnan(below) else below) - level

    reach = 5 + 2 * abs(t)
    return np.array([optimize.brentq(beyond, t - reach, t + reach, (q,)) for q in _TAILS])


def variance_explained_interval(f: float, df1: float, df2: float) -> tuple[float, float]:
    """For eta squared, partial eta squared and R squared, from the noncentral F (Smithson 2003)."""

    def beyond(noncentrality: float, level: float) -> float:
        below = stats.ncf.cdf(f, df1, df2, noncentrality)
        return (float(noncentrality < f * df1) if np.isnan(below) else below) - level

    def limit(level: float) -> float:
        if f * df1 > 1e6:  # as above
            return f * df1 * stats.chi2.isf(level, df2) / df2
        if beyond(0, level) <= 0:
            return 0
        return optimize.brentq(beyond, 0, 100 + 10 * f * df1, (level,))

    low, high = (value / (value + df1 + df2 + 1) for value in map(limit, _TAILS))
    return float(low), float(high)


def correlation_interval(r: float, df: float) -> tuple[float, float]:
    """Fisher's z, for a correlation whose t test has `df` degrees of freedom."""
    if df <= 1:
        return -1.0, 1.0
    shift = np.tanh(Z_95 / np.sqrt(df - 1))  # tanh's addition rule also holds at r = ±1
    return float((r - shift) / (1 - r * shift)), float((r + shift) / (1 + r * shift))
