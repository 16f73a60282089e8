"""EGI's Net Station: MFF folders, and the simple binary export (.raw)."""

import re
import struct
from datetime import UTC, datetime
from pathlib import Path
from warnings import catch_warnings
from xml.etree.ElementTree import Element

import numpy as np
from defusedxml import ElementTree

from vigilance.errors import InputError
from vigilance.io.devices import limits
from vigilance.io.devices.channels import kind_of, volts_per
from vigilance.io.devices.headed import HeadedSamples
from vigilance.io.devices.pauses import mark_break, mark_segments, whole_rows
from vigilance.io.devices.samples import Marker, Samples
from vigilance.io.events import Event
from vigilance.io.gaps import runs

_HEADER = struct.Struct(">i6hi5hih")
_NUMBERS = {2: ">i2", 4: ">f4", 6: ">f8"}  # by version; an odd one is cut into segments
_NEW_EPOCH = "epoc"
_HOUSEKEEPING = ("sync", "TREV", "tim0")
_ELECTRODE, _REFERENCE = "0", "1"  # a sensor's type
_NETS_WITH_REFERENCE = (33, 65, 129, 257)


def is_simple_binary(start: bytes) -> bool:
    if len(start) < _HEADER.size:
        return False
    version, year, month, day, *_ = _HEADER.unpack_from(start)
    return 2 <= version <= 7 and 1900 < year < 2200 and 1 <= month <= 12 and 1 <= day <= 31


def read(path: Path) -> Samples:
    if not path.is_dir():
        return _read_simple_binary(path)
    # mffpy would make up the rest of a block that was cut short, and only warn.
    with catch_warnings(action="error", category=BytesWarning):
        return _read_mff(path)


def _read_simple_binary(path: Path) -> Samples:
    file = np.memmap(path, "u1", "r")
    header = _HEADER.unpack(bytes(file[: _HEADER.size]))
    version, *date, _, sfreq, channels, _, bits, span, stated, n_codes = header
    if version not in _NUMBERS:
        raise InputError(f"{path}: is cut into segments. Export the continuous recording.")
    codes = [code.decode("latin-1") for code in np.frombuffer(file, "S4", n_codes, _HEADER.size)]
    body, number = file[_HEADER.size + 4 * n_codes :], np.dtype(_NUMBERS[version])
    columns, warnings = channels + n_codes, list[str]()
    rows = whole_rows(stated, len(body) // (columns * number.itemsize), warnings)
    limits.check_values(path, channels, rows)
    values = np.frombuffer(body, number, rows * columns).reshape(rows, columns).T
    data = values[:channels].astype(float, order="C")
    if bits and span:  # the converter's steps, not microvolts
        data *= span / 2.0**bits
    names = [f"E{number}" for number in range(1, channels + 1)]
    samples = Samples("egi", names, data, 1e-6, [float(sfreq)], warnings=warnings)
    samples.start = datetime(*date).replace(tzinfo=UTC)
    samples.types = ["eeg"] * channels
    if channels in _NETS_WITH_REFERENCE:
        _leave_out_if_flat(samples, channels - 1)
    for code, states in zip(codes, values[channels:], strict=True):
        for start, stop in runs(states != 0):
            if code == _NEW_EPOCH:
                mark_break(samples, start)
            elif code not in _HOUSEKEEPING:
                samples.markers.append(Marker(start, code, stop if stop > start + 1 else None))
    return samples


def _leave_out_if_flat(samples: Samples, reference: int) -> None:
    """Net Station saves the reference as a channel of zeros, which is no broken electrode."""
    if not samples.data[reference].any():
        samples.types = [*samples.types[:reference], "misc", *samples.types[reference + 1 :]]
        samples.warnings.append(f"Left out, as it is the reference: {samples.names[reference]}.")


def _read_mff(path: Path) -> Samples:
    import mffpy

    reader = mffpy.Reader(str(path))
    blocks = reader.block_sample_counts["EEG"]
    limits.check_values(path, sum(reader.num_channels.values()), sum(blocks))
    signals = {kind: data for kind, (data, _) in reader.get_physical_samples().items()}
    sensors = _elements(path / "sensorLayout.xml", "sensor")
    sensors = [sensor for sensor in sensors if _text(sensor, "type") in (_ELECTRODE, _REFERENCE)]
    if len(sensors) != len(signals["EEG"]):
        raise ValueError(f"{len(sensors)} sensors are listed for {len(signals['EEG'])} channels")
    names = [_text(sensor, "name") or f"E{_text(sensor, 'number')}" for sensor in sensors]
    sfreq = float(reader.sampling_rates["EEG"])
    samples = HeadedSamples("egi", names, signals["EEG"].astype(float), 1e-6, [sfreq])
    samples.types = [kind_of(name) for name in names]
    for channel, sensor in enumerate(sensors):
        if _text(sensor, "type") == _REFERENCE:
            _leave_out_if_flat(samples, channel)
    if "PNSData" in signals:
        _add_body_sensors(samples, path, signals["PNSData"], reader.sampling_rates["PNSData"])
    info = ElementTree.parse(path / "info.xml").getroot()
    samples.start = _time(info, "recordTime")
    # Early versions count nanoseconds, and show it by the digits of their start.
    ticks = 1e9 if re.search(r"\.\d{9}", _text(info, "recordTime")) else 1e6
    first = _add_epochs(samples, path, np.cumsum([0, *blocks]), ticks)
    for track in sorted(path.glob("Events*.xml")):
        samples.timed_markers += [
            Event(
                (_time(event, "beginTime") - samples.start).total_seconds() - first,
                float(_text(event, "duration") or 0) / ticks,
                _text(event, "code"),
            )
            for event in _elements(track, "event")
            if _text(event, "code") not in _HOUSEKEEPING
        ]
    return samples


def _add_body_sensors(samples: Samples, path: Path, data: np.ndarray, sfreq: float) -> None:
    sensors, rows = _elements(path / "pnsSet.xml", "sensor"), samples.data.shape[1]
    # Net Station often saves them one sample short.
    if sfreq != samples.rates[0] or not 0 <= rows - data.shape[1] <= 1 or len(sensors) > len(data):
        samples.warnings.append("Left out, as they do not match the EEG: the body sensors.")
        return
    for sensor, channel in zip(sensors, data, strict=False):
        name, volts = _text(sensor, "name"), volts_per(_text(sensor, "unit"))
        if kind_of(name) in ("eog", "ecg", "emg") and volts:
            microvolts = np.pad(channel, (0, rows - len(channel)), "edge") * (volts / 1e-6)
            samples.data = np.vstack([samples.data, microvolts])
            samples.names, samples.types = [*samples.names, name], [*samples.types, kind_of(name)]


def _add_epochs(samples: HeadedSamples, path: Path, block_rows: np.ndarray, ticks: float) -> float:
    """Each pause, skip or cut starts a new epoch. Returns the first one's start in seconds."""
    listed = _elements(path / "epochs.xml", "epoch")
    if int(_text(listed[-1], "lastBlock")) >= len(block_rows):
        samples.warnings.append("Its signal ends before its last epoch does.")
    epochs = [
        (int(block_rows[int(_text(epoch, "firstBlock")) - 1]), int(_text(epoch, "beginTime")))
        for epoch in listed
    ]
    first = epochs[0][1]
    mark_segments(samples, [(row, (begin - first) / ticks) for row, begin in epochs])
    return first / ticks


def _elements(file: Path, tag: str) -> list[Element]:
    return ElementTree.parse(file).getroot().findall(f".//{{*}}{tag}")


def _text(element: Element, tag: str) -> str:
    return element.findtext(f"{{*}}{tag}", "").strip()


def _time(element: Element, tag: str) -> datetime:
    time = datetime.fromisoformat(_text(element, tag))
    return time if time.tzinfo else time.replace(tzinfo=UTC)
