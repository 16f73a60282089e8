"""Two-sided t tests, with Cohen's d and its interval."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats

from vigilance.stats.assumptions import is_constant, left_out, normality
from vigilance.stats.intervals import t_noncentrality_interval
from vigilance.stats.results import Result


def one_sample_t(values: ArrayLike, expected: float, measure: str, contrast: str) -> Result:
    given = np.asarray(values, float)
    differences = given[np.isfinite(given)] - expected
    n = len(differences)
    result = Result("one-sample t", measure, contrast, n=n, note=left_out(len(given) - n))
    if n < 2:
        return result.not_possible(f"needs 2 values, has {n}")
    result = replace(result, estimate=float(differences.mean()))
    if is_constant(differences, scale=abs(expected)):
        return result.not_possible("all differences are equal")

    test = stats.ttest_1samp(differences, 0)
    low, high = t_noncentrality_interval(test.statistic, n - 1) / np.sqrt(n)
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
        assumptions=normality(differences),
    )


def paired_t(first: ArrayLike, second: ArrayLike, measure: str, contrast: str) -> Result:
    """First minus second. Series are paired by their index, other sequences by position."""
    result = one_sample_t(
        pd.Series(first, dtype=float) - pd.Series(second, dtype=float), 0, measure, contrast
    )
    return replace(
        result, test="paired t", effect_size_name=result.effect_size_name and "Cohen's dz"
    )
