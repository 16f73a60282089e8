"""Pearson's correlation, across observations or within people."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import linalg, stats

from vigilance.stats.assumptions import complete_pairs, complete_rows, is_constant, normality
from vigilance.stats.intervals import correlation_interval
from vigilance.stats.results import Result


def pearson(x: ArrayLike, y: ArrayLike, measure: str, contrast: str) -> Result:
    """The statistic and the effect size are both r."""
    x, y, note = complete_pairs(x, y)
    result = Result("Pearson correlation", measure, contrast, n=len(x), note=note)
    if len(x) < 3:
        return result.not_possible(f"needs 3 pairs, has {len(x)}")
    if is_constant(x) or is_constant(y):
        return result.not_possible("one of the two measures is constant")
    return _correlated(result, x, y, len(x) - 2)


def within_person_correlation(
    x: ArrayLike,
    y: ArrayLike,
    person: ArrayLike,
    measure: str,
    contrast: str,
    trend: ArrayLike | None = None,
    shared_curve: bool = False,
) -> Result:
    """Repeated-measures correlation (Bland and Altman 1995), one entry per observation.

    With `trend`, such as the stage number, each person's own straight line over it is removed from
    both measures. `shared_curve` also removes whatever all people share at each value of `trend`.
    `n` counts people.
    """
    columns = {"x": x, "y": y, "trend": np.zeros(np.size(x)) if trend is None else trend}
    table = pd.DataFrame({name: np.asarray(values, float) for name, values in columns.items()})
    rows, note = complete_rows(table.assign(person=np.asarray(person, object)))
    rows = rows[rows["person"].duplicated(keep=False)]  # one observation has no "within"
    test = "within-person correlation" + ("" if trend is None else ", trend removed")
    result = Result(test, measure, contrast, n=rows["person"].nunique(), note=note)
    if rows.empty:
        return result.not_possible("nobody has 2 complete observations")

    removed = _nuisance(rows, shared_curve)
    df = len(rows) - removed.shape[1] - 1
    if df < 1:
        return result.not_possible(f"{len(rows)} observations are too few for {result.n} people")
    values = rows[["x", "y"]].to_numpy()
    residuals = values - removed @ (removed.T @ values)
    if any(map(is_constant, residuals.T, np.abs(values).max(axis=0))):
        beyond = "" if trend is None else " beyond its trend"
        return result.not_possible(f"one of the two measures does not vary within people{beyond}")
    if result.n == 1:
        result = result.noting("one person only")
    result = _correlated(result, residuals[:, 0], residuals[:, 1], df)
    return replace(
        result, assumptions=f"{result.assumptions}; one slope for all {len(rows)} observations"
    )


def _nuisance(rows: pd.DataFrame, shared_curve: bool) -> np.ndarray:
    """An orthonormal basis of what is removed before correlating."""
    people = pd.get_dummies(rows["person"]).to_numpy(float)
    time = (rows["trend"] - rows["trend"].mean()) / (np.ptp(rows["trend"]) or 1)
    parts = [people, people * time.to_numpy()[:, None]]
    if shared_curve:
        parts.append(pd.get_dummies(rows["trend"]).to_numpy(float))
    return linalg.orth(np.hstack(parts), rcond=1e-10)


def _correlated(result: Result, x: np.ndarray, y: np.ndarray, df: int) -> Result:
    r = float(np.corrcoef(x, y)[0, 1])
    p = float(stats.beta.cdf(1 - r**2, df / 2, 0.5))  # the t test, in a form that holds at r = ±1
    low, high = correlation_interval(r, df)
    return replace(
        result,
        statistic=r,
        df1=df,
        p=p,
        p_adjusted=p,
        effect_size=r,
        ci_low=low,
        ci_high=high,
        effect_size_name="r",
        assumptions=f"first measure: {normality(x)}; second: {normality(y)}",
    )
