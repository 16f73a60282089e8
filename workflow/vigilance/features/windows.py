"""From epochs to feature windows, and from feature files to one table of windows.

Epochs that follow each other without a break form a stretch. Windows are cut within a stretch, so
none spans a gap, a rejected epoch or a change of state.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr
from numpy.lib.stride_tricks import sliding_window_view

from vigilance.errors import InputError, listing

# What every window knows about where it came from.
IDENTITY = ("recording", "subject", "session", "task", "run", "filter_reach")


@dataclass(frozen=True)
class Stretch:
    state: str
    first_sample: int
    signal: np.ndarray  # channel × time, in µV

    def windows(self, length: int, step: int) -> np.ndarray:
        """A view of shape window × channel × time."""
        if self.signal.shape[1] < length:
            return np.empty((0, len(self.signal), length))
        return sliding_window_view(self.signal, length, axis=1)[:, ::step].swapaxes(0, 1)


def stretches(epochs: xr.Dataset) -> Iterator[Stretch]:
    _, firsts, counts = np.unique(epochs["stretch"], return_index=True, return_counts=True)
    for first, count in zip(firsts, counts, strict=True):
        signal = np.concatenate(epochs["eeg"].values[first : first + count], axis=1)
        yield Stretch(str(epochs["state"].values[first]), int(epochs["sample"][first]), signal)


def feature_set(
    epochs: xr.Dataset, variables: dict, states: Sequence[str], firsts: Sequence[int], length: int
) -> xr.Dataset:
    """`firsts` and `length` are in samples, and cover every sample that a window's values use."""
    sfreq, first = epochs.attrs["sfreq"], np.asarray(firsts, int)
    coords = {
        "state": ("window", np.asarray(states, str)),
        "start": ("window", first / sfreq, {"units": "s"}),
        "stop": ("window", (first + length) / sfreq, {"units": "s"}),
    }
    return xr.Dataset(variables, coords, dict(epochs.attrs))


def check_below_nyquist(frequency: float, epochs: xr.Dataset, setting: str) -> None:
    if frequency > epochs.attrs["sfreq"] / 2:
        raise InputError(
            f"{epochs.attrs['recording']}: at {epochs.attrs['sfreq']:g} Hz it holds nothing at "
            f"{frequency:g} Hz. Lower `{setting}`."
        )


def pool(features: Iterable[xr.Dataset]) -> xr.Dataset:
    """The windows of several recordings in one data set, each labelled with its origin."""
    parts: list[xr.Dataset] = []
    for part in features:
        if parts and "channel" in part.dims:
            part = _in_order_of(parts[0], part)
        origin = {
            key: ("window", np.full(part.sizes["window"], part.attrs[key])) for key in IDENTITY
        }
        parts.append(part.assign_coords(origin))
    return xr.concat(parts, "window", join="exact", combine_attrs="drop_conflicts")


def window_table(pooled: xr.Dataset) -> pd.DataFrame:
    """One row for each window: its origin, state, start and stop."""
    return pd.DataFrame({key: pooled[key].values for key in (*IDENTITY, "state", "start", "stop")})


def _in_order_of(first: xr.Dataset, part: xr.Dataset) -> xr.Dataset:
    differing = set(first["channel"].values) ^ set(part["channel"].values)
    if differing:
        raise InputError(
            f"{first.attrs['recording']} and {part.attrs['recording']}: only one of them has "
            f"{listing(sorted(differing))}. List those that all recordings have in `channels`."
        )
    return part.sel(channel=first["channel"].values)


def without_windows(pooled: xr.Dataset, recordings: Sequence[str]) -> dict[str, str]:
    """The recordings that gave no window, with the reason, for left_out.tsv."""
    used = set(pooled["recording"].values)
    reason = "no unbroken stretch of one state is as long as a window"
    return {name: reason for name in recordings if name not in used}
