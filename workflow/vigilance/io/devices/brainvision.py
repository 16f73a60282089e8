"""BrainVision's three files: which belong together, and the pauses that the markers tell of."""

import re
import tempfile
from contextlib import suppress
from datetime import datetime
from itertools import pairwise
from pathlib import Path, PureWindowsPath

import mne

from vigilance.errors import InputError, listing
from vigilance.io.gaps import GAP

_SEGMENT = re.compile(r"(?mi)^Mk\d+=New Segment,[^,\n]*,\s*(\d{1,12})(?:,[^,\n]*,[^,\n]*,(\d+))?")
_POSITION = re.compile(r"(?mi)^Mk\d+=[^,\n]*,[^,\n]*,\s*(\d{1,12})")
_CHANNEL = re.compile(r"(?mi)^Ch(\d{1,5})=[^,\n]*,[^,\n]*,[^,\n]*,([^,\r\n]*)")
_LONE_RETURN = re.compile(rb"\r(?![\r\n])")
_MAX_TEXT_BYTES = 2**26  # a million markers


def open_raw(path: Path, warnings: list[str]) -> mne.io.BaseRaw:
    """Without the samples. Each `New Segment` after the start is a cut."""
    data, markers = _parts(path, warnings)
    with tempfile.TemporaryDirectory() as folder:
        header = _for_mne(path, Path(folder, "header.vhdr"))
        marker_file = _for_mne(markers, Path(folder, "markers.vmrk")) if markers else False
        files = {"data_fname": data.absolute(), "marker_fname": marker_file}
        raw = mne.io.read_raw_brainvision(header, overrides=files)
    if markers:  # MNE drops the first segment wherever it lies, and the dates of the others
        segments = [(int(at) - 1, date) for at, date in _SEGMENT.findall(_text(markers))]
        sfreq, marks = raw.info["sfreq"], raw.annotations
        marks.delete([i for i, n in enumerate(marks.description) if n.startswith("New Segment/")])
        onsets = [row / sfreq for row, _ in segments if 0 < row < raw.n_times]
        marks.append(onsets, [0.0] * len(onsets), [GAP] * len(onsets))
        warnings += _pauses(segments, sfreq)
        if late := sum(int(at) > raw.n_times + 1 for at in _POSITION.findall(_text(markers))):
            warnings.append(f"{data.name} may be cut short: {late} marker(s) lie after its end.")
    return raw


def units(path: Path, count: int) -> list[str]:
    """Of each channel. MNE takes a spelling that it does not know for volts."""
    stated = {int(number): unit.strip() for number, unit in _CHANNEL.findall(_header(path))}
    return [stated.get(number + 1, "").replace("\xc2", "") or "µV" for number in range(count)]


def _parts(path: Path, warnings: list[str]) -> tuple[Path, Path | None]:
    """The samples and the markers. Whoever renames the three files seldom edits the header."""
    header = _header(path)
    data, markers = (_named(path, header, key) for key in ("DataFile", "MarkerFile"))
    own = _own(path, data.suffix if data else ".eeg", ".eeg", ".dat")
    renamed = own and not (
        data and data.is_file() and (data.samefile(own) or data.stem == own.stem)
    )
    if own and renamed:
        warnings.append(
            f"The header names {data.name if data else 'no data file'}, but {own.name}, which has "
            "the header's own name, was read."
        )
        data = own
    if not data or not data.is_file():
        raise InputError(
            f"{path}: its samples, {(data or path.with_suffix('.eeg')).name}, are missing. "
            "Put that file beside it."
        )
    own = _own(path, ".vmrk")
    if markers and own and markers != own and (renamed or not markers.is_file()):
        warnings.append(
            f"The header names {markers.name}, but the markers of {own.name} were read."
        )
        return data, own
    if markers and not markers.is_file():
        warnings.append(
            f"Its marker file, {markers.name}, is missing, so its own markers and pauses are not "
            "known. Put that file beside it."
        )
        return data, None
    return data, markers


def _named(path: Path, header: str, key: str) -> Path | None:
    found = re.search(rf"(?mi)^{key}[ \t]*=[ \t]*(\S[^\r\n]*)", header)
    if not found:
        return None
    name = found[1].strip().replace("$b", path.stem)
    beside = path.parent / PureWindowsPath(name).name
    return path.parent / name if (path.parent / name).is_file() else beside


def _own(path: Path, *endings: str) -> Path | None:
    files = (path.with_suffix(case) for ending in endings for case in (ending, ending.upper()))
    return next((file for file in files if file.is_file() and file != path), None)


def _pauses(segments: list[tuple[int, str]], sfreq: float) -> list[str]:
    """The time line stays that of the samples, on which events tables are made."""
    pauses = []
    for (first, began), (row, resumed) in pairwise(segments):
        with suppress(ValueError):
            times = [datetime.strptime(date, "%Y%m%d%H%M%S%f") for date in (began, resumed)]
            if (seconds := (times[1] - times[0]).total_seconds() - (row - first) / sfreq) > 0:
                pauses.append(f"{seconds:.6g} s at {row / sfreq:.6g} s")
    return [f"Pauses, which later times do not count: {listing(pauses)}."] if pauses else []


def _for_mne(file: Path, copy: Path) -> Path:
    """The file, or a copy if MNE would not know its ending or its line ends."""
    content = _content(file)
    if file.suffix in (copy.suffix, ".ahdr", ".amrk") and not _LONE_RETURN.search(content):
        return file.absolute()
    copy.write_bytes(_LONE_RETURN.sub(b"\n", content))
    return copy


def _content(path: Path) -> bytes:
    if path.stat().st_size > _MAX_TEXT_BYTES:
        raise InputError(
            f"{path}: larger than {_MAX_TEXT_BYTES >> 20} MB, the limit for a header or a marker "
            "file. Check that it is the right file."
        )
    return path.read_bytes()


def _header(path: Path) -> str:
    return _text(path).partition("[Comment]")[0]


def _text(path: Path) -> str:
    content = _LONE_RETURN.sub(b"\n", _content(path))
    try:
        return content.decode()
    except UnicodeDecodeError:
        return content.decode("cp1252", "replace")
