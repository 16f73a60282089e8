"""The formats that MNE reads: FIF, BrainVision, EEGLAB, GDF, EGI and others."""

import re
import warnings
from collections.abc import Callable
from pathlib import Path

import mne
import numpy as np

from vigilance.errors import InputError
from vigilance.io.devices import limits
from vigilance.io.devices.channels import SIGNAL_TYPES, kind_of, volts_per
from vigilance.io.devices.samples import Samples, markers_from_codes
from vigilance.io.events import Event

_BY_CONTENT: dict[str, tuple[bytes, Callable[..., mne.io.BaseRaw]]] = {
    "fif": (rb"\0\0\0\x64\0\0\0\x1f", mne.io.read_raw_fif),
    "brainvision": (rb"(?i).{0,3}Brain ?Vision[^\n]* Header File", mne.io.read_raw_brainvision),
    "gdf": (rb"GDF \d", mne.io.read_raw_gdf),
}
_BY_ENDING = {
    ".set": "eeglab",
    ".vhdr": "brainvision",
    ".mff": "egi",
    ".eeg": "nihon-kohden",
    ".lay": "persyst",
    ".data": "nicolet",
    ".cdt": "curry",
    ".dap": "curry",
    **{f".{name}": name for name in ("cnt", "ds", "mefd", "nedf", "ns3", "nxe")},
}
_MAIN_FILES = {".eeg": ".vhdr", ".vmrk": ".vhdr", ".dat": ".vhdr", ".fdt": ".set"}


def format_of(path: Path, start: bytes) -> str | None:
    ending = path.suffix.lower()
    if ending in _MAIN_FILES and (main := path.with_suffix(_MAIN_FILES[ending])).is_file():
        raise InputError(f"{path}: only a part of a recording. Name {main.name} instead.")
    by_content = (name for name, (magic, _) in _BY_CONTENT.items() if re.match(magic, start))
    return next(by_content, _BY_ENDING.get(ending))


def parts_of(path: Path) -> list[Path]:
    """The files that hold the samples and markers of a header file."""
    endings = [part for part, main in _MAIN_FILES.items() if main == path.suffix.lower()]
    return [file for file in map(path.with_suffix, endings) if file.is_file()]


def read(path: Path, format: str) -> Samples:
    raw, data = _load(path, format)
    stated = raw.get_channel_types()
    # Most formats have no types, and MNE then calls every channel EEG.
    types = [kind_of(n) if t == "eeg" else t for n, t in zip(raw.ch_names, stated, strict=True)]
    # Back to the file's own numbers, which are what --unit describes.
    usual = 1.0 if format == "fif" else 1e-6
    units = getattr(raw, "_orig_units", None) or {}
    volts = np.array([volts_per(units.get(name, "")) or usual for name in raw.ch_names])
    samples = Samples(format, raw.ch_names, data, volts, [raw.info["sfreq"]], types=types)
    for channel, kind, scale in zip(data, types, volts, strict=True):
        if kind == "stim":
            samples.markers += markers_from_codes(channel)
        elif kind in SIGNAL_TYPES:
            channel /= scale
    marks = raw.annotations
    samples.timed_markers = [
        Event(onset - raw.first_time, duration, str(name))
        for onset, duration, name in zip(
            marks.onset, marks.duration, marks.description, strict=True
        )
    ]
    samples.bad = {raw.ch_names.index(name): "as in the file" for name in raw.info["bads"]}
    samples.keep_offset = True
    samples.start = raw.info["meas_date"]
    return samples


def _load(path: Path, format: str) -> tuple[mne.io.BaseRaw, np.ndarray]:
    reader = _BY_CONTENT[format][1] if format in _BY_CONTENT else mne.io.read_raw
    try:
        with warnings.catch_warnings(action="ignore"), mne.use_log_level("error"):
            raw = reader(path)
            limits.check_values(path, len(raw.ch_names), raw.n_times)
            return raw, raw.get_data()
    except InputError:
        raise
    except Exception as error:  # MNE's readers fail in many ways on a damaged file
        raise InputError(
            f"{path}: MNE cannot read it as {format} ({error!r}). Check that the recording is "
            "continuous, and that its files are whole and have their original names."
        ) from None
