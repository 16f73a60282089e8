"""Curry 7 (.dat, .dap, .rs3) and Curry 8 and 9 (.cdt, .cdt.dpa or .dpo), with their events."""

import re
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

import numpy as np

from vigilance.errors import InputError, listing
from vigilance.io.channel_names import is_site
from vigilance.io.devices import limits
from vigilance.io.devices.channels import kind_of, volts_per
from vigilance.io.devices.pauses import mark_break, whole_rows
from vigilance.io.devices.samples import Marker, Samples, markers_from_codes
from vigilance.io.text import read_text

_NAME = re.compile(r"(.+\.cdt)(\.(dp[ao]|ce[fo]))?|(.+)\.(dat|dap|rs3|ce[fo])", re.IGNORECASE)
_COMPRESSED = "{2912E8D8-F5C8-4E25-A8E7-A1385967DA09}"
_FIRST_OWN_CODE = 300_000  # below lie stimuli, responses and keys
_BREAK = re.compile(
    r"paus|resum|start\W*stop|new segment|discontinu|impedance|dc.?(corr|reset)|data.?loss",
    re.IGNORECASE,
)
_START = ("Year", "Month", "Day", "Hour", "Min", "Sec")


class Files(NamedTuple):
    data: Path
    header: Path | None
    labels: Path | None
    events: Path | None


class _Channel(NamedTuple):
    name: str
    kind: str
    volts: float


def files_of(path: Path) -> Files | None:
    """Of the recording to which `path` belongs, if that is Curry's."""
    if not (match := _NAME.fullmatch(path.name)):
        return None

    def beside(*endings: str) -> Path | None:
        spellings = (case(ending) for ending in endings for case in (str.lower, str.upper))
        files = (path.with_name((match[1] or match[4]) + ending) for ending in spellings)
        return next((file for file in files if file.is_file()), None)

    events = beside(".cef", ".ceo")
    if match[1]:
        return Files(path.with_name(match[1]), beside(".dpa", ".dpo"), None, events)
    header, labels = beside(".dap"), beside(".rs3")
    data = beside(".dat") or path.with_suffix(".dat")
    return Files(data, header, labels, events) if header or labels else None


def read(path: Path) -> Samples:
    files = files_of(path)
    assert files
    if not files.header or not files.data.is_file():
        raise InputError(
            f"{path}: Curry's samples (.cdt or .dat) and their header (.cdt.dpa, .cdt.dpo or .dap) "
            "must lie side by side, under one name. Copy all of the recording's files."
        )
    header = read_text(files.header)
    if _COMPRESSED in header:
        raise InputError(f"{path}: is compressed. Save it from Curry as raw float.")
    warnings: list[str] = []
    data = _data(files.data, header, warnings)
    channels = _channels(header, read_text(files.labels) if files.labels else header, len(data))
    names, types, volts = map(list, zip(*channels, strict=True))
    sfreq = _number(header, "SampleFreqHz") or 1e6 / _number(header, "SampleTimeUsec")
    samples = Samples("curry", names, data, np.array(volts), [sfreq], warnings=warnings)
    samples.types = types
    with suppress(ValueError):
        year, month, day, hour, minute, second = (int(_number(header, f"Start{w}")) for w in _START)
        samples.start = datetime(year, month, day, hour, minute, second, tzinfo=UTC)
    for trial in range(1, int(min(_number(header, "NumTrials"), data.shape[1]))):
        mark_break(samples, trial * int(_number(header, "NumSamples")))
    # The trigger channel repeats the file's events, and on some amplifiers tens of ms off.
    if not (files.events and _add_events(samples, read_text(files.events))):
        for channel in (data[i] for i, kind in enumerate(types) if kind == "stim"):
            samples.markers += markers_from_codes(channel - np.median(channel))
    return samples


def _value(text: str, key: str) -> str:
    """Older headers spell NumSamples as NUM_SAMPLES."""
    either = re.sub(r"(?<=[a-z])(?=[A-Z])", "_?", key)
    match = re.search(rf"(?im)^[ \t]*{either}[ \t]*=[ \t]*(\S*)", text)
    return match[1] if match else ""


def _number(text: str, key: str) -> float:
    return float(_value(text, key).replace(",", ".") or 0)


def _list(text: str, name: str) -> list[str]:
    match = re.search(rf"(?ms)^{name} START_LIST[^\n]*\n(.*?)^{name} END_LIST", text)
    return [line.strip() for line in match[1].splitlines()] if match else []


def _data(file: Path, header: str, warnings: list[str]) -> np.ndarray:
    channels, trials = int(_number(header, "NumChannels")), int(_number(header, "NumTrials")) or 1
    stated = int(_number(header, "NumSamples")) * trials
    limits.check_file_size(file, file.stat().st_size)
    if "ASCII" in (_value(header, "DataFormat"), _value(header, "DataByteOrder")):
        limits.check_values(file, channels, stated)
        values = np.loadtxt(file, np.float32).ravel()
    else:
        order = ">" if _value(header, "DataByteOrder") in ("MOTOROLA", "SUN") else "<"
        values = np.memmap(file, f"{order}f4", "r", shape=file.stat().st_size // 4)
    rows = whole_rows(stated, len(values) // channels, warnings)
    limits.check_values(file, channels, rows)
    if _value(header, "DataSampOrder") != "CHAN":
        return values[: rows * channels].reshape(rows, channels).T.astype(float, order="C")
    by_channel = values[: max(stated, rows) * channels].reshape(trials, channels, -1)
    if rows < stated:
        raise ValueError("its last channels are missing")
    return np.hstack(list(by_channel)).astype(float)


def _channels(header: str, labels: str, count: int) -> list[_Channel]:
    """In the file's order. The header lists them by group, also those that were not saved."""
    placed: dict[int, _Channel] = {}
    groups = re.findall(r"(?ms)^DEVICE_PARAMETERS(\w*) START\b(.*?)^DEVICE_PARAMETERS", header)
    listed = re.findall(r"(?m)^LABELS(\w*) START_LIST", labels)
    for group in listed:
        names = list(filter(None, _list(labels, f"LABELS{group}")))
        volts = volts_per(_value(dict(groups).get(group, ""), "DataUnit") or "uV")
        stated = " ".join(_list(header, f"CHAN_IN_FILE{group}")).split()
        places = map(int, stated) if stated else range(len(placed) + 1, count + len(names) + 1)
        for name, place in zip(names, places, strict=False):
            kind = kind_of(name)
            if (kind == "eeg" and group and not is_site(name)) or (kind != "stim" and not volts):
                kind = "misc"  # the later groups are other sensors
            if place:
                placed[place] = _Channel(name, kind, volts or 1e-6)
    if not listed:
        return [_Channel("", "eeg", 1e-6)] * count
    if len(placed) != count:
        raise ValueError(f"{len(placed)} labels are listed for {count} channels")
    return [placed[place] for place in sorted(placed)]


def _add_events(samples: Samples, text: str) -> bool:
    """Returns whether there were any markers. A row is: sample, _, code, _, first, last, ..."""
    rows = [line.split() for line in _list(text, "NUMBER_LIST") if line]
    if not rows and "NUMBER_LIST START_LIST" in text and "NUMBER_LIST END_LIST" not in text:
        samples.warnings.append("Its file of events ends early, and was left out.")
    remarks = _list(text, "REMARK_LIST") + [""] * len(rows)
    found, unknown = False, set()
    for cells, remark in zip(rows, remarks, strict=False):
        row, code = int(cells[0]), int(cells[2])
        length = max(int(cells[5]) - int(cells[4]), 0) if len(cells) > 5 else 0
        own = code >= _FIRST_OWN_CODE
        if (own or not code) and _BREAK.search(remark):
            mark_break(samples, row, row + length)
            continue
        samples.markers.append(Marker(row, remark or str(code), row + length if length else None))
        found |= not own
        if own and not remark and 0 < row < samples.data.shape[1] - 1:
            unknown.add(str(code))
    if unknown:
        samples.warnings.append(
            f"Curry's own event codes stay markers: {listing(sorted(unknown))}. If one marks a "
            "pause, name it among the data set's breaks."
        )
    return found
