"""Wilcoxon's signed-rank test, as a z test."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from vigilance.stats.assumptions import complete_pairs
from vigilance.stats.intervals import Z_95
from vigilance.stats.results import Result

_ROUGH_BELOW = 20  # pairs; under this the exact p is given too


def wilcoxon_z(first: ArrayLike, second: ArrayLike, measure: str, contrast: str) -> Result:
    """First minus second, paired as in `paired_t`. No continuity correction; equal pairs drop out.

    The estimate is the Hodges-Lehmann median difference.
    """
    first, second, note = complete_pairs(first, second)
    # 0.3 - 0.1 and 0.4 - 0.2 must tie.
    differences = np.array([float(f"{value:.12g}") for value in first - second])
    differing = differences[differences != 0]
    n = len(differing)
    result = Result("Wilcoxon signed-rank z", measure, contrast, n=len(differences), note=note)
    if n < 2:
        return result.not_possible(f"needs 2 pairs that differ, has {n}")

    ranks = stats.rankdata(np.abs(differing))
    signed_sum, error = np.sign(differing) @ ranks, np.sqrt(ranks @ ranks)
    z, r = float(signed_sum / error), float(signed_sum / ranks.sum())
    p = float(2 * stats.norm.sf(abs(z)))
    low, high = _score_interval(r, error / ranks.sum())
    checks = ["takes the differences to be symmetric"]
    if n < _ROUGH_BELOW:
        checks.append(f"z is rough with {n} pairs (exact p = {_exact_p(ranks, signed_sum):.2g})")
    result = replace(
        result,
        statistic=z,
        p=p,
        p_adjusted=p,
        effect_size=r,
        ci_low=low,
        ci_high=high,
        effect_size_name="rank-biserial r",
        assumptions="; ".join(checks),
    )
    equal = len(differences) - n
    return _with_median(result, differences).noting(f"{equal} equal not ranked" if equal else "")


def _score_interval(r: float, null_error: float) -> tuple[float, float]:
    """Wilson's interval, which keeps a width at r = ±1 and excludes 0 just when z does."""
    k = (Z_95 * null_error) ** 2
    reach = np.sqrt(k * (1 + k - r**2))
    return max(-1.0, float((r - reach) / (1 + k))), min(1.0, float((r + reach) / (1 + k)))


def _exact_p(ranks: np.ndarray, signed_sum: float) -> float:
    """Over all assignments of signs. Doubled ranks are whole numbers, even with ties."""
    chances = np.ones(1)
    for rank in np.rint(2 * ranks).astype(int):
        chances = (np.pad(chances, (0, rank)) + np.pad(chances, (rank, 0))) / 2
    sums = np.arange(len(chances)) - ranks.sum()
    return float(chances[np.abs(sums) >= abs(signed_sum)].sum())


def _with_median(result: Result, differences: np.ndarray) -> Result:
    n = len(differences)
    rows, columns = np.triu_indices(n)
    averages = np.sort(differences[rows] + differences[columns]) / 2
    outside = int(len(averages) / 2 - Z_95 * np.sqrt(n * (n + 1) * (2 * n + 1) / 24) + 0.5)
    result = replace(result, estimate=float(np.median(averages)))
    if outside < 1:
        return result.noting("too few pairs for an interval of the median difference")
    return replace(result, estimate_low=averages[outside - 1], estimate_high=averages[-outside])
