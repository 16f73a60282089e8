"""The one table shape that every statistical test gives."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, fields, replace
from math import isnan, nan

import pandas as pd
from statsmodels.stats.multitest import multipletests


@dataclass(frozen=True)
class Result:
    """A test that cannot be computed has no numbers, and its `note` says why."""

    test: str
    measure: str
    contrast: str
    statistic: float = nan
    df1: float = nan
    df2: float = nan
    p: float = nan
    p_adjusted: float = nan
    effect_size: float = nan
    ci_low: float = nan  # the 95 % interval of the effect size
    ci_high: float = nan
    n: int = 0
    effect_size_name: str = ""
    estimate: float = nan  # the effect in the measure's own unit
    estimate_low: float = nan
    estimate_high: float = nan
    assumptions: str = ""
    note: str = ""

    def noting(self, *notes: str) -> "Result":
        return replace(self, note="; ".join(filter(None, [*notes, self.note])))

    def not_possible(self, reason: str) -> "Result":
        return self.noting(f"not possible: {reason}")


def holm(family: Sequence[Result]) -> list[Result]:
    """Adjust the p-values of tests that answer one question together."""
    return _adjusted(family, "holm")


def bonferroni(family: Sequence[Result]) -> list[Result]:
    return _adjusted(family, "bonferroni", "p adjusted by Bonferroni's method")


def fdr(family: Sequence[Result]) -> list[Result]:
    """Benjamini and Hochberg's false discovery rate."""
    return _adjusted(family, "fdr_bh", "p adjusted for the false discovery rate")


def _adjusted(family: Sequence[Result], method: str, note: str = "") -> list[Result]:
    """A test that could not be computed does not count as a member of the family."""
    p_values = [result.p for result in family if not isnan(result.p)]
    adjusted = iter(multipletests(p_values, method=method)[1] if p_values else [])
    return [
        r if isnan(r.p) else replace(r, p_adjusted=float(next(adjusted))).noting(note)
        for r in family
    ]


def result_table(results: Sequence[Result]) -> pd.DataFrame:
    return pd.DataFrame(map(asdict, results), columns=[field.name for field in fields(Result)])
