"""From epochs to feature windows, and from feature files to one table of windows.

Epochs that follow each other without a break form a stretch. Windows are cut within a stretch, so
none spans a gap, a rejected epoch or a change of state.
"""

import json
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr
from numpy.lib.stride_tricks import sliding_window_view

from vigilance import left_out
from vigilance.errors import InputError, listing
from vigilance.io import store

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
    matching, lacking = _with_usual_channels(list(features))
    parts = []
    for part in matching:
        origin = {
            key: ("window", np.full(part.sizes["window"], part.attrs[key])) for key in IDENTITY
        }
        parts.append(part.assign_coords(origin))
    pooled = xr.concat(parts, "window", join="exact", combine_attrs="drop_conflicts")
    return pooled.assign_attrs(left_out=json.dumps(lacking))


def pool_files(files: Sequence[str]) -> xr.Dataset:
    """The same from feature files, some of which may stand for recordings that were left out."""
    pooled = pool(map(store.load, left_out.usable(files)))
    reasons = json.loads(pooled.attrs["left_out"]) | left_out.reasons(files)
    return pooled.assign_attrs(left_out=json.dumps(reasons))


def window_table(pooled: xr.Dataset) -> pd.DataFrame:
    """One row for each window: its origin, state, start and stop."""
    return pd.DataFrame({key: pooled[key].values for key in (*IDENTITY, "state", "start", "stop")})


def _with_usual_channels(parts: list[xr.Dataset]) -> tuple[list[xr.Dataset], dict[str, str]]:
    """Those cut to the channels that most recordings have, and why the others are left out."""
    if "channel" not in parts[0].dims:
        return parts, {}
    counts = Counter(name for part in parts for name in part["channel"].values.tolist())
    usual = [name for name, count in counts.items() if count > len(parts) / 2]
    matching, lacking = [], {}
    for part in parts:
        if absent := [name for name in usual if name not in part["channel"].values]:
            lacking[part.attrs["recording"]] = f"it lacks {listing(absent)}, which most others have"
        else:
            matching.append(part.sel(channel=usual))
    if not usual or not matching:
        raise InputError(
            f"{parts[0].attrs['recording']} and the other recordings have different channels "
            f"({listing(counts)}). List those that all have in `channels`."
        )
    return matching, lacking


def without_windows(pooled: xr.Dataset, recordings: Sequence[str]) -> dict[str, str]:
    """The recordings that gave no window, with the reason, for left_out.tsv."""
    used = set(pooled["recording"].values)
    reason = "no unbroken stretch of one state is as long as a window"
    known = json.loads(pooled.attrs.get("left_out", "{}"))
    return {name: known.get(name, reason) for name in recordings if name not in used}
