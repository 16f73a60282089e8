"""From epochs to feature windows, and from feature files to one table of windows.

Epochs that follow each other without a break form a stretch. Windows are cut within a stretch, so
none spans a gap, a rejected epoch or a change of state. With states by `response`, each trial is
a stretch of exactly one window.
"""

import json
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np
import pandas as pd
import xarray as xr
from numpy.lib.stride_tricks import sliding_window_view

from vigilance import left_out
from vigilance.errors import InputError, listing
from vigilance.io import store
from vigilance.labels.states import MIN_TRIALS, UNLABELLED

# What every window knows about where it came from.
IDENTITY = ("recording", "subject", "session", "task", "run", "filter_reach")
# With trials only: True for the windows at a recording's start, which are no trials.
CALIBRATION = "calibration"

Columns = dict[str, np.ndarray]


@dataclass(frozen=True)
class Stretch:
    state: str
    first_sample: int
    signal: np.ndarray  # channel × time, in µV
    calibration: bool = False

    def windows(self, length: int, step: int) -> np.ndarray:
        """A view of shape window × channel × time."""
        if self.signal.shape[1] < length:
            return np.empty((0, len(self.signal), length))
        return sliding_window_view(self.signal, length, axis=1)[:, ::step].swapaxes(0, 1)


def stretches(epochs: xr.Dataset, length: int = 0, step: int = 0) -> Iterator[Stretch]:
    """Trials need a window's `length` in samples, and the `step` between those that calibrate."""
    if "signal" in epochs:
        length = length or epochs.sizes["time"]
        yield from _of_trials(epochs, length, step or length)
        return
    _, firsts, counts = np.unique(epochs["stretch"], return_index=True, return_counts=True)
    for first, count in zip(firsts, counts, strict=True):
        signal = np.concatenate(epochs["eeg"].values[first : first + count], axis=1)
        yield Stretch(str(epochs["state"].values[first]), int(epochs["sample"][first]), signal)


def _of_trials(epochs: xr.Dataset, length: int, step: int) -> Iterator[Stretch]:
    """Enough windows from the start to fill `lead_in` seconds, or none; then each trial's."""
    signal, unusable = epochs["signal"].values, epochs["unusable"].values
    limit = epochs.attrs["reject_uv"]
    cuts = epochs["cuts"].values if "cuts" in epochs else np.zeros(0, int)

    def usable(first: int) -> bool:
        piece = slice(first, first + length)
        if first < 0 or unusable[piece].any() or ((cuts > first) & (cuts < piece.stop)).any():
            return False
        return not limit or np.ptp(signal[:, piece], axis=1).max() <= limit

    if lead_in := epochs.attrs["lead_in"]:
        # The margin is for lengths that were rounded to samples.
        count = max(int((lead_in * epochs.attrs["sfreq"] - length) / step + 0.05), 0) + 1
        firsts = list(islice(filter(usable, range(0, len(unusable) - length + 1, step)), count))
        for first in firsts if len(firsts) == count else []:
            yield Stretch(UNLABELLED, first, signal[:, first : first + length], calibration=True)
    stops = epochs["sample"].values + epochs.sizes["time"]
    for state, stop in zip(epochs["state"].values.tolist(), stops.tolist(), strict=True):
        if usable(stop - length):
            yield Stretch(state, stop - length, signal[:, stop - length : stop])


def feature_set(
    epochs: xr.Dataset,
    variables: dict,
    states: Sequence[str],
    firsts: Sequence[int],
    length: int,
    calibrating: int = 0,
) -> xr.Dataset:
    """`firsts` and `length` are in samples, and cover every sample that a window's values use.

    With trials, the first `calibrating` windows are those of the recording's start.
    """
    sfreq, first = epochs.attrs["sfreq"], np.asarray(firsts, int)
    coords: dict = {
        "state": ("window", np.asarray(states, str)),
        "start": ("window", first / sfreq, {"units": "s"}),
        "stop": ("window", (first + length) / sfreq, {"units": "s"}),
    }
    if MIN_TRIALS in epochs.attrs:
        coords[CALIBRATION] = ("window", np.arange(len(first)) < calibrating)
    return xr.Dataset(variables, coords, dict(epochs.attrs))


def check_below_nyquist(frequency: float, epochs: xr.Dataset, setting: str) -> None:
    if frequency > epochs.attrs["sfreq"] / 2:
        raise InputError(
            f"{epochs.attrs['recording']}: at {epochs.attrs['sfreq']:g} Hz it holds nothing at "
            f"{frequency:g} Hz. Lower `{setting}`."
        )


def pool(features: Iterable[xr.Dataset], unlabelled: bool = False) -> xr.Dataset:
    """The windows of several recordings in one data set, each labelled with its origin.

    Trials between the classes come along only if `unlabelled` asks for them.
    """
    matching, lacking = _with_usual_channels(list(features))
    parts = []
    for part in matching:
        origin = {
            key: ("window", np.full(part.sizes["window"], part.attrs[key])) for key in IDENTITY
        }
        parts.append(part.assign_coords(origin))
    pooled = xr.concat(parts, "window", join="exact", combine_attrs="drop_conflicts")
    if MIN_TRIALS in pooled.attrs:
        reasons = _count_trials(matching, json.loads(pooled.attrs[MIN_TRIALS]))
        wanted = unlabelled | (pooled["state"].values != UNLABELLED) | pooled[CALIBRATION].values
        pooled = pooled.isel(window=wanted & ~np.isin(pooled["recording"], list(reasons)))
        pooled = pooled.assign_attrs(short_of_trials=json.dumps(reasons))
    return pooled.assign_attrs(left_out=json.dumps(lacking))


def _count_trials(parts: Sequence[xr.Dataset], least: dict[str, int]) -> dict[str, str]:
    """By recording: it has no trial, or its person has too few of a class."""
    counts = Counter((p.attrs["subject"], state) for p in parts for state in p["state"].values)
    reasons = {}
    for part in parts:
        name, person = part.attrs["recording"], part.attrs["subject"]
        if short := [state for state in least if counts[person, state] < least[state]]:
            found = listing(f"{counts[person, state]} of '{state}'" for state in short)
            reasons[name] = (
                f"person {person} has too few trials with a whole window: {found}, and "
                f"trials.min_per_class is {least[short[0]]}"
            )
        elif part[CALIBRATION].all():
            reasons[name] = "it has no trial with a whole window before it"
    return reasons


def pool_files(files: Sequence[str], unlabelled: bool = False) -> xr.Dataset:
    """The same from feature files, some of which may stand for recordings that were left out."""
    pooled = pool(map(store.load, left_out.usable(files)), unlabelled)
    reasons = json.loads(pooled.attrs["left_out"]) | left_out.reasons(files)
    return pooled.assign_attrs(left_out=json.dumps(reasons))


def window_table(pooled: xr.Dataset) -> pd.DataFrame:
    """One row for each window: its origin, state, start and stop; with trials, CALIBRATION too."""
    keys = (*IDENTITY, "state", "start", "stop", CALIBRATION)
    return pd.DataFrame({key: pooled[key].values for key in keys if key in pooled.coords})


def columns_of(windows: pd.DataFrame) -> Columns:
    """Plain arrays, for work that a permutation test repeats hundreds of times."""
    return {str(name): np.asarray(column) for name, column in windows.items()}


def calibration_rows(table: Columns, session: np.ndarray) -> np.ndarray:
    """With trials, the rows that calibrate a session: the start of its first recording."""
    starts = session[table[CALIBRATION][session]]
    return starts[table["recording"][starts] == table["recording"][starts[:1]]]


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
    known = json.loads(pooled.attrs.get("left_out", "{}")) | short_of_trials(pooled)
    return {name: known.get(name, reason) for name in recordings if name not in used}


def short_of_trials(pooled: xr.Dataset) -> dict[str, str]:
    """The recordings that `pool` left out for too few trials, with the counts."""
    return json.loads(pooled.attrs.get("short_of_trials", "{}"))
