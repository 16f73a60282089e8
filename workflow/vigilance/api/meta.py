"""From a user's labels and metadata to the table of windows that the engine takes."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from vigilance.errors import InputError, listing
from vigilance.evaluation.scores import GROUP
from vigilance.evaluation.timeline import Reach
from vigilance.preprocessing.states import UNLABELLED

MOST_CLASSES = 20
_MOST_OVERLAPPED = 0.9  # the share of a state's windows that may overlap those of other states
_TICK = 1e-3  # windows without times last this long, so that no interval counts them as evidence


def states_of(y: Any, count: int) -> tuple[np.ndarray, list[str]]:
    """Each label as text, and the classes: in the order of their categories, or else sorted."""
    if np.ndim(y) != 1 or len(y) != count:
        raise InputError(
            f"y must have one label for each of {count} windows, but is {np.shape(y)}."
        )
    labels = pd.Categorical(y).remove_unused_categories()
    if (labels.codes < 0).any():
        raise InputError(f"y has no label in row {np.argmin(labels.codes)}: drop such windows.")
    classes = [str(label) for label in labels.categories]
    if not 2 <= len(classes) <= MOST_CLASSES:
        raise InputError(
            f"y must name from 2 to {MOST_CLASSES} states, but has {len(classes)} "
            f"({listing(classes, 3)})."
        )
    if len(set(classes)) < len(classes) or {UNLABELLED, ""} & set(classes):
        raise InputError(
            f"y has the labels {listing(map(repr, labels.categories))}: give each state a name "
            f"of its own, which is not empty or '{UNLABELLED}'."
        )
    return np.array(classes)[labels.codes], classes


def as_frame(meta: Any, count: int) -> pd.DataFrame:
    """A plain sequence names the subjects."""
    if not isinstance(meta, pd.DataFrame | Mapping):
        meta = {"subject": np.asarray(meta)} if np.ndim(meta) == 1 else {}
    if "subject" not in meta:
        raise InputError(
            f"meta needs a column `subject` that says whose each window is, but has "
            f"{listing(meta)}."
        )
    for name in meta:
        if np.ndim(meta[name]) and np.shape(meta[name]) != (count,):
            shape = np.shape(meta[name])
            raise InputError(
                f"meta's `{name}` must have one value for each of {count} windows, but is {shape}."
            )
    # By position: pandas would match the columns by their indices.
    columns = {name: np.asarray(meta[name]) if np.ndim(meta[name]) else meta[name] for name in meta}
    return pd.DataFrame(columns, pd.RangeIndex(count))


def window_table(meta: pd.DataFrame, states: np.ndarray, seconds: float | None) -> pd.DataFrame:
    """`seconds` is a window's length, where its samples and their rate tell it."""
    table = pd.DataFrame({key: _text(meta, key) for key in ("recording", "subject", "session")})
    if {GROUP, "", UNLABELLED} & set(table["subject"]):
        raise InputError(
            f"meta's `subject` must not be empty, '{UNLABELLED}' or '{GROUP}': rename it."
        )
    table = table.assign(task="", run="", filter_reach=0.0, state=states)
    if "start" not in meta and "stop" not in meta:
        # Nothing says that the states come and go, so each counts as a recording of its own.
        table["recording"] = _unique_names(table, "subject", "session", "state")
        start = table.groupby("recording").cumcount() * _TICK
        return table.assign(start=start, stop=start + _TICK)
    if table.groupby("recording")[["subject", "session"]].nunique().max(axis=None) > 1:
        table["recording"] = _unique_names(table, "subject", "session", "recording")
    table["start"], table["stop"] = _times(meta, seconds)
    if "filter_reach" in meta:
        table["filter_reach"] = np.abs(_numbers(meta, "filter_reach"))
    _check_one_clock(table, "recording" in meta)
    return table


def starts_of(meta: pd.DataFrame, table: pd.DataFrame) -> dict[str, float]:
    """By recording, when it began."""
    if "acq_time" not in meta or "start" not in meta:
        return {}
    times = meta["acq_time"]
    if not pd.api.types.is_numeric_dtype(times):
        try:
            moments = pd.to_datetime(times, utc=True, format="ISO8601")
        except (ValueError, TypeError):
            raise InputError(
                "meta's `acq_time` must be numbers, or like 2024-03-01T14:05."
            ) from None
        times = (moments - pd.Timestamp(0, tz="UTC")).dt.total_seconds()
    return times.groupby(table["recording"]).min().dropna().to_dict()


def _text(meta: pd.DataFrame, key: str) -> np.ndarray:
    if key not in meta:
        return np.full(len(meta), "")
    if meta[key].isna().any():
        raise InputError(
            f"meta's `{key}` is missing in row {meta[key].isna().argmax()}: fill it in."
        )
    return np.array(list(map(str, meta[key])))


def _unique_names(table: pd.DataFrame, *keys: str) -> np.ndarray:
    return np.array([repr(own) for own in zip(*(table[key] for key in keys), strict=True)])


def _numbers(meta: pd.DataFrame, key: str) -> np.ndarray:
    if meta[key].dtype.kind not in "iuf" or not np.isfinite(meta[key]).all():
        raise InputError(f"meta's `{key}` must be a number of seconds in every row.")
    return meta[key].to_numpy(float)


def _times(meta: pd.DataFrame, seconds: float | None) -> tuple[np.ndarray, np.ndarray]:
    if "start" not in meta or not ("stop" in meta or seconds):
        raise InputError("meta needs both `start` and `stop`, to tell which windows overlap.")
    start = _numbers(meta, "start")
    stop = _numbers(meta, "stop") if "stop" in meta else start + (seconds or 0)
    shortest = (stop - start).min()
    if shortest <= 0:
        raise InputError(
            f"meta's `stop` must be after `start`, unlike row {(stop - start).argmin()}."
        )
    if seconds and shortest < 0.98 * seconds:
        raise InputError(
            f"X holds {seconds:g} s a window, but some last {shortest:g} s from `start` to `stop`, "
            "which would hide their overlap."
        )
    return start, stop


def _check_one_clock(table: pd.DataFrame, named: bool) -> None:
    """Recordings whose clocks each start at 0 would look like states that come and go."""
    reach, states = Reach(table.assign(filter_reach=-1e-6)), table["state"].to_numpy()
    shares = (reach.meets(states != own)[states == own].mean() for own in set(states))
    mixed = not named and max(shares) > _MOST_OVERLAPPED
    if mixed or table.duplicated(["recording", "start"]).any():
        raise InputError(
            "meta has windows that cover the same time in one recording: count `start` from the "
            "start of the recording, and name each window's in a column `recording`."
        )
