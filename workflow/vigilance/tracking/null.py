"""The within-person correlation of a time course with performance, and its null.

A correlation is a sum of parts. What varies quickly within a long recording is shifted in a circle,
which keeps both series' autocorrelation. All else (trends, differences between recordings, short
series) is too little to shift, and changes sign for the whole person. See docs/tracking.md.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import ceil, log

import numpy as np
import pandas as pd
from scipy import special

from vigilance.evaluation.design import LEFT_BY_ORDER, Timing
from vigilance.evaluation.permutation import pooled_means, share_reaching
from vigilance.evaluation.timeline import TREND_DEGREE, rows_by, without_trend
from vigilance.names import SIGNIFICANT

# Each held-out value helped to train the others, so every chance agreement is counted twice.
WIDER_IF_FITTED = 2**0.5
LEAST_TO_SHIFT, _LEAST_FOR_TREND, _LEAST_FOR_FENCES = 20, 3, 8
_MOST_SHIFTS = 400
# A shift joins a series' two ends. In simulations that seam left the null up to 6 % too narrow.
_WIDER_FOR_SEAM = 1.1
_NOTHING = 1e-9
_BOTH = ["value", "performance"]


@dataclass(frozen=True)
class Link:
    """One person's correlation: the sum of the first value of each pool."""

    pools: list[np.ndarray]  # the values that each part takes under the null
    points: int
    independent: float  # about how many independent points these are worth

    @property
    def r(self) -> float:
        return float(np.clip(sum(pool[0] for pool in self.pools), -1, 1))


@dataclass(frozen=True)
class Test:
    links: dict[str, Link]  # by person
    p: float
    people_needed: int | None  # given only if these are too few for any result to be significant


def follows(
    pairs: pd.DataFrame, fitted: bool, timing: Timing, rng: np.random.Generator
) -> tuple[Test, Test]:
    """One-sided tests with the trend and without it.

    `pairs` has `subject recording time value performance`. Differences between recordings stay in
    the second test only as far as `timing` tells them from their order.
    """
    pairs = pairs.sort_values(["subject", "recording", "time"], ignore_index=True)
    values, times = pairs[_BOTH].to_numpy(float, copy=True), pairs["time"].to_numpy(float)
    people, left = rows_by(pairs, "subject"), np.zeros(values.shape)
    for rows in people.values():
        values[rows] = np.column_stack([_centred(own) for own in values[rows].T])
    if timing.started or timing.counterbalanced:
        left += _beyond_order(pairs.assign(value=values[:, 0], performance=values[:, 1]), timing)
    shifts: dict[str, list[np.ndarray]] = {}
    for (person, _), rows in rows_by(pairs, "subject", "recording").items():
        if len(rows) >= _LEAST_FOR_TREND:
            degree = min(TREND_DEGREE, (len(rows) - 1) // 2)
            quick = without_trend(values[rows], times[rows], degree)
            left[rows] += quick
            if len(rows) >= LEAST_TO_SHIFT and quick.any(axis=0).all():
                shifts.setdefault(person, []).append(_shifted(quick, times[rows], rng))
    with_trend, without = (
        _test(dict(_links(own, people, shifts)), fitted, rng) for own in (values, left)
    )
    return with_trend, without


def tamed(values: np.ndarray) -> np.ndarray:
    """Outliers are moved to Tukey's fences. Unlike ranks, that leaves a straight trend straight."""
    low, high = np.percentile(values, [25, 75])
    if len(values) < _LEAST_FOR_FENCES or low == high:
        return values
    return values.clip(low - 1.5 * (high - low), high + 1.5 * (high - low))


def _centred(values: np.ndarray) -> np.ndarray:
    """In the person's own SDs; all 0 if nothing but rounding varies."""
    values = tamed(values)
    spread = values.std()
    return (values - values.mean()) / (spread if spread > _NOTHING * abs(values).max() else np.inf)


def _beyond_order(pairs: pd.DataFrame, timing: Timing) -> np.ndarray:
    """Each recording's mean, less what everybody's first, second or later recording shares."""
    means = pairs.groupby(["subject", "recording"], as_index=False)[_BOTH].mean()
    means = means[means["subject"].duplicated(keep=False)]
    started = means["recording"].map(timing.started.get).astype(float).groupby(means["subject"])
    known = started.transform("nunique") == started.transform("size")
    centred = means[_BOTH] - means.groupby("subject")[_BOTH].transform("mean")
    left = centred * float(timing.counterbalanced)
    if known.any():
        size = np.sqrt((centred**2).groupby(means["subject"]).transform("mean"))
        unit = (centred / size.where(size > _NOTHING, np.inf))[known]
        places = [started.transform("size")[known], started.rank()[known]]
        rest = unit - unit.groupby(places).transform("mean")
        varied = (rest**2).sum()["performance"] >= LEFT_BY_ORDER * (unit**2).sum()["performance"]
        left.loc[known] = rest * size[known] * float(varied)
    by_recording = left.set_axis(pd.MultiIndex.from_frame(means[["subject", "recording"]]))
    rows = pd.MultiIndex.from_frame(pairs[["subject", "recording"]])
    return by_recording.reindex(rows, fill_value=0.0).to_numpy(float)


def _shifted(quick: np.ndarray, times: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """The sum of products at each circular shift; the first is no shift."""
    course, performance = quick.T
    steps = np.append(0, 1 + rng.permutation(len(times) - 1)[: _MOST_SHIFTS - 1])
    # A shifted series has a trend again, which the real one was not allowed.
    moved = without_trend(performance[np.arange(len(times))[:, None] - steps], times)
    sizes = np.linalg.norm(moved, axis=0)
    products = course @ moved * sizes[0] / np.maximum(sizes, _NOTHING)
    return products * np.where(steps, _WIDER_FOR_SEAM, 1)


def _links(
    values: np.ndarray,
    people: dict[str, np.ndarray],
    shifts: dict[str, list[np.ndarray]],
) -> Iterator[tuple[str, Link]]:
    """Of those in whom both series vary."""
    for person, rows in people.items():
        course, performance = values[rows].T
        sizes = np.linalg.norm(values[rows], axis=0)
        if sizes.min() < _NOTHING**0.5:
            continue
        pools = [own / sizes.prod() for own in shifts.get(person, [])]
        rest = course @ performance / sizes.prod() - sum(pool[0] for pool in pools)
        independent = len(rows) - 1.0
        if pools:
            independent = min(independent, 1 / (rest**2 + sum(map(np.var, pools))))
        if abs(rest) > _NOTHING or not pools:
            pools.append(np.array([rest, -rest]))
        yield person, Link(pools, len(rows), independent)


def _test(links: dict[str, Link], fitted: bool, rng: np.random.Generator) -> Test:
    if not links:
        return Test(links, np.nan, None)
    pools = [pool for link in links.values() for pool in link.pools]
    null, wider = pooled_means(pools, rng), WIDER_IF_FITTED if fitted else 1
    p = share_reaching(null, null[0])
    allowed = max(p, float(special.ndtr(special.ndtri(p) / wider))) if fitted else p
    return Test(links, allowed, _people_needed(pools, len(links), wider))


def _people_needed(pools: Sequence[np.ndarray], people: int, wider: float) -> int | None:
    level = special.ndtr(special.ndtri(SIGNIFICANT) * wider)
    each = sum(log(len(pool)) for pool in pools) / people
    needed = ceil(-log(level) / each - _NOTHING)
    return needed if needed > people else None
