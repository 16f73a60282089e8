"""The spectrogram and the usual indices, on one grid of steps. They describe, and prove nothing."""

from dataclasses import dataclass
from math import ceil

import mne
import numpy as np
import pandas as pd

from vigilance.signals.blinks import detect_blinks
from vigilance.signals.spectra import periodogram

WINDOW_SECONDS = 2  # one is centred on each second
MAX_HZ = 40
BANDS = {"theta": (4, 8), "alpha": (8, 13), "beta": (13, 30)}  # without the upper edge
BLINK_SECONDS = 60  # rate and duration are of this much signal around each step
MAX_STEPS = 5760  # 8 hours in steps of 5 s; this bounds a page's size
_BLINK_SFREQ = 128  # the detector looks below 10 Hz, and its cost goes by the samples
_SAMPLES_AT_ONCE = 250_000


@dataclass(frozen=True)
class Grid:
    """Steps of whole seconds from the first sample. The last may be shorter."""

    duration: float

    @property
    def seconds(self) -> int:
        return max(ceil(self.duration), 1)

    @property
    def step(self) -> int:
        return ceil(self.seconds / MAX_STEPS)

    @property
    def starts(self) -> np.ndarray:
        return np.arange(0, self.seconds, self.step)

    @property
    def stops(self) -> np.ndarray:
        return np.minimum(self.starts + self.step, self.duration)

    def of_seconds(self, values: np.ndarray) -> np.ndarray:
        """Each step's mean over those of its seconds that have a value."""
        known = np.isfinite(values)
        sums = np.add.reduceat(np.where(known, values, 0), self.starts)
        return quotient(sums, np.add.reduceat(known, self.starts, dtype=int))

    def of_points(self, times: np.ndarray, values: np.ndarray) -> np.ndarray:
        """Each step's mean of the values whose time lies in it."""
        known = np.isfinite(values) & (times >= 0) & (times <= self.seconds)
        count = len(self.starts)
        steps = np.minimum(times[known] // self.step, count - 1).astype(int)
        sums = np.bincount(steps, values[known], count)
        return quotient(sums, np.bincount(steps, minlength=count))


def quotient(above: np.ndarray, below: np.ndarray) -> np.ndarray:
    return above / np.where(below > 0, below, np.nan)


def spectral_indices(
    raw: mne.io.BaseRaw, channels: list[str], usable: np.ndarray, grid: Grid
) -> tuple[np.ndarray, dict[str, np.ndarray]]:
    """The density as step × frequency in µV²/Hz, and each band's power in µV² with their `ratio`.

    Both are medians over the channels, so that one channel's artefact does not decide them. The
    frequencies go from 0 in steps of 1 / WINDOW_SECONDS.
    """
    sfreq = raw.info["sfreq"]
    length = round(WINDOW_SECONDS * sfreq)
    frequencies = np.arange(min(MAX_HZ * WINDOW_SECONDS, length // 2) + 1) / WINDOW_SECONDS
    inside = np.array([(frequencies >= low) & (frequencies < high) for low, high in BANDS.values()])
    density = np.full((grid.seconds, len(frequencies)), np.nan, np.float32)
    power = np.full((grid.seconds, len(BANDS)), np.nan)
    firsts, whole = _windows(usable, sfreq, length, grid.seconds)
    picks = [raw.ch_names.index(name) for name in channels]
    at_once = max(_SAMPLES_AT_ONCE // max(length * len(picks), 1), 1)
    for begin in range(0, grid.seconds if picks else 0, at_once):
        if len(seconds := begin + np.flatnonzero(whole[begin : begin + at_once])):
            each = _densities(raw, picks, firsts[seconds], length)[..., : len(frequencies)]
            density[seconds] = _median(each)
            power[seconds] = _median(each @ inside.T) * sfreq / length
    power[:, [high > sfreq / 2 for _, high in BANDS.values()]] = np.nan
    bands = dict(zip(BANDS, grid.of_seconds(power).T, strict=True))
    bands["ratio"] = quotient(bands["theta"] + bands["alpha"], bands["beta"])
    return grid.of_seconds(density), bands


def _windows(
    usable: np.ndarray, sfreq: float, length: int, seconds: int
) -> tuple[np.ndarray, np.ndarray]:
    """Each second's window by its first sample, and whether all of it is usable."""
    centred = np.round((np.arange(seconds) + 0.5) * sfreq - length / 2).astype(int)
    firsts = np.clip(centred, 0, max(len(usable) - length, 0))
    lost = np.flatnonzero(~usable)
    untouched = np.searchsorted(lost, firsts) == np.searchsorted(lost, firsts + length)
    return firsts, untouched & (2 <= length <= len(usable))


def _densities(
    raw: mne.io.BaseRaw, picks: list[int], firsts: np.ndarray, length: int
) -> np.ndarray:
    """Channel × window × frequency."""
    piece = raw.get_data(picks, int(firsts[0]), int(firsts[-1]) + length) * 1e6
    windows = np.lib.stride_tricks.sliding_window_view(piece, length, axis=1)[:, firsts - firsts[0]]
    return periodogram(windows, raw.info["sfreq"], "hann", up_to=MAX_HZ + 1)[1]


def _median(by_channel: np.ndarray) -> np.ndarray:
    """Several times as quick as np.median on so few values."""
    ranked, count = np.sort(by_channel, axis=0), len(by_channel)
    return (ranked[(count - 1) // 2] + ranked[count // 2]) / 2


def find_blinks(raw: mne.io.BaseRaw, channel: str, usable: np.ndarray) -> pd.DataFrame:
    sfreq = raw.info["sfreq"]
    signal = np.where(usable, raw.get_data([raw.ch_names.index(channel)])[0], np.nan)
    joined = max(int(sfreq // _BLINK_SFREQ), 1)
    signal = signal[: len(signal) // joined * joined].reshape(-1, joined).mean(axis=1)
    return detect_blinks(signal * 1e6, sfreq / joined)


def usable_seconds(usable: np.ndarray, sfreq: float, grid: Grid) -> np.ndarray:
    """How much of each second has usable signal."""
    edges = np.minimum(np.round(np.arange(grid.seconds + 1) * sfreq), len(usable))
    return (np.diff(edges) - np.diff(np.searchsorted(np.flatnonzero(~usable), edges))) / sfreq


def blink_indices(blinks: pd.DataFrame, recorded: np.ndarray, grid: Grid) -> dict[str, np.ndarray]:
    """Blinks per minute of usable signal, and their mean duration in seconds.

    `recorded` is from `usable_seconds`. A step has no value without signal of its own, or if most
    of the minute around it is lost.
    """
    middles = grid.starts + grid.step // 2
    firsts = np.clip(middles - BLINK_SECONDS // 2, 0, grid.seconds)
    lasts = np.clip(middles + BLINK_SECONDS // 2, 0, grid.seconds)

    def around(by_second: np.ndarray) -> np.ndarray:
        total = np.concatenate([[0], np.cumsum(by_second)])
        return total[lasts] - total[firsts]

    second = blinks["peak"].to_numpy(float).astype(int)
    count = around(np.bincount(second, minlength=grid.seconds))
    closed = around(np.bincount(second, blinks["duration"].to_numpy(float), grid.seconds))
    known = (around(recorded) >= (lasts - firsts) / 2) & (grid.of_seconds(recorded) > 0)
    return {
        "blink_rate": np.where(known, 60 * quotient(count, around(recorded)), np.nan),
        "blink_duration": np.where(known, quotient(closed, count), np.nan),
    }
