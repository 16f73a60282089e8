"""One-way ANOVA and Tukey's test for independent groups, from raw scores or from means and SDs."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import combinations
from typing import TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats

from vigilance.errors import listing
from vigilance.stats.assumptions import ROUNDING, equal_variances, left_out, normality, verdict
from vigilance.stats.intervals import t_noncentrality_interval, variance_explained_interval
from vigilance.stats.results import Result

Scores: TypeAlias = Mapping[str, ArrayLike] | pd.DataFrame  # one entry or column per group
PerGroup: TypeAlias = Mapping[str, float] | pd.Series


@dataclass(frozen=True)
class _Groups:
    summary: pd.DataFrame  # one row per group: mean, sd, n
    assumptions: str
    note: str

    @property
    def n(self) -> int:
        return int(self.summary["n"].sum())

    @property
    def df_within(self) -> int:
        return self.n - len(self.summary)

    @property
    def pooled_variance(self) -> float:
        return float((self.summary["n"] - 1) @ self.summary["sd"] ** 2 / self.df_within)

    @property
    def squares_between(self) -> float:
        means, sizes = self.summary["mean"], self.summary["n"]
        return float(sizes @ (means - np.average(means, weights=sizes)) ** 2)

    @property
    def obstacle(self) -> str:
        if len(self.summary) < 2:
            return f"needs 2 groups with 2 values each, has {len(self.summary)}"
        if np.sqrt(self.pooled_variance) <= ROUNDING * self.summary["mean"].abs().max():
            return "the values within each group are all equal"
        return ""


def one_way_anova(groups: Scores, measure: str, contrast: str) -> Result:
    return _anova(_from_scores(groups), measure, contrast)


def one_way_anova_from_summary(
    means: PerGroup, sds: PerGroup, n: int | PerGroup, measure: str, contrast: str
) -> Result:
    """`sds` are sample SDs, and `n` is the size of each group."""
    return _anova(_from_summary(means, sds, n), measure, contrast)


def sums_of_squares(groups: Scores) -> pd.DataFrame:
    """The rows `between` and `within` of the classic table. Empty without two usable groups."""
    found = _from_scores(groups)
    rows = {}
    if len(found.summary) >= 2:
        rows["between"] = found.squares_between, len(found.summary) - 1
        rows["within"] = found.pooled_variance * found.df_within, found.df_within
    table = pd.DataFrame.from_dict(rows, orient="index", columns=["sum_of_squares", "df"])
    return table.assign(mean_square=table["sum_of_squares"] / table["df"])


def tukey(groups: Scores, measure: str) -> list[Result]:
    """One result per pair, with the contrast "first - second". The statistic is q."""
    return _tukey(_from_scores(groups), measure)


def tukey_from_summary(
    means: PerGroup, sds: PerGroup, n: int | PerGroup, measure: str
) -> list[Result]:
    return _tukey(_from_summary(means, sds, n), measure)


def _from_scores(groups: Scores) -> _Groups:
    given = {name: np.asarray(values, float) for name, values in groups.items()}
    finite = {name: values[np.isfinite(values)] for name, values in given.items()}
    kept = {name: values for name, values in finite.items() if len(values) >= 2}
    summary = pd.DataFrame(
        [(values.mean(), values.std(ddof=1), len(values)) for values in kept.values()],
        index=list(kept),
        columns=["mean", "sd", "n"],
    )
    missing = sum(map(len, given.values())) - sum(map(len, finite.values()))
    notes = [left_out(missing), _dropped([name for name in given if name not in kept])]
    checks = ""
    if len(kept) >= 2:
        residuals = np.concatenate([values - values.mean() for values in kept.values()])
        checks = f"{normality(residuals)}; {equal_variances(kept.values())}"
    return _Groups(summary, checks, "; ".join(filter(None, notes)))


def _from_summary(means: PerGroup, sds: PerGroup, n: int | PerGroup) -> _Groups:
    given = pd.DataFrame({"mean": means, "sd": sds, "n": n}, index=list(means.keys()), dtype=float)
    usable = np.isfinite(given).all(axis=1) & (given["n"] >= 2) & (given["sd"] >= 0)
    spread = verdict("equal variances", "Bartlett", _bartlett(given[usable]))
    checks = f"normality cannot be checked from means and SDs; {spread}"
    return _Groups(given[usable], checks, _dropped(list(given.index[~usable])))


def _dropped(names: list) -> str:
    return f"groups with too few values left out: {listing(names)}" if names else ""


def _bartlett(summary: pd.DataFrame) -> float:
    df, variance = summary["n"] - 1, summary["sd"] ** 2
    if len(summary) < 2 or not variance.all():
        return np.nan
    statistic = df.sum() * np.log(df @ variance / df.sum()) - df @ np.log(variance)
    correction = 1 + ((1 / df).sum() - 1 / df.sum()) / (3 * (len(df) - 1))
    return float(stats.chi2.sf(statistic / correction, len(df) - 1))


def _anova(groups: _Groups, measure: str, contrast: str) -> Result:
    result = Result("one-way ANOVA", measure, contrast, n=groups.n, note=groups.note)
    if groups.obstacle:
        return result.not_possible(groups.obstacle)
    df1, df2 = len(groups.summary) - 1, groups.df_within
    f = groups.squares_between / df1 / groups.pooled_variance
    return with_f_test(
        replace(result, effect_size_name="eta squared", assumptions=groups.assumptions), f, df1, df2
    )


def with_f_test(result: Result, f: float, df1: float, df2: float) -> Result:
    """Fill in an F test, with the share of variance explained as its effect size."""
    p = float(stats.f.sf(f, df1, df2))
    low, high = variance_explained_interval(f, df1, df2)
    return replace(
        result,
        statistic=f,
        df1=df1,
        df2=df2,
        p=p,
        p_adjusted=p,
        effect_size=f * df1 / (f * df1 + df2),
        ci_low=low,
        ci_high=high,
    )


def _tukey(groups: _Groups, measure: str) -> list[Result]:
    result = Result("Tukey HSD", measure, "all pairs", n=groups.n, note=groups.note)
    if groups.obstacle:
        return [result.not_possible(groups.obstacle)]
    result = result.noting("Tukey's p allows for all pairs")
    k, df, sd = len(groups.summary), groups.df_within, np.sqrt(groups.pooled_variance)
    critical_q = stats.studentized_range.ppf(0.95, k, df)

    def compare(first: pd.Series, second: pd.Series) -> Result:
        difference = float(first["mean"] - second["mean"])
        size_factor = np.sqrt(1 / first["n"] + 1 / second["n"])
        error = sd * size_factor / np.sqrt(2)
        p = float(np.clip(stats.studentized_range.sf(abs(difference) / error, k, df), 0, 1))
        low, high = t_noncentrality_interval(difference / (sd * size_factor), df) * size_factor
        return replace(
            result,
            contrast=f"{first.name} - {second.name}",
            statistic=abs(difference) / error,
            df1=k,
            df2=df,
            p=p,
            p_adjusted=p,
            effect_size=difference / sd,
            ci_low=low,
            ci_high=high,
            n=int(first["n"] + second["n"]),
            effect_size_name="Cohen's d",
            estimate=difference,
            estimate_low=difference - critical_q * error,
            estimate_high=difference + critical_q * error,
            assumptions=groups.assumptions,
        )

    return [compare(*pair) for pair in combinations((r for _, r in groups.summary.iterrows()), 2)]
