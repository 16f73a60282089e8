"""Find the samples that a live stream has lost, from its timestamps.

As in io.devices.timeline, samples were lost only where the stream falls behind the clock for good.
A late sample is therefore held until the stream has caught up, or has failed to. A step back of
the timestamps loses nothing.
"""

from collections.abc import Iterator

import numpy as np
from scipy.ndimage import minimum_filter1d

from vigilance.io.devices.timeline import BURST_SECONDS, JUMP_SECONDS

MAX_GAP_SECONDS = 3600  # a longer jump is a clock that was set, and counts as a brief break


class StreamClock:
    """The result does not depend on how the stream is cut into chunks."""

    def __init__(self, sfreq: float, channels: int) -> None:
        self._sfreq, self._memory = sfreq, round(BURST_SECONDS * sfreq)
        self._count = 0
        self._past = np.empty(0)  # the lag of the latest samples that were passed on
        self._held, self._lags = np.empty((channels, 0)), np.empty(0)

    def place(self, signal: np.ndarray, stamps: np.ndarray) -> Iterator[np.ndarray | int]:
        """Pieces of channel × time, and between them the number of samples that are missing."""
        lags = stamps - (self._count + np.arange(len(stamps))) / self._sfreq
        self._count += len(stamps)
        self._held = np.hstack([self._held, signal])
        self._lags = np.r_[self._lags, np.where(np.isfinite(lags), lags, np.nan)]
        while len(self._lags):
            delays = self._lags - self._usual_lags()
            late = np.flatnonzero(delays > JUMP_SECONDS)
            if on_time := late[0] if len(late) else len(delays):
                yield self._release(on_time)
                continue
            delays = self._lags - (self._lags[0] - delays[0])
            held = self._lags + np.arange(len(delays)) / self._sfreq
            passed = held - np.fmin.accumulate(held)  # the first may be a wild one
            settled = np.flatnonzero(~(delays > JUMP_SECONDS) | (passed > BURST_SECONDS))
            if not len(settled):
                return
            if not delays[settled[0]] > JUMP_SECONDS:
                yield self._release(settled[0])
            else:
                lost = delays[: settled[0]].min()
                yield round(lost * self._sfreq) if lost <= MAX_GAP_SECONDS else 1
                self._past = np.empty(0)

    def restart(self) -> Iterator[np.ndarray | int]:
        """The stream has stopped: give up what is held, and forget its clock."""
        if len(self._lags):
            yield 1
            yield self._release(len(self._lags))
        self._past = np.empty(0)

    def _usual_lags(self) -> np.ndarray:
        """For each held sample, the least lag of late. One wild timestamp does not count."""
        lags = np.nan_to_num(np.r_[np.inf, self._past, self._lags], nan=np.inf, posinf=np.inf)
        steady, size = np.maximum(lags[1:], lags[:-1]), self._memory
        least = minimum_filter1d(steady, size, origin=(size - 1) // 2, mode="constant", cval=np.inf)
        return least[len(self._past) :]

    def _release(self, count: int) -> np.ndarray:
        released, self._held = self._held[:, :count], self._held[:, count:]
        self._past = np.r_[self._past, self._lags[:count]][-self._memory :]
        self._lags = self._lags[count:]
        return released
