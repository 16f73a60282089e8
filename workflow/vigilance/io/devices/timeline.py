"""Where each row of a file lies in time: the rate, and the samples that were lost.

Wireless headsets deliver samples in bursts, and most recorders stamp them on arrival. So a long
step between two timestamps is no gap if the rows after it catch up. Samples were lost only where
the rows fall behind the clock for good.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import median_filter, minimum_filter1d, uniform_filter1d

from vigilance.io.devices.counters import skips_of
from vigilance.io.devices.timestamps import unwrap_clock

JUMP_SECONDS = 0.25  # a lasting delay of this much is a gap, however jittery the clock
BURST_SECONDS = 2.0  # no regular burst is longer
CATCH_UP_SECONDS = 10.0
STRAY_ROWS = 32  # more in a row are no damage, but a clock that was set
RATE_TOLERANCE = 0.02  # a headset's clock can be 1 % off its nominal rate
COMMON_RATES = (100, 125, 128, 160, 200, 220, 250, 256, 300, 500, 512, 1000, 1024, 2000, 2048)


@dataclass(frozen=True)
class Clock:
    rate: float  # as measured
    doubt: float  # the share by which jitter may have moved it
    delays: np.ndarray  # the seconds that are missing before each row
    restarts: np.ndarray  # the rows at which the clock steps back

    def agrees_with(self, sfreq: float) -> bool:
        return abs(self.rate / sfreq - 1) <= RATE_TOLERANCE + self.doubt

    def nominal_rate(self, candidates: Sequence[float]) -> float:
        """The nearest candidate if it agrees, else a common rate that is close, else the fit."""
        stated = min(candidates, key=lambda rate: abs(rate - self.rate), default=None)
        if stated and self.agrees_with(stated):
            return float(stated)
        common = min(COMMON_RATES, key=lambda rate: abs(rate - self.rate))
        close = abs(self.rate / common - 1) <= RATE_TOLERANCE / 4 + self.doubt
        return float(common if close else f"{self.rate:.4g}")


def lost_by_counter(counter: np.ndarray) -> np.ndarray:
    """Samples missing before each row. None if the counter is not regular."""
    return skips_of(counter).lost


def stray_times(times: np.ndarray) -> np.ndarray:
    """The few rows whose time lies outside those of the rows before and after them."""
    stray, rows = np.zeros(len(times), bool), np.flatnonzero(np.isfinite(times))
    times, most = times[rows], min(STRAY_ROWS, len(rows) // 8)
    steps = np.diff(times)
    sizes = np.diff(np.flatnonzero(np.r_[True, np.abs(steps) > JUMP_SECONDS, True]))
    if not most or sizes.min() > most:
        return stray
    sizes = np.repeat(sizes, sizes)  # of the stretch without a jump that each row is in
    usual = median_filter(times, 2 * most + 1, mode="mirror")
    # A whole packet may lie a long pause before or after all the rest, but no single row does.
    reach = np.where(sizes == 1, BURST_SECONDS + 2 * most * abs(np.median(steps)), 3600)
    edge = most + 1
    before = np.r_[usual[edge : 2 * edge] - reach[:edge], usual[:-edge]]
    after = np.r_[usual[edge:], usual[-2 * edge : -edge] + reach[-edge:]]
    outside = np.maximum(np.minimum(before, after) - times, times - np.maximum(before, after))
    wild = (sizes <= most) & (outside > np.where(before <= after, JUMP_SECONDS, BURST_SECONDS))
    close = np.abs(times[2:] - times[:-2]) < JUMP_SECONDS
    wild[1:-1] |= (sizes[1:-1] == 1) & close & ~wild[2:] & ~wild[:-2]
    stray[rows] = wild
    return stray


def mend_times(times: np.ndarray) -> np.ndarray | None:
    """Seconds with the missing and the stray ones filled in; None if too few are left."""
    rows = np.flatnonzero((np.abs(times) < 1e12) & ~stray_times(times))
    if len(rows) < 2:
        return None
    good = unwrap_clock(times[rows])
    return good if len(rows) == len(times) else np.interp(np.arange(len(times)), rows, good)


def fit_clock(times: np.ndarray, counted: np.ndarray) -> Clock | None:
    """`counted` is what a counter already showed as lost. None if the times do not advance."""
    times = times - times[0]
    index = np.arange(len(times)) + np.cumsum(counted)
    restarts = np.flatnonzero(np.diff(times) < -JUMP_SECONDS) + 1
    step = _rough_step(times, index)
    for _ in range(2):  # a better rate shows smaller gaps, and leaving those out betters the rate
        if not step > 1e-7:
            return None
        step, span = _fitted_step(times, index, restarts, step)
    if not step > 1e-7:
        return None
    lag = times - index * step
    jitter = _jitter(lag, step)
    delays = [_lasting_delays(part, step, jitter) for part in np.split(lag, restarts)]
    doubt = min(jitter / (span * step), 0.5)
    return Clock(1 / step, doubt, np.concatenate(delays), restarts)


def is_a_few_bursts(times: np.ndarray) -> bool:
    """Whether the timestamps are too brief and uneven to say anything about the rate."""
    return bool(np.ptp(times) < BURST_SECONDS and np.diff(times).std() > np.diff(times).mean())


def positions_at(moments: np.ndarray, times: np.ndarray, positions: np.ndarray) -> np.ndarray:
    """Moments on the file's clock as sample positions, with the rows' jitter averaged out."""
    step = np.ptp(times) / positions[-1]
    lag = times - times[0] - positions * step
    smooth = times - lag + uniform_filter1d(lag, min(len(lag), 1001), mode="nearest")
    return np.interp(moments, np.maximum.accumulate(smooth), positions)


def _rough_step(times: np.ndarray, index: np.ndarray) -> float:
    """The median over blocks, each long enough to hold whole bursts and most free of gaps."""
    block = int(np.clip(len(times) // 8, 1, 256))
    median = np.median(np.diff(times[::block]) / np.diff(index[::block]))
    steps = np.diff(times)
    mean = steps[np.abs(steps) <= BURST_SECONDS].sum() / (index[-1] - index[0])
    return float(median if median > mean / 3 else mean)  # in a short file, bursts outlast blocks


def _jitter(lag: np.ndarray, step: float) -> float:
    """How far the lag typically swings within a second."""
    length = int(np.clip(1 / step, 2, max(len(lag) // 4, 2)))
    return float(np.median(np.ptp(lag[: len(lag) // length * length].reshape(-1, length), axis=1)))


def _smallest_gap(step: float, jitter: float) -> float:
    return 0.75 * step + min(1.5 * jitter, JUMP_SECONDS)


def _floor(lag: np.ndarray, rows: float) -> np.ndarray:
    """The least lag from each row to so many rows ahead."""
    ahead = int(np.clip(rows, 1, len(lag)))
    return minimum_filter1d(lag, ahead, origin=-(ahead // 2), mode="nearest")


def _fitted_step(
    times: np.ndarray, index: np.ndarray, restarts: np.ndarray, step: float
) -> tuple[float, int]:
    """The common slope of lines through the unbroken stretches, and the longest one's rows."""
    lag = times - index * step
    jitter = _jitter(lag, step)
    floor = np.concatenate([_floor(part, BURST_SECONDS / step) for part in np.split(lag, restarts)])
    breaks = np.diff(floor, prepend=floor[0]) > _smallest_gap(step, jitter)
    breaks[restarts] = True
    on_time = lag - floor <= 3 * jitter + step  # rows that catch up after a stall would tilt it
    stretch = np.cumsum(breaks)[on_time]
    sizes = np.bincount(stretch)
    x, y = (
        values - (np.bincount(stretch, values) / sizes.clip(1))[stretch]
        for values in (index[on_time], times[on_time])
    )
    return (float(x @ y / (x @ x)) if x.any() else step), int(sizes.max())


def _lasting_delays(lag: np.ndarray, step: float, jitter: float) -> np.ndarray:
    """The seconds by which each row falls behind for good, or 0."""
    smallest, second = _smallest_gap(step, jitter), int(np.clip(1 / step, 1, len(lag)))
    floor = _floor(lag, CATCH_UP_SECONDS / step)
    rises = np.diff(floor, prepend=floor[0])
    rises[-second:][rises[-second:] < 2 * jitter] = 0  # the last burst has not caught up
    # A failing link loses packet after packet, each too short to stand out from the jitter.
    small = np.where((rises > max(0.75 * step, smallest / 4)) & (rises <= smallest), rises, 0)
    piling_up = uniform_filter1d(small, second, mode="constant") * second > 3 * smallest

    delays, previous = np.zeros(len(lag)), 0
    for row in np.flatnonzero((rises > smallest) | (piling_up & (small > 0))).tolist():
        delays[row] = floor[row] - floor[max(previous, row - second)]
        previous = row
    return delays
