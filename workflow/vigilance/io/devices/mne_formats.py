"""The formats that MNE reads: FIF, BrainVision, EEGLAB, GDF and others."""

import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import mne
import numpy as np

from vigilance.errors import InputError
from vigilance.io.devices import amplifiers, brainvision, limits
from vigilance.io.devices.channels import DROP, SIGNAL_TYPES, kind_of, volts_per
from vigilance.io.devices.headed import HeadedSamples, Kinds
from vigilance.io.devices.samples import Samples, markers_from_codes
from vigilance.io.gaps import as_break, events_of, name_breaks

EEGLAB_CUTS = ("-99", "-99.0")  # a boundary, where the types of events are numbers
_CUTS = {"eeglab": EEGLAB_CUTS, "gdf": (str(0x7FFE),)}  # GDF's code for a new segment
_BY_CONTENT: dict[str, tuple[bytes, Callable[..., mne.io.BaseRaw]]] = {
    "fif": (rb"\0\0\0\x64\0\0\0\x1f", mne.io.read_raw_fif),
    "brainvision": (rb"(?i).{0,3}Brain ?Vision[^\n]* Header File", mne.io.read_raw_brainvision),
    "gdf": (rb"GDF \d", mne.io.read_raw_gdf),
}
_BY_ENDING = {
    ".set": "eeglab",
    ".vhdr": "brainvision",
    ".eeg": "nihon-kohden",
    ".lay": "persyst",
    ".data": "nicolet",
    **{f".{name}": name for name in ("ds", "mefd", "ns3", "nxe")},
}
_MAIN_FILES = {".eeg": ".vhdr", ".vmrk": ".vhdr", ".dat": ".vhdr", ".fdt": ".set"}


def format_of(path: Path, start: bytes) -> str | None:
    ending = path.suffix.lower()
    if ending in _MAIN_FILES and (main := path.with_suffix(_MAIN_FILES[ending])).is_file():
        raise InputError(f"{path}: only a part of a recording. Name {main.name} instead.")
    by_content = (name for name, (magic, _) in _BY_CONTENT.items() if re.match(magic, start))
    return next(by_content, None) or amplifiers.format_of(path, start) or _BY_ENDING.get(ending)


def parts_of(path: Path) -> list[Path]:
    """The files that hold the samples and markers of a header file."""
    endings = [part for part, main in _MAIN_FILES.items() if main == path.suffix.lower()]
    return [
        file for file in map(path.with_suffix, endings) if file.is_file()
    ] or amplifiers.parts_of(path)


def read(path: Path, format: str, kinds: Kinds | None = None) -> Samples:
    if format in amplifiers.FORMATS:
        return amplifiers.read(path, format)
    amplifiers.check_package(path, format)
    notes: list[str] = []
    raw = open_raw(path, format, notes)
    units, scaled = _units(raw, path, format)
    types = _types(raw, units, scaled)
    if kinds:
        types = [new or old for new, old in zip(kinds(raw.ch_names), types, strict=True)]
    picks = [i for i, kind in enumerate(types) if kind != DROP]
    with _explained(path, format):
        data = raw.get_data(picks) if picks else np.empty((0, raw.n_times))
    names, types, units = ([each[i] for i in picks] for each in (raw.ch_names, types, units))
    scaled = scaled[picks]
    # A file that names no unit nearly always means microvolts; the amplitude is checked later.
    volts = [
        volts_per(unit) or (1e-6 if kind in SIGNAL_TYPES and format == "brainvision" else scale)
        for unit, kind, scale in zip(units, types, scaled, strict=True)
    ]
    samples = HeadedSamples(format, names, data, np.array(volts), [raw.info["sfreq"]], types=types)
    samples.units, samples.scaled, samples.warnings = units, scaled, notes
    for channel, kind, scale in zip(data, types, scaled, strict=True):
        if kind == "stim":
            samples.markers += markers_from_codes(np.round(channel / scale, 3))
    samples.timed_markers = [as_break(event, _CUTS.get(format, ())) for event in events_of(raw)]
    samples.bad = {i: "as in the file" for i, name in enumerate(names) if name in raw.info["bads"]}
    samples.places = {i: raw.info["chs"][pick]["loc"][:3] for i, pick in enumerate(picks)}
    samples.gains = {i: raw.info["chs"][pick]["cal"] for i, pick in enumerate(picks)}
    samples.passband = {edge: raw.info[edge] for edge in ("highpass", "lowpass")}
    samples.keep_offset = samples.markers_count_rows = True
    samples.start = raw.info["meas_date"]
    return samples


def open_raw(path: Path, format: str, notes: list[str]) -> mne.io.BaseRaw:
    """Without the samples. What the user should know is added to `notes`."""
    reader = _BY_CONTENT[format][1] if format in _BY_CONTENT else mne.io.read_raw
    in_parts = {"brainvision": brainvision.open_raw, "eeglab": _open_eeglab}
    with _explained(path, format):
        raw = in_parts[format](path, notes) if format in in_parts else reader(path)
        limits.check_values(path, len(raw.ch_names), raw.n_times)
        return raw


def _open_eeglab(path: Path, notes: list[str]) -> mne.io.BaseRaw:
    """Renamed files still name the old .fdt inside, which may by now be another recording's."""
    with warnings.catch_warnings(record=True, action="always") as said:
        raw = mne.io.read_raw_eeglab(path, verbose="warning")
    own, found = path.with_suffix(".fdt"), Path(raw.filenames[0])
    is_other = found.suffix == ".fdt" and own.is_file() and not own.samefile(found)
    if is_other or any("EEG.data" in str(warning.message) for warning in said):
        raw.filenames = [own]
        notes.append(f"It names another data file, but {own.name}, of its own name, was read.")
    return raw


def open_if_plain(path: Path, format: str) -> mne.io.BaseRaw | None:
    """With its breaks named. None if MNE misreads a unit, or would join pauses."""
    if format in amplifiers.FORMATS:
        return None
    raw = open_raw(path, format, [])
    with _explained(path, format):
        raw.get_data(start=raw.n_times - 1)
    name_breaks(raw, _CUTS.get(format, ()))
    stated = zip(*_units(raw, path, format), strict=True)
    return raw if all(volts_per(unit) in (None, scale) for unit, scale in stated) else None


def _units(raw: mne.io.BaseRaw, path: Path, format: str) -> tuple[list[str], np.ndarray]:
    """Each channel's unit in the file, and by what MNE multiplies its numbers."""
    if format == "brainvision":
        scaled = [channel["range"] for channel in raw.info["chs"]]
        return brainvision.units(path, len(raw.ch_names)), np.array(scaled, float)
    stated, usual = getattr(raw, "_orig_units", None) or {}, "V" if format == "fif" else "µV"
    units = [unit if volts_per(unit := stated.get(name, "")) else usual for name in raw.ch_names]
    if format != "eeglab":  # there MNE scales every channel
        kinds = zip(units, raw.get_channel_types(), strict=True)
        units = ["" if kind == "stim" else unit for unit, kind in kinds]
    return units, np.array([volts_per(unit) or 1.0 for unit in units])


def _types(raw: mne.io.BaseRaw, units: list[str], scaled: np.ndarray) -> list[str]:
    """Most formats have no types. MNE then calls all EEG, but for those in an unknown unit."""
    channels = zip(raw.ch_names, raw.get_channel_types(), units, scaled, strict=True)
    return [
        kind_of(name) if kind == "eeg" or volts_per(unit) not in (None, scale) else kind
        for name, kind, unit, scale in channels
    ]


@contextmanager
def _explained(path: Path, format: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"), mne.use_log_level("error"):
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # MNE's readers fail in many ways on a damaged file
        raise InputError(
            f"{path}: MNE cannot read it as {format} ({error!r}). Check that the recording is "
            "continuous, and that its files are whole and have their original names."
        ) from None
