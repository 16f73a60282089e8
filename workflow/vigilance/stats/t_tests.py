"""Two-sided t tests, with Cohen's d and its interval."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import optimize, stats

from vigilance.stats.results import Result

_CONSTANT = 1e-9  # a spread this small, relative to the values, is rounding


def one_sample_t(values: ArrayLike, expected: float, measure: str, contrast: str) -> Result:
    given = np.asarray(values, float)
    differences = given[np.isfinite(given)] - expected
    n = len(differences)
    notes = [f"{len(given) - n} with a missing value left out"] if n < len(given) else []
    result = Result("one-sample t", measure, contrast, n=n)
    if n < 2:
        return replace(result, note="; ".join([f"not possible: needs 2 values, has {n}", *notes]))
    result = replace(result, estimate=float(differences.mean()))
    if np.ptp(differences) <= _CONSTANT * max(np.abs(differences).max(), abs(expected)):
        return replace(result, note="; ".join(["not possible: all differences are equal", *notes]))

    test = stats.ttest_1samp(differences, 0)
    low, high = _noncentrality_interval(test.statistic, n - 1) / np.sqrt(n)
    return replace(
        result,
        statistic=float(test.statistic),
        df1=n - 1,
        p=float(test.pvalue),
        p_adjusted=float(test.pvalue),
        effect_size=float(test.statistic / np.sqrt(n)),
        ci_low=low,
        ci_high=high,
        effect_size_name="Cohen's d",
        estimate_low=test.confidence_interval().low,
        estimate_high=test.confidence_interval().high,
        assumptions=_normality(differences),
        note="; ".join(notes),
    )


def paired_t(first: ArrayLike, second: ArrayLike, measure: str, contrast: str) -> Result:
    """First minus second. Series are paired by their index, other sequences by position."""
    result = one_sample_t(
        pd.Series(first, dtype=float) - pd.Series(second, dtype=float), 0, measure, contrast
    )
    return replace(
        result, test="paired t", effect_size_name=result.effect_size_name and "Cohen's dz"
    )


def _noncentrality_interval(t: float, df: int) -> np.ndarray:
    """The noncentralities under which the observed t lies in either 2.5 % tail."""
    if abs(t) > 1e3:  # SciPy's series fails here, where only the SD's uncertainty is left
        return np.sort(t * np.sqrt(stats.chi2.ppf([0.025, 0.975], df) / df))

    def beyond(noncentrality: float, level: float) -> float:
        below = stats.nct.cdf(t, df, noncentrality)
        return (float(noncentrality < t) if np.isnan(below) else below) - level

    reach = 5 + 2 * abs(t)
    return np.array([optimize.brentq(beyond, t - reach, t + reach, (q,)) for q in (0.975, 0.025)])


def _normality(values: np.ndarray) -> str:
    if len(values) < 3:
        return "too few values to check normality"
    p = stats.shapiro(values).pvalue
    return f"normality {'doubtful' if p < 0.05 else 'not rejected'} (Shapiro-Wilk p = {p:.2g})"
