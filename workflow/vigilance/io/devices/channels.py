"""Which channels of a device's file are EEG, what they are called, and their unit."""

import re
from collections import Counter
from collections.abc import Sequence

from vigilance.errors import InputError, listing
from vigilance.io.channel_names import standard_names, type_from_name

VOLTS = {"V": 1.0, "mV": 1e-3, "uV": 1e-6, "nV": 1e-9}
SIGNAL_TYPES = ("eeg", "eog", "ecg", "emg")
DROP = "-"

_PREFIXES = {"micro": "u", "mu": "u", "μ": "u", "\x83\xca": "u", "milli": "m", "nano": "n"}


def volts_per(unit: str) -> float | None:
    """From 'µV', 'uv', 'microvolts' and the like; None for any other unit."""
    short = re.sub(r"[\s_-]*volts?$", "v", unit.strip().strip("[]()").casefold())
    for long, letter in _PREFIXES.items():
        short = short.replace(long.casefold(), letter)
    return {name.casefold(): volts for name, volts in VOLTS.items()}.get(short)


def kind_of(name: str) -> str:
    """MNE's type for a channel of which only the name is known."""
    return type_from_name(name) or "eeg"


def stated_kind(name: str, stated: str) -> str:
    """The same with an LSL stream's word for it. Many call every channel EEG, so the name wins."""
    by_name, stated = kind_of(name), stated.casefold()
    if by_name != "eeg" or stated in ("", "exg"):
        return by_name
    return stated if stated in SIGNAL_TYPES else "stim" if kind_of(stated) == "stim" else "misc"


def label_channels(
    names: Sequence[str], types: Sequence[str], labels: Sequence[str], where: object
) -> tuple[list[str], list[str]]:
    """Unique names and the types, with the user's `labels` put on the EEG channels."""
    names, types = [" ".join(name.split()) for name in names], list(types)
    eeg = [i for i, kind in enumerate(types) if kind == "eeg"]
    if labels:
        given = [label.strip() for label in labels]
        twice = [name for name, uses in Counter(given).items() if uses > 1 and name != DROP]
        if len(given) != len(eeg) or twice or not all(given):
            raise InputError(
                f"{where}: has {len(eeg)} EEG channels, and --channels names {listing(given)}. "
                f"Give each a label of its own, in the file's order, or {DROP} to leave it out."
            )
        for i, label in zip(eeg, given, strict=True):
            names[i], types[i] = label, "misc" if label == DROP else type_from_name(label) or "eeg"
    names = [name or f"EEG{number}" for number, name in enumerate(names, 1)]
    names = standard_names(names, [n for n, t in zip(names, types, strict=True) if t == "eeg"])
    twice = [name for name, uses in Counter(names).items() if uses > 1 and name != DROP]
    if twice:
        raise InputError(
            f"{where}: several channels are called {listing(twice)}. "
            "Rename them, or label the EEG channels with --channels."
        )
    return names, types
