"""What the tests check before they run, and the sentences that report their assumptions."""

import warnings
from collections.abc import Iterable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats

ROUNDING = 1e-9  # a spread this small, relative to the values, is rounding


def is_constant(values: ArrayLike, scale: float = 0) -> bool:
    """`scale` is the size of the numbers that the values were computed from."""
    array = np.asarray(values, float)
    return bool(np.ptp(array) <= ROUNDING * max(np.abs(array).max(), scale))


def left_out(count: int) -> str:
    return f"{count} with a missing value left out" if count else ""


def complete_rows(table: pd.DataFrame) -> tuple[pd.DataFrame, str]:
    """The rows without a missing or infinite cell, and a note that counts the others."""
    kept = table[~(table.isna() | table.isin([np.inf, -np.inf])).any(axis=1)]
    return kept, left_out(len(table) - len(kept))


def complete_pairs(x: ArrayLike, y: ArrayLike) -> tuple[np.ndarray, np.ndarray, str]:
    """Series are paired by their index, other sequences by position."""
    pairs, note = complete_rows(
        pd.DataFrame({"x": pd.Series(x, dtype=float), "y": pd.Series(y, dtype=float)})
    )
    return pairs["x"].to_numpy(), pairs["y"].to_numpy(), note


def verdict(assumption: str, check: str, p: float) -> str:
    if np.isnan(p):
        return f"{assumption} cannot be checked on these values"
    return f"{assumption} {'doubtful' if p < 0.05 else 'not rejected'} ({check} p = {p:.2g})"


def normality(values: np.ndarray) -> str:
    if len(values) < 3:
        return "too few values to check normality"
    if is_constant(values):
        return verdict("normality", "Shapiro-Wilk", np.nan)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*N > 5000")  # p is then approximate, which is enough
        return verdict("normality", "Shapiro-Wilk", stats.shapiro(values / np.std(values)).pvalue)


def equal_variances(groups: Iterable[np.ndarray]) -> str:
    groups = list(groups)
    checkable = any(not is_constant(np.abs(group - np.median(group))) for group in groups)
    return verdict(
        "equal variances", "Levene", stats.levene(*groups).pvalue if checkable else np.nan
    )
