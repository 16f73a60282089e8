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
_CHANNEL = re.compile(r"(?mi)^Ch(\d{1,5})=[^,\n]*,[^,\n]*,[^,\n]*,([^,\r\n]*)")
_HEADER_BYTES = 2**22


def open_raw(path: Path, warnings: list[str]) -> mne.io.BaseRaw:
    """Without the samples. Each `New Segment` after the start is a cut."""
    data, markers = _parts(path, warnings)
    files = {
        "data_fname": data.absolute(),
        "marker_fname": markers.absolute() if markers else False,
    }
    with tempfile.TemporaryDirectory() as folder:  # MNE knows both by their endings alone
        if markers and markers.suffix != ".vmrk":
            files["marker_fname"] = _linked(markers, Path(folder, "markers.vmrk"))
        header = (
            path if path.suffix in (".vhdr", ".ahdr") else _linked(path, Path(folder, "a.vhdr"))
        )
        raw = mne.io.read_raw_brainvision(header, overrides=files)
    if markers:  # MNE drops the first segment wherever it lies, and the dates of the others
        segments = [(int(at) - 1, date) for at, date in _SEGMENT.findall(_text(markers))]
        sfreq, marks = raw.info["sfreq"], raw.annotations
        marks.delete([i for i, n in enumerate(marks.description) if n.startswith("New Segment/")])
        onsets = [row / sfreq for row, _ in segments if 0 < row < raw.n_times]
        marks.append(onsets, [0.0] * len(onsets), [GAP] * len(onsets))
        warnings += _pauses(segments, sfreq)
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


def _linked(file: Path, link: Path) -> Path:
    link.symlink_to(file.absolute())
    return link


def _header(path: Path) -> str:
    return _text(path, _HEADER_BYTES).partition("[Comment]")[0]


def _text(path: Path, size: int = -1) -> str:
    with path.open("rb") as file:
        content = file.read(size)
    try:
        return content.decode()
    except UnicodeDecodeError:
        return content.decode("cp1252", "replace")
