"""A headset's stream as one unbroken timeline, in which what was lost is NaN."""

import threading
import time
from collections.abc import Callable, Iterable, Iterator
from typing import Protocol

import numpy as np
from mne_lsl.lsl import StreamInlet

from vigilance.errors import InputError
from vigilance.io.devices.reading import ReadOptions
from vigilance.live import lsl
from vigilance.live.clock import StreamClock
from vigilance.live.layout import Layout, in_doubt, layout_of
from vigilance.live.losses import Losses

PULL_SECONDS = 0.01  # the most that a sample waits in the inlet
PULL_SAMPLES = 4096
SILENT_SECONDS = 2.5  # EmotivPRO's largest chunks are 2 s apart
_SILENT_PULLS = 20  # so that a pause of our own process is not taken for the stream's
_RATE_SECONDS, _RATE_TOLERANCE = 20, 0.1


class Source(Protocol):
    layout: Layout
    ended: bool

    def pull(self) -> Iterator[np.ndarray]:
        """What has arrived, as channel × time in µV. It never waits for long."""

    def close(self) -> None: ...


class LiveSource:
    ended = False

    def __init__(
        self,
        stream: lsl.Found,
        options: ReadOptions,
        warn: Callable[[str], None],
        others: Iterable[lsl.Found] = (),
    ) -> None:
        """A lost stream is never replaced by one of the `others`, which were there beside it."""
        self._inlet: StreamInlet | None
        self._inlet, info = lsl.open_inlet(stream)
        self._early = self._first_samples(options.sfreq or info.sfreq) if in_doubt(info) else None
        self._first = self._early[0] if self._early else None
        self.layout = layout_of(info, options, warn, self._first)
        self._losses = Losses(self.layout)
        self._options, self._warn, self._stream = options, warn, stream
        self._strangers = [other for other in others if other is not stream]
        self._clock = StreamClock(self.layout.sfreq, len(self.layout.names))
        self._heard, self._empty_pulls, self._counted_lost = time.monotonic(), 0, 0
        self._first_stamp, self._since_first = np.nan, 0
        self._seeker: _Seeker | None = None

    def skip_to_now(self) -> None:
        if self._inlet:
            self._inlet.flush()
        self._early, self._losses = None, Losses(self.layout)
        self._heard = time.monotonic()

    def pull(self) -> Iterator[np.ndarray]:
        samples, stamps = self._take()
        if len(stamps):
            self._stop_seeking()
            self._heard, self._empty_pulls, self._counted_lost = time.monotonic(), 0, 0
            self._check_rate(stamps)
            yield from self._filled(self._clock.place(*self._losses.mark(samples, stamps)))
            return
        self._empty_pulls += 1
        silent = time.monotonic() - self._heard
        if self._inlet and (silent < SILENT_SECONDS or self._empty_pulls < _SILENT_PULLS):
            return
        if self._seeker is None:
            self._seeker, self._first_stamp = _Seeker(self._reopen), np.nan
            self._losses = Losses(self.layout)
        lost = int(silent * self.layout.sfreq) + 1 - self._counted_lost
        self._counted_lost += lost
        yield from self._filled([*self._clock.restart(), lost])
        if self._seeker.inlet:
            self._inlet = self._seeker.inlet

    def close(self) -> None:
        self._stop_seeking()
        self._inlet = None

    def _first_samples(self, sfreq: float) -> tuple[np.ndarray, np.ndarray] | None:
        """About a second of them, if they come in time."""
        assert self._inlet
        try:
            samples, stamps = self._inlet.pull_chunk(
                SILENT_SECONDS, int(np.clip(sfreq, 64, PULL_SAMPLES))
            )
        except RuntimeError:
            return None
        return (np.array(samples), np.array(stamps)) if len(stamps) else None

    def _take(self) -> tuple[np.ndarray, np.ndarray]:
        if early := self._early:
            self._early = None
            return early
        if self._inlet:
            try:
                samples, stamps = self._inlet.pull_chunk(PULL_SECONDS, PULL_SAMPLES)
                return np.asarray(samples), stamps
            except RuntimeError:  # the outlet has gone
                self.close()
        time.sleep(5 * PULL_SECONDS)
        return np.empty(0), np.empty(0)

    def _filled(self, pieces: Iterable[np.ndarray | int]) -> Iterator[np.ndarray]:
        for piece in pieces:
            if isinstance(piece, np.ndarray):
                yield piece
            else:
                for done in range(0, piece, PULL_SAMPLES):
                    yield self.layout.missing(min(piece - done, PULL_SAMPLES))

    def _check_rate(self, stamps: np.ndarray) -> None:
        if np.isnan(self._first_stamp):
            self._first_stamp, self._since_first = stamps[0], 0
        self._since_first += len(stamps)
        if (seconds := stamps[-1] - self._first_stamp) >= _RATE_SECONDS:
            if abs(self._since_first / seconds / self.layout.sfreq - 1) > _RATE_TOLERANCE:
                self._warn(
                    f"{self.layout.where} should have {self.layout.sfreq:g} samples a second, and "
                    "by its timestamps it does not. If the link is sound, give its true rate "
                    "with --sfreq."
                )
            self._first_stamp = np.nan

    def _stop_seeking(self) -> None:
        if self._seeker:
            self._seeker.stopped.set()
            self._seeker = None

    def _reopen(self) -> StreamInlet | None:
        if (found := lsl.successor(self._stream, lsl.search(), self._strangers)) is None:
            return None
        try:
            inlet, info = lsl.open_inlet(found)
            fits = layout_of(info, self._options, lambda _: None, self._first) == self.layout
        except InputError:
            return None
        if not fits:
            self._warn(
                f"{self.layout.where} is back with other channels, units or another rate, and is "
                "not used. Restore them, or start the monitor again."
            )
            return None
        if found.source_id != self._stream.source_id:
            self._warn(
                f"{self.layout.where} is back from another source, {info.source_id}. If that is "
                "another person, start the monitor again."
            )
        return inlet


class _Seeker:
    """Looks for the stream in the background, until it has an inlet with samples in it."""

    def __init__(self, reopen: Callable[[], StreamInlet | None]) -> None:
        self.inlet: StreamInlet | None = None
        self.stopped = threading.Event()
        threading.Thread(target=self._seek, args=(reopen,), daemon=True).start()

    def _seek(self, reopen: Callable[[], StreamInlet | None]) -> None:
        while not self.stopped.is_set():
            inlet, deadline = reopen(), time.monotonic() + SILENT_SECONDS
            while inlet and time.monotonic() < deadline and not self.stopped.wait(PULL_SECONDS):
                if inlet.samples_available:
                    self.inlet = inlet
                    return
