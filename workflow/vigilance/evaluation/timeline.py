"""Windows as stretches of time, which may overlap."""

from typing import Any, TypeAlias

import numpy as np
import pandas as pd

STRADDLES = -1
TREND_DEGREE = 3  # follows a drift that warms up or levels off
_ROUNDING = 1e-6

Spans: TypeAlias = pd.DataFrame | dict[str, np.ndarray]  # a table of windows, or its columns


def rows_by(windows: Spans, *columns: str) -> dict[Any, np.ndarray]:
    """`groupby(columns).indices` at a fifth of its cost, since a null asks thousands of times."""
    values = [np.asarray(windows[column]) for column in columns]
    codes = np.zeros(len(values[0]), int)
    for own in values:
        found, names = pd.factorize(own, sort=True)
        codes = codes * len(names) + found
    order = np.argsort(codes, kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(codes[order])) + 1) if len(order) else []
    if len(values) == 1:
        return {values[0][rows[0]]: rows for rows in groups}
    return {tuple(own[rows[0]] for own in values): rows for rows in groups}


def on_one_timeline(windows: Spans) -> tuple[np.ndarray, np.ndarray]:
    """Starts and stops once recordings are laid end to end and time without a window is cut out."""
    recording = pd.factorize(np.asarray(windows["recording"]))[0]
    order = np.lexsort((windows["start"], recording))
    start, stop = np.asarray(windows["start"])[order], np.asarray(windows["stop"])[order]
    firsts = np.flatnonzero(np.diff(recording[order], prepend=-1))
    reached = np.concatenate([np.maximum.accumulate(own) for own in np.split(stop, firsts[1:])])
    before = np.roll(reached, 1)
    before[firsts] = -np.inf
    ends = np.cumsum(reached - np.maximum(start, before)) - (reached - stop)
    back = np.argsort(order)
    return (ends - (stop - start))[back], ends[back]


def covered_seconds(windows: Spans) -> float:
    return float(on_one_timeline(windows)[1].max()) if len(windows["start"]) else 0.0


def cut_into_parts(windows: Spans, count: int) -> np.ndarray:
    """For each window, which of `count` consecutive parts holds the whole of it.

    Cuts fall on the starts of windows, so windows that do not overlap are all kept.
    """
    start, stop = on_one_timeline(windows)
    edges = np.unique(np.append(start, stop.max()))
    ideal = stop.max() * np.arange(1, count) / count
    cuts = edges[np.abs(edges[:, None] - ideal).round(6).argmin(axis=0)]
    first, last = np.searchsorted(cuts, start + _ROUNDING), np.searchsorted(cuts, stop - _ROUNDING)
    return np.where(first == last, first, STRADDLES)


def shares_signal(windows: pd.DataFrame, chosen: np.ndarray) -> np.ndarray:
    """Which windows draw on a raw sample that one of the `chosen` rows draws on too."""
    return Reach(windows).meets(chosen)


class Reach:
    """The raw signal that each window draws on, for asking the same of many folds."""

    def __init__(self, windows: pd.DataFrame) -> None:
        recording, reach = (
            pd.factorize(np.asarray(windows["recording"]))[0],
            windows["filter_reach"].to_numpy(),
        )
        # NumPy orders complex numbers as pairs: here by recording, and then by time.
        self.start = recording + 1j * (windows["start"].to_numpy() - reach)
        self.stop = recording + 1j * (windows["stop"].to_numpy() + reach)

    def meets(self, chosen: np.ndarray) -> np.ndarray:
        # Those that begin before a window ends, less those that are over before it begins.
        begun = np.searchsorted(np.sort(self.start[chosen]), self.stop, side="left")
        over = np.searchsorted(np.sort(self.stop[chosen]), self.start, side="right")
        return begun > over


def without_trend(values: np.ndarray, times: np.ndarray, degree: int = TREND_DEGREE) -> np.ndarray:
    """What is left of each column once a polynomial in time is taken out."""
    basis = np.vander((times - times.mean()) / (np.ptp(times) or 1), degree + 1)
    left = values - basis @ np.linalg.lstsq(basis, values, rcond=None)[0]
    # Of a series that is all trend only rounding is left, which must not pass for a signal.
    return np.where(np.abs(left) > 1e-9 * np.abs(values).max(axis=0), left, 0.0)
