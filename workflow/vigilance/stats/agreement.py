"""How well two ways of labelling the same cases agree."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats
from statsmodels.stats import inter_rater

from vigilance.stats.assumptions import complete_rows
from vigilance.stats.results import Result


def cohens_kappa(first: ArrayLike, second: ArrayLike, measure: str, contrast: str) -> Result:
    """Kappa is the effect size, and the share of equal labels is the estimate.

    Labels are paired as in `paired_t`. The statistic is z.
    """
    pairs, note = complete_rows(
        pd.DataFrame({0: pd.Series(first, dtype=object), 1: pd.Series(second, dtype=object)})
    )
    n = len(pairs)
    result = Result("Cohen's kappa", measure, contrast, n=n, note=note)
    if n < 2:
        return result.not_possible(f"needs 2 cases, has {n}")
    codes, labels = pd.factorize(pairs.to_numpy().ravel())
    counts = np.zeros((len(labels), len(labels)))
    np.add.at(counts, (codes[::2], codes[1::2]), 1)
    share = stats.binomtest(int(np.trace(counts)), n).proportion_ci(method="wilson")
    result = replace(
        result, estimate=np.trace(counts) / n, estimate_low=share.low, estimate_high=share.high
    )
    if len(labels) == 1:
        return result.not_possible("both sides give every case the same label")
    result = replace(result, effect_size=0.0, effect_size_name="kappa")
    chance = counts.sum(axis=0) @ counts.sum(axis=1) / n**2
    if pairs.nunique().min() == 1:
        return result.not_possible("one side gives every case the same label, so kappa is 0")
    if chance == 0:
        return result.not_possible("the two sides share no label, so kappa is 0")
    return _tested(result, counts, chance)


def _tested(result: Result, counts: np.ndarray, chance: float) -> Result:
    with np.errstate(invalid="ignore"):  # a variance of 0 can round to below 0
        found = inter_rater.cohens_kappa(counts)
    checks = f"chance agreement {chance:.2f}; takes the cases to be independent"
    if result.n < 16 * len(counts) ** 2:  # Cicchetti's rule for the large-sample variance
        checks += f"; the interval is rough with {result.n} cases"
    low, high = found.kappa_low, found.kappa_upp
    if not found.var_kappa > 1e-12:  # as when all agree; an interval of no width would mislead
        low, high = (np.array([result.estimate_low, result.estimate_high]) - chance) / (1 - chance)
        result = result.noting("interval derived from that of the share of equal labels")
    return replace(
        result,
        statistic=float(found.z_value),
        p=float(found.pvalue_two_sided),
        p_adjusted=float(found.pvalue_two_sided),
        effect_size=float(found.kappa),
        ci_low=max(-1.0, float(low)),
        ci_high=min(1.0, float(high)),
        assumptions=checks,
    )
