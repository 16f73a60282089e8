"""Emotiv's markers: numbered in the recording, and named in a JSON or CSV file beside it."""

import re
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

import numpy as np

from vigilance.errors import InputError
from vigilance.io.devices.samples import Marker, Samples, markers_from_codes
from vigilance.io.events import Event
from vigilance.io.tables import read_table
from vigilance.io.text import read_json

_ENDINGS = (".marker.json", ".json", "_intervalMarker.csv")
_STREAM_TAGS = re.compile(r"(\.(md|pm|bp|mc|fe))*\.(csv|edf|bdf)(\.gz)?$", re.IGNORECASE)


class _Note(NamedTuple):
    number: float | None
    name: str
    time: float | None  # Unix
    duration: float


def marker_file(recording: Path) -> Path | None:
    stems = [recording.stem, _STREAM_TAGS.sub("", recording.name)]
    files = (recording.parent / f"{stem}{ending}" for ending in _ENDINGS for stem in stems)
    return next(
        (file for file in files if len(bytes(Path(file.name))) < 256 and file.is_file()), None
    )


def add_markers(
    samples: Samples, side: dict[str, np.ndarray], path: Path, clock_zero: float | None
) -> None:
    """`clock_zero` is the Unix time at which the recording's clock shows 0, if that is known."""
    zeros = np.zeros(samples.data.shape[1])
    numbers, values = (
        np.round(np.nan_to_num(side.get(name, zeros))) for name in ("markerindex", "markervalueint")
    )
    # A negative number ends the interval that the positive one began.
    rows = {numbers[row]: row for row in np.flatnonzero(numbers).tolist()}
    notes = _read_notes(file) if (file := marker_file(path)) else []
    if clock_zero is not None and _from_another_day(notes, samples, clock_zero):
        samples.warnings.append("The marker file beside it is from another day, and was not used.")
        notes = []
    for note in notes:
        if note.number is not None and (row := rows.pop(note.number, None)) is not None:
            end = rows.get(-note.number, row + round(note.duration * samples.rates[0]))
            samples.markers.append(Marker(row, note.name, min(end, len(zeros))))
        elif note.time is not None and clock_zero is not None:
            samples.timed_markers.append(Event(note.time - clock_zero, note.duration, note.name))
        else:
            samples.warnings.append(f"The marker '{note.name}' has no place in the recording.")

    unnamed = {number: row for number, row in rows.items() if number > 0}
    for number, row in unnamed.items():
        name = f"{values[row]:.10g}" if values[row] else "marker"
        samples.markers.append(Marker(row, name, rows.get(-number)))
    if unnamed:
        samples.warnings.append(
            f"Markers without their label: {len(unnamed)}. Keep the JSON file that EmotivPRO "
            "exported beside the recording, under the same name."
        )
    if not numbers.any() and not notes:
        samples.markers += markers_from_codes(np.round(side.get("marker", values)))
    hardware = markers_from_codes(np.round(side.get("markerhardware", zeros)))
    samples.markers += [marker._replace(name=f"hardware/{marker.name}") for marker in hardware]


def _from_another_day(notes: list[_Note], samples: Samples, clock_zero: float) -> bool:
    start = clock_zero + (0 if samples.times is None else np.nanmedian(samples.times))
    distances = [abs(note.time - start) for note in notes if note.time is not None]
    return min(distances, default=0) > 2 * 86400  # more than any time zone explains


def _read_notes(file: Path) -> list[_Note]:
    if file.suffix == ".csv":
        table = read_table(file, ["marker_id", "type"])
        numbers = (table.numbers(column) for column in ("marker_id", "timestamp", "duration"))
        return [
            _Note(number, _name(row["type"], row.get("marker_value")), time, max(duration or 0, 0))
            for row, number, time, duration in zip(table.rows.values(), *numbers, strict=True)
        ]
    content = read_json(file)
    try:
        return [_json_note(entry) for entry in content.get("Markers", content.get("markers", []))]
    except (AttributeError, TypeError, ValueError, OverflowError) as error:
        raise InputError(
            f"{file}: not a list of markers as EmotivPRO writes it ({error}). Export it again."
        ) from None


def _json_note(entry: dict[str, str]) -> _Note:
    start, end = (
        datetime.fromisoformat(entry[field]).timestamp() if entry.get(field) else None
        for field in ("startDatetime", "endDatetime")
    )
    duration = max(end - start, 0.0) if start and end else 0.0
    number = None if entry.get("index") is None else float(entry["index"])
    return _Note(number, _name(entry.get("label"), entry.get("value")), start, duration)


def _name(label: object, value: object) -> str:
    """`label/value`, so that a config can pick the marker by either."""
    parts = [str(part) for part in (label, value) if part not in (None, "")]
    return "/".join(dict.fromkeys(parts)) or "marker"
