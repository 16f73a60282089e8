"""Cut a stream into the workflow's windows, and have each judged.

Only the count of samples is used, never a clock, so chunk sizes and speed change nothing. As in
the workflow, no window spans a gap and windows start anew after one. Until then, each window that
is due is `no_signal`.
"""

from dataclasses import dataclass

import numpy as np

from vigilance.errors import listing
from vigilance.live import quality
from vigilance.live.judge import NO_SIGNAL, Judge, Verdict
from vigilance.live.layout import Layout
from vigilance.preprocessing.gaps import FROZEN_SECONDS

RECENT_SECONDS = 2
AFTER_BREAK = "The signal was interrupted. Waiting for a whole window."


@dataclass(frozen=True)
class Decision(Verdict):
    start: float = 0.0  # in seconds from the first sample
    time: float = 0.0  # the window's end


class Engine:
    def __init__(self, judge: Judge, layout: Layout) -> None:
        self.judge, self.layout = judge, layout
        self.position = 0  # the samples seen
        self.frozen: tuple[int, int] | None = None  # the samples that began the latest standstill
        self._rows, self._eeg = layout.rows(judge.channels), layout.rows(layout.eeg)
        self._first, self._due = 0, judge.length  # the next window's start, and the next row
        self._kept = max(judge.length, round(RECENT_SECONDS * layout.sfreq))
        self._buffer, self._filled = np.empty((len(layout.names), 2 * self._kept)), 0
        self._previous, self._still = np.full((len(self._eeg), 1), np.nan), 0

    @property
    def interrupted(self) -> bool:
        """Whether the window that is due can no longer be whole."""
        return self._first + self.judge.length > self._due

    @property
    def seconds_to_baseline(self) -> float:
        """Until the baseline, or the first window, is complete if the signal holds."""
        windows = max(self.judge.windows_to_go - 1, 0)
        end = self._first + self.judge.length + windows * self.judge.hop
        return (end - self.position) / self.layout.sfreq

    @property
    def next_decision(self) -> int:
        """The position before which there is none."""
        return min(self._first + self.judge.length, self._due)

    def start_anew(self) -> None:
        """Give up the window that has begun, so that none spans this moment."""
        self._first, self._due = self.position, self.position + self.judge.length

    def push(self, signal: np.ndarray) -> list[Decision]:
        """`signal` is channel × time in µV, with NaN for what is missing."""
        decisions = []
        while signal.shape[1]:
            count = self.next_decision - self.position
            piece, signal = signal[:, :count], signal[:, count:]
            self._take(piece)
            if self.position == self._first + self.judge.length:
                decisions.append(self._decided(self._verdict()))
                self._first += self.judge.hop
            elif self.position == self._due:
                decisions.append(self._decided(Verdict(NO_SIGNAL, reason=AFTER_BREAK)))
        return decisions

    def recent(self) -> np.ndarray:
        return self._latest(min(round(RECENT_SECONDS * self.layout.sfreq), self.position))

    def conditions(self, signal: np.ndarray, names: list[str]) -> dict[str, str]:
        limits = self.judge.settings["preprocess"]["bad_channels"]
        found = quality.conditions(signal[self.layout.rows(names)], self.layout.sfreq, limits)
        return {
            name: quality.MARKED if own == quality.GOOD and name in self.layout.bad else own
            for name, own in zip(names, found, strict=True)
        }

    def _take(self, piece: np.ndarray) -> None:
        broken = np.flatnonzero(np.isnan(piece[self._rows]).any(axis=0) | self._frozen(piece))
        if len(broken):
            self._first = self.position + int(broken[-1]) + 1
        count = piece.shape[1]
        if self._filled + count > self._buffer.shape[1]:
            self._buffer[:, : self._kept] = self._latest(self._kept)
            self._filled = self._kept
        self._buffer[:, self._filled : self._filled + count] = piece
        self._filled += count
        self.position += count

    def _frozen(self, piece: np.ndarray) -> np.ndarray:
        """The samples by which every EEG channel has stood still for long enough to be a gap."""
        eeg = np.hstack([self._previous, piece[self._eeg]])
        numbers = np.arange(1, eeg.shape[1])
        moved = (eeg[:, 1:] != eeg[:, :-1]).any(axis=0)
        still = numbers - np.maximum.accumulate(np.where(moved, numbers, -self._still))
        self._previous, self._still = eeg[:, -1:], int(still[-1])
        frozen = still >= FROZEN_SECONDS * self.layout.sfreq
        if frozen.any():
            first = int(frozen.argmax())
            self.frozen = (self.position + first + 1 - int(still[first]), self.position + first + 1)
        return frozen

    def _latest(self, count: int) -> np.ndarray:
        return self._buffer[:, self._filled - count : self._filled]

    def _verdict(self) -> Verdict:
        signal = self._latest(self.judge.length)
        window = signal[self._rows]
        if reason := faults(self.conditions(signal, self.judge.channels)) or self._rejected(window):
            return Verdict(NO_SIGNAL, reason=reason)
        return self.judge.judge(window, self._first)

    def _rejected(self, window: np.ndarray) -> str:
        """As the model's training did, if it rejected epochs."""
        epochs = self.judge.settings["epochs"]
        if limit := epochs["reject_uv"]:
            starts = np.arange(0, window.shape[1], round(epochs["length"] * self.layout.sfreq))
            top, bottom = (f.reduceat(window, starts, axis=1) for f in (np.maximum, np.minimum))
            if (top - bottom).max() > limit:
                return f"The signal was above {limit:g} µV peak to peak."
        return ""

    def _decided(self, verdict: Verdict) -> Decision:
        self._due = self.position + self.judge.hop
        start, stop = self.position - self.judge.length, self.position
        sfreq = self.layout.sfreq
        return Decision(**vars(verdict), start=start / sfreq, time=stop / sfreq)


def faults(conditions: dict[str, str]) -> str:
    """A sentence on the channels that are not good, if there are any."""
    bad = [f"{name} is {own}" for name, own in conditions.items() if own != quality.GOOD]
    return f"{listing(bad, 4)}." if bad else ""
