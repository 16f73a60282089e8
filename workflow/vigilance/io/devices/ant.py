"""ANT Neuro's files (.cnt), with their events (.evt or .trg) and segments (.seg)."""

import json
import re
import subprocess
import sys
from datetime import UTC, datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from vigilance.errors import InputError
from vigilance.io.devices import ant_library, limits
from vigilance.io.devices.channels import SIGNAL_TYPES, kind_of, volts_per
from vigilance.io.devices.headed import HeadedSamples
from vigilance.io.devices.pauses import mark_break, mark_segments
from vigilance.io.devices.samples import Marker, Samples
from vigilance.io.text import read_bytes, read_text

MAGIC = re.compile(rb"(?s)RIFF.{4}CNT |RF64.{8}CNT ")
PARTS = (".evt", ".seg", ".trg")
_MAX_EVENT_BYTES = 2**28
_CUTS = ("__", "rs")  # libeep's codes for a discontinuity and a DC reset
_DISCONNECTED = {"9001", "amplifier disconnected"}
_RECONNECTED = {"9002", "amplifier reconnected"}
_DAY_ZERO = datetime(1899, 12, 30, tzinfo=UTC)  # dates are a spreadsheet's


def read(path: Path) -> Samples:
    if (events := path.with_suffix(".evt")).is_file():
        _check_whole(events)
    header, data = _unpack(path)
    names = [name for name, *_ in header["channels"]]
    # A sensor's unit, such as °C, gives it away where its name does not.
    volts = [volts_per(unit or "uV") for _, unit, *_ in header["channels"]]
    types = [
        "misc" if kind in SIGNAL_TYPES and not scale else kind
        for kind, scale in zip(map(kind_of, names), volts, strict=True)
    ]
    scales = np.array([scale or 1e-6 for scale in volts])
    samples = HeadedSamples("ant", names, data, scales, [float(header["sfreq"])], types=types)
    samples.start = header["start"] and datetime.fromisoformat(header["start"])
    _add_triggers(samples, header["triggers"])
    if (segments := path.with_suffix(".seg")).is_file():
        _add_segments(samples, segments)
    if not header["triggers"] and not events.is_file():
        samples.warnings.append(
            f"There is no {path.stem}.evt beside it, where eego keeps markers and disconnections."
        )
    return samples


def _check_whole(events: Path) -> None:
    """The library believes the count, and makes up the events that are missing."""
    _, found, rest = read_bytes(events, _MAX_EVENT_BYTES).partition(b"class dcEventsLibrary_c")
    if found:
        stated = int.from_bytes(rest[1 + rest[0] :][:4], "little")  # after the list's name
        if (present := rest.count(b"class dc")) < stated:
            raise InputError(f"{events}: holds {present} of its {stated} events. Copy it again.")


def _unpack(path: Path) -> tuple[dict[str, Any], np.ndarray]:
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        link = folder / "recording.cnt"  # the library wants this ending, in lower case
        link.symlink_to(path.resolve())
        for part in PARTS:
            link.with_suffix(part).symlink_to(path.with_suffix(part).resolve())
        program = [sys.executable, "-P", ant_library.__file__, str(link), scratch]
        if subprocess.run([*program, str(limits.MAX_VALUES)], capture_output=True).returncode:
            raise InputError(
                f"{path}: ANT's library cannot read it, or the .evt, .seg or .trg file beside it. "
                "Check that they are whole, or export the recording again."
            )
        header = json.loads((folder / ant_library.HEADER).read_text())
        shape = (header["rows"], len(header["channels"]))
        limits.check_values(path, shape[1], shape[0])
        values = np.fromfile(folder / ant_library.SAMPLES, np.float32).reshape(shape)
        return header, values.T.astype(float, order="C")


def _add_triggers(samples: Samples, triggers: list[list[Any]]) -> None:
    off = None
    for code, row, length, condition, description, _ in sorted(triggers, key=lambda t: t[1]):
        words = [word.strip() for word in (code, condition, description) if word]
        meanings = {word.casefold() for word in words}
        if meanings & _DISCONNECTED:
            if off is not None:
                mark_break(samples, off)
            off = row
        elif meanings & _RECONNECTED:
            mark_break(samples, row if off is None else off, row)
            off = None
        elif "impedance" in meanings or code.casefold() in _CUTS:
            mark_break(samples, row, row + length)
        else:
            samples.markers.append(Marker(row, "/".join(words), row + length if length else None))
    if off is not None:  # whether signal follows, only the samples can tell
        mark_break(samples, off)


def _add_segments(samples: HeadedSamples, file: Path) -> None:
    """A line for each segment after the first: its day, a fraction of a second, and its rows."""
    lines = [line.split() for line in read_text(file).splitlines() if "=" not in line]
    row, segments = samples.data.shape[1], []
    for day, fraction, rows in reversed(list(filter(None, lines))):
        row -= int(rows)
        start = _DAY_ZERO + timedelta(seconds=round(float(day) * 86400) + float(fraction))
        segments.append((row, (start - samples.start).total_seconds() if samples.start else 0.0))
    if row < 0:
        raise InputError(f"{file}: lists more samples than the recording has. Export both again.")
    mark_segments(samples, reversed(segments))
