"""The samples that a live stream itself reports as lost, by a filler flag or its counter.

As in a file, a loss of a few milliseconds is bridged. So filler is held until it ends or is too
long for that.
"""

import numpy as np

from vigilance.io.devices.assemble import BRIDGED_SECONDS
from vigilance.io.devices.screening import flagged
from vigilance.io.devices.timeline import lost_by_counter
from vigilance.io.gaps import runs
from vigilance.live.layout import Layout

_REMEMBERED = 1100  # numbers of the counter: a whole cycle of a headset's
_LONGEST_SKIP_SECONDS = 2  # the timestamps show what is longer


class Losses:
    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._numbers = np.empty(0)
        self._held, self._stamps = np.empty((len(layout.names), 0)), np.empty(0)
        self._in_gap = False

    def mark(self, samples: np.ndarray, stamps: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """From the stream's time × column to channel × time in µV with NaN, and its timestamps."""
        layout = self._layout
        signal = layout.signal(samples)
        if not layout.flags and layout.counter is None:
            return signal, stamps
        filler = np.zeros(len(stamps), bool)
        for column, label in layout.flags:
            filler |= flagged(label, samples[:, column])
        # A sample stands in for those that the counter skipped before it.
        copies = self._skipped(samples) + 1
        rows = np.repeat(np.arange(len(stamps)), copies)
        early = np.cumsum(copies)[rows] - 1 - np.arange(len(rows))
        return self._release(
            np.hstack([self._held, signal[:, rows]]),
            np.r_[self._stamps, stamps[rows] - early / layout.sfreq],
            np.r_[np.ones(len(self._stamps), bool), filler[rows] | (early > 0)],
        )

    def _skipped(self, samples: np.ndarray) -> np.ndarray:
        if self._layout.counter is None:
            return np.zeros(len(samples), int)
        self._numbers = np.r_[self._numbers[-_REMEMBERED:], samples[:, self._layout.counter]]
        with np.errstate(all="ignore"):
            lost = lost_by_counter(self._numbers)[-len(samples) :]
        return np.where(lost <= _LONGEST_SKIP_SECONDS * self._layout.sfreq, lost, 0).astype(int)

    def _release(
        self, signal: np.ndarray, stamps: np.ndarray, filler: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        settled, was_in_gap, self._in_gap = len(stamps), self._in_gap, False
        for start, stop in runs(filler):
            if (stop - start) / self._layout.sfreq > BRIDGED_SECONDS or (was_in_gap and not start):
                signal[:, start:stop] = np.nan
                self._in_gap = stop == len(stamps)
            elif stop == len(stamps):
                settled = start
        self._held, self._stamps = signal[:, settled:], stamps[settled:]
        return signal[:, :settled], stamps[:settled]
