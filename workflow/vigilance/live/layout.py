"""What a stream holds: which columns are EEG, their names, unit and rate."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from vigilance.errors import InputError, listing
from vigilance.io.channel_names import is_site
from vigilance.io.devices import limits
from vigilance.io.devices.channels import (
    SIGNAL_TYPES,
    VOLTS,
    label_channels,
    stated_kind,
    volts_per,
)
from vigilance.io.devices.reading import ReadOptions
from vigilance.io.devices.roles import COUNTER
from vigilance.io.devices.screening import FLAG, is_counter, not_eeg_warning, roles_of

BAD = "bad"  # a channel's `status` in the description


@dataclass(frozen=True)
class Layout:
    """Of the EEG, EOG, ECG and EMG channels. Counters, markers and AUX inputs are left out."""

    name: str
    sfreq: float
    names: list[str]
    types: list[str]
    columns: list[int]  # where each is in the stream
    microvolts: list[float]  # per unit of the stream
    bad: tuple[str, ...] = ()
    flags: tuple[tuple[int, str], ...] = ()  # the columns that flag filler, and their labels
    counter: int | None = None  # the column that numbers the samples

    @property
    def where(self) -> str:
        return f"the stream '{self.name}'"

    @property
    def eeg(self) -> list[str]:
        return [name for name, kind in zip(self.names, self.types, strict=True) if kind == "eeg"]

    def rows(self, names: list[str]) -> list[int]:
        return [self.names.index(name) for name in names]

    def signal(self, samples: np.ndarray) -> np.ndarray:
        """From the stream's time × column to channel × time in µV. What is no number is NaN."""
        with np.errstate(all="ignore"):
            signal = samples.T[self.columns] * np.array(self.microvolts)[:, None]
            signal[~(np.abs(signal) < np.finfo(np.float32).max)] = np.nan
        return signal

    def missing(self, count: int) -> np.ndarray:
        return np.broadcast_to(np.nan, (len(self.names), count))


def layout_of(
    info: Any, options: ReadOptions, warn: Callable[[str], None], first: np.ndarray | None = None
) -> Layout:
    """`info` is the stream's full description, and `first` are some samples, as time × column."""
    where = f"the stream '{info.name}'"
    channels = _described(info)
    labels = [channel["label"] or channel["name"] for channel in channels]
    kinds = [_kind(label, own["type"]) for label, own in zip(labels, channels, strict=True)]
    roles = roles_of(labels, kinds, np.empty((len(labels), 0)) if first is None else first.T)
    if len(options.channels) != kinds.count("eeg"):  # who labels every channel has the last word
        if retyped := {i: role for i, role in roles.items() if kinds[i] == "eeg"}:
            warn(f"{where}: {not_eeg_warning(labels, retyped)}")
        kinds = ["misc" if i in retyped else kind for i, kind in enumerate(kinds)]
    names, types = label_channels(labels, kinds, options.channels, where)
    if "eeg" not in types:
        raise InputError(
            f"{where}: none of its channels ({listing(names, 20)}) is EEG. "
            "Pick another with --stream."
        )
    if not options.channels and not all(labels):
        warn(
            f"{where} has no channel labels, so its channels were numbered. Name them in the "
            "stream's order with --channels."
        )
    kept = [column for column, kind in enumerate(types) if kind in SIGNAL_TYPES]
    units = _units([channels[column]["unit"] for column in kept], options, where, warn)
    counters = [i for i, role in roles.items() if role == COUNTER]
    counters += [i for i, label in enumerate(labels) if label and is_counter(label)]
    return Layout(
        info.name,
        _rate(info.sfreq, options, where),
        [names[column] for column in kept],
        [types[column] for column in kept],
        kept,
        [volts / VOLTS["uV"] for volts in units],
        tuple(names[column] for column in kept if channels[column]["status"] == BAD),
        tuple((i, labels[i]) for i, role in roles.items() if role == FLAG and i not in kept),
        next((i for i in counters if i not in kept), None),
    )


def in_doubt(info: Any) -> bool:
    """Whether it has channels without an electrode's name, which only their values tell apart."""
    labelled = ((own["label"] or own["name"], own["type"]) for own in _described(info))
    return any(_kind(label, kind) == "eeg" and not is_site(label) for label, kind in labelled)


def _described(info: Any) -> list[dict[str, str]]:
    """A description that does not have an entry for each channel says nothing."""
    fields = ("label", "name", "type", "unit", "status")
    channels, node = [], info.desc.child("channels").child("channel")
    while not node.empty():
        channels.append({field: _text(node, field) for field in fields})
        node = node.next_sibling("channel")
    if len(channels) == info.n_channels:
        return channels
    return [dict.fromkeys(fields, "")] * info.n_channels


def _text(node: Any, field: str) -> str:
    try:
        return node.child_value(field).strip()
    except UnicodeDecodeError as error:  # as µV from a program on Windows
        return error.object.decode("latin-1").strip()


def _kind(label: str, stated: str) -> str:
    """An electrode's name outweighs a type that nobody knows."""
    kind = stated_kind(label, stated)
    return "eeg" if kind == "misc" and is_site(label) else kind


def _units(
    stated: list[str], options: ReadOptions, where: str, warn: Callable[[str], None]
) -> list[float]:
    """Volts per unit. mne-lsl states a power of ten."""
    if options.unit is not None:
        if (volts := volts_per(options.unit)) is None:
            raise InputError(f"--unit is '{options.unit}'. Give one of {listing(VOLTS)}.")
        return [volts] * len(stated)
    known = [10.0 ** int(u) if re.fullmatch(r"0|-[369]", u) else volts_per(u) for u in stated]
    if not all(known):
        warn(f"{where} names no unit, so microvolts were assumed. --unit sets it.")
    return [volts or VOLTS["uV"] for volts in known]


def _rate(stated: float, options: ReadOptions, where: str) -> float:
    low, high = limits.SFREQ_RANGE
    if not (sfreq := options.sfreq or stated):
        raise InputError(f"{where}: states no regular sampling rate. Give it in Hz with --sfreq.")
    if not low <= sfreq <= high:
        raise InputError(
            f"{where}: has {sfreq:g} samples a second, and EEG needs {low:g} to {high:g}. "
            "Pick the stream of raw EEG with --stream."
        )
    return sfreq
