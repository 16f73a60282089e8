"""Read and write BIDS eye tracking: a physio table and its physioevents for each eye."""

import math
import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from vigilance.errors import InputError, listing
from vigilance.io.atomic import StrPath, write_json
from vigilance.io.events import Event
from vigilance.io.eye_durations import with_sound_durations
from vigilance.io.eye_index import SAMPLES, events_of, eye_file_suffixes, kind_of
from vigilance.io.eye_track import (
    EVENT_KINDS,
    Eye,
    EyeTrack,
    Screen,
    event_table,
    eye_of,
    timing_of,
)
from vigilance.io.eyelink import read_eyelink
from vigilance.io.physio import (
    MISSING,
    PhysioTable,
    as_number,
    inherited,
    number_lines,
    write_physio,
)
from vigilance.io.text import read_json
from vigilance.io.tsv import defuse, restore
from vigilance.recording import Recording, entities_of

_UNITS = {
    **dict.fromkeys(("", "pixel", "pixels", "px"), ("pixel", 1.0)),
    **dict.fromkeys(("deg", "degree", "degrees", "°"), ("degree", 1.0)),
    **dict.fromkeys(("rad", "radian", "radians"), ("degree", 180 / math.pi)),
}
_METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001}
_SCREEN_METRES = (0.01, 20.0)


def read_eye_files(files: Iterable[StrPath], screen: Screen | None = None) -> EyeTrack:
    """Read what `find_eye_files` found. A `screen` replaces the one that the files describe."""
    paths = [Path(file) for file in files]
    tables = [PhysioTable.of(path, paths) for path in sorted(paths) if kind_of(path) == SAMPLES]
    exports = [path for path in paths if path.name.lower().endswith((".asc", ".asc.gz"))]
    if tables:
        return _joined([_read_eye(table, paths, screen) for table in tables], tables)
    if exports:
        events_json = inherited(exports[0], "events.json", paths)
        return replace(read_eyelink(exports[0]), screen=screen or _screen(events_json, exports[0]))
    raise InputError(f"No eye-tracking samples among these files: {listing(paths)}.")


def _screen(sidecar: dict[str, Any], path: Path) -> Screen | None:
    stated = sidecar.get("StimulusPresentation")
    if not isinstance(stated, dict):
        return None
    resolution, size = (_vector(stated.get(key), 2) for key in ("ScreenResolution", "ScreenSize"))
    place = _vector(stated.get("ScreenDistance"), 3)
    distance = math.hypot(*place) if place else as_number(stated.get("ScreenDistance"))
    if not resolution or not size or distance is None:
        return None
    lengths = (*size, distance)
    if min(resolution) < 1 or min(lengths) < _SCREEN_METRES[0] or max(lengths) > _SCREEN_METRES[1]:
        raise InputError(
            f"{path}: its screen is said to have {resolution[0]:g} × {resolution[1]:g} pixels, and "
            f"to be {size[0]:g} × {size[1]:g} m at {distance:g} m. In events.json, give "
            "ScreenResolution in pixels, and ScreenSize and ScreenDistance in metres."
        )
    return Screen((resolution[0], resolution[1]), (size[0], size[1]), distance)


def _vector(value: object, length: int) -> list[float]:
    numbers = [as_number(item) for item in value] if isinstance(value, list) else []
    known = [number for number in numbers if number is not None]
    return known if len(known) == len(numbers) == length else []


def _read_eye(table: PhysioTable, files: list[Path], screen: Screen | None) -> EyeTrack:
    """One eye, with times as its file has them, so that two eyes can be lined up."""
    pupil_column = ["pupil_size"] if "pupil_size" in table.columns else []
    stamps, x, y, *pupil = table.numbers("timestamp", "x_coordinate", "y_coordinate", *pupil_column)
    rate = as_number(table.about.get("SamplingFrequency"))
    per_second = table.per_second("timestamp") or _ticks_per_second(table, stamps, rate)
    timing = timing_of(stamps / per_second, rate, table.path)
    sidecar = table.about | inherited(table.path, "events.json", files)
    screen = screen or _screen(sidecar, table.path) or _screen(table.about, table.path)
    samples = eye_of(x, y, pupil[0] if pupil else np.full(len(x), np.nan))
    units, eye = _in_known_units(table, Eye(*np.array(samples)[:, timing.kept]), sidecar, screen)
    scale = _vector(table.about.get("PixelsPerDegree"), 2)
    start_is_known = table.about.get("StartTimeKnown", True)
    description = table.described("pupil_size", "Description")
    track = EyeTrack(
        times=timing.times,
        sfreq=timing.sfreq,
        eyes={_recorded_eye(table): eye},
        units=units,
        screen=screen,
        pixels_per_degree=(scale[0], scale[1]) if scale and min(scale) > 0 else None,
        pupil_measure="area" if "area" in description and "diam" not in description else "diameter",
        start_time=as_number(table.about.get("StartTime")) if start_is_known else None,
        warnings=[*table.warnings, *timing.warnings],
    )
    events = events_of(table.path)
    if events not in files:
        return track
    return _with_events(track, PhysioTable.of(events, files), per_second)


def _recorded_eye(table: PhysioTable) -> str:
    label = entities_of(table.path.name).get("recording", "").casefold()
    by_name = label if label in ("left", "right") else "cyclopean"
    return str(table.about.get("RecordedEye", by_name)).casefold()


def _ticks_per_second(table: PhysioTable, stamps: np.ndarray, rate: float | None) -> float:
    """The unit of timestamps that state none: the one that fits the stated rate."""
    steps = np.diff(stamps[np.isfinite(stamps)])
    if not (steps > 0).any():
        return 1.0  # any unit will do, since the file is refused for having no samples
    ticks = float(np.median(steps[steps > 0])) * (rate or 0)
    for per_second in (1.0, 1e3, 1e6, 1e9):
        if 0.1 < ticks / per_second < 10:
            return per_second
    raise table.error("the unit of its timestamps is unknown. Give their Units in its sidecar.")


def _in_known_units(
    table: PhysioTable, eye: Eye, sidecar: dict[str, Any], screen: Screen | None
) -> tuple[str, Eye]:
    """Degrees, or pixels from a corner of the screen."""
    stated = table.described("x_coordinate", "Units")
    if stated in _UNITS:
        units, scale = _UNITS[stated][0], [_UNITS[stated][1]] * 2
    elif stated in _METRES and screen:
        units, scale = "pixel", list(_METRES[stated] * np.divide(screen.resolution, screen.size))
    else:
        raise table.error(
            f"gaze is in '{stated}', which cannot be turned into degrees. Give it in pixel, deg "
            "or rad, or in m, cm or mm together with the screen's geometry."
        )
    x, y = eye.x * scale[0], eye.y * scale[1]
    presentation = sidecar.get("StimulusPresentation")
    origin = presentation.get("ScreenOrigin") if isinstance(presentation, dict) else None
    if units == "pixel" and screen and isinstance(origin, list) and len(origin) == 2:
        x = x + (origin[1] == "center") * screen.resolution[0] / 2
        y = y + (origin[0] == "center") * screen.resolution[1] / 2
    return units, Eye(x, y, eye.pupil)


def _with_events(track: EyeTrack, table: PhysioTable, ticks_per_second: float) -> EyeTrack:
    table.require("onset")
    source = table.about.get("OnsetSource", "timestamp")
    if source not in ("timestamp", "n/a"):
        raise table.error(f"its OnsetSource is '{source}'. Give onsets by timestamp or by row.")
    (eye,) = track.eyes
    columns, duration_unit = table.columns, table.per_second("duration") or 1
    events, markers, dropped = [], [], 0
    for line, cells in table.rows():
        row = dict(zip(columns, cells, strict=False))
        onset, duration, amplitude, peak = (
            table.number(row.get(name, ""), line)
            for name in ("onset", "duration", "amplitude", "peak_velocity")
        )
        if not abs(onset) < 1e20:
            dropped += 1
            continue
        onset = onset / ticks_per_second if source == "timestamp" else _time_of_row(track, onset)
        kind, message, value = (_label(row.get(key)) for key in ("trial_type", "message", "value"))
        # MNE-BIDS keeps MNE's name for a blink, BAD_blink.
        own_kind = kind.casefold().removeprefix("bad_")
        if own_kind in EVENT_KINDS and 0 <= duration < 1e20:
            events.append((eye, own_kind, onset, duration / duration_unit, amplitude, peak))
        elif own_kind in EVENT_KINDS:
            dropped += 1
        if name := message or ("" if own_kind in EVENT_KINDS else kind or value):
            markers.append(Event(onset, 0.0, name))
    warnings = [*track.warnings, *table.warnings]
    if dropped:
        warnings.append(f"{table.path.name}: {dropped} rows without a time were dropped.")
    sound, notes = with_sound_durations(event_table(events), track, table, ticks_per_second)
    return replace(track, events=sound, markers=markers, warnings=warnings + notes)


def _time_of_row(track: EyeTrack, row: float) -> float:
    nearest = int(np.clip(row, 0, len(track.times) - 1))
    return float(track.times[nearest] + (row - nearest) / track.sfreq)


def _label(cell: str | None) -> str:
    text = (cell or "").strip()
    text = text[1:-1] if text.count('"') == 2 and text[0] == text[-1] == '"' else text
    return "" if text.casefold() in MISSING else str(restore(text))


def _joined(tracks: list[EyeTrack], tables: list[PhysioTable]) -> EyeTrack:
    """The eyes on the first one's samples, with times from its first."""
    first = tracks[0]
    zero = float(first.times[0])
    eyes: dict[str, Eye] = {}
    for track, table in zip(tracks, tables, strict=True):
        ((name, eye),) = track.eyes.items()
        if name in eyes:
            raise table.error(f"a second file of the {name} eye. Correct RecordedEye in its JSON.")
        same_units = (track.units, track.pupil_measure) == (first.units, first.pupil_measure)
        if not same_units or not math.isclose(track.sfreq, first.sfreq, rel_tol=0.01):
            raise table.error("its rate or units differ from the other eye's. Export both alike.")
        half = 0.5 / first.sfreq
        nearest = np.searchsorted(track.times, first.times - half).clip(max=len(track.times) - 1)
        if not np.array_equal(track.times, first.times):
            absent = np.abs(track.times[nearest] - first.times) > half
            eye = Eye(*np.where(absent, np.nan, np.array(eye)[:, nearest]))
        eyes[name] = eye
    events = event_table(row for track in tracks for row in track.events.itertuples(index=False))
    markers = {marker for track in tracks for marker in track.markers}
    return replace(
        first,
        times=first.times - zero,
        eyes=eyes,
        events=events.assign(onset=events["onset"] - zero),
        markers=sorted(marker._replace(onset=marker.onset - zero) for marker in markers),
        warnings=[warning for track in tracks for warning in track.warnings],
    )


def write_eye_track(
    track: EyeTrack, recording: Recording, root: StrPath, describe_screen: bool = True
) -> list[Path]:
    """Write the files of `eye_file_suffixes` beside the recording's EEG, and return them.

    BIDS keeps the screen's geometry in the recording's events.json, so it is added there too.
    """
    stem = Path(root) / recording.stem
    files = [Path(f"{stem}{suffix}") for suffix in eye_file_suffixes(len(track.eyes))]
    events_json = Path(f"{stem}_events.json")
    described = read_json(events_json) if describe_screen and events_json.exists() else {}
    for index, (name, eye) in enumerate(track.eyes.items()):
        samples, samples_json, events, events_sidecar = files[4 * index : 4 * index + 4]
        about = _describe_samples(track, name)
        values = np.column_stack([track.times.round(6), np.round(eye, 4).T])
        write_physio(number_lines(values), samples)
        write_json(about, samples_json)
        write_physio(_event_lines(track, name), events)
        write_json(_EVENTS_SIDECAR, events_sidecar)
    if describe_screen and track.screen:
        old = described.get("StimulusPresentation")
        new = screen_sidecar(track.screen)["StimulusPresentation"]
        merged = {"StimulusPresentation": (old if isinstance(old, dict) else {}) | new}
        write_json(described | merged, events_json)
    return files


def screen_sidecar(screen: Screen) -> dict[str, Any]:
    """The screen as an events.json describes it."""
    return {
        "StimulusPresentation": {
            "ScreenDistance": screen.distance,
            "ScreenOrigin": ["top", "left"],
            "ScreenResolution": [round(pixels) for pixels in screen.resolution],
            "ScreenSize": list(screen.size),
        }
    }


def _describe_samples(track: EyeTrack, eye: str) -> dict[str, Any]:
    in_pixels = track.units == "pixel"
    units = "pixel" if in_pixels else "deg"
    # BIDS allows gaze-on-screen only together with the screen's geometry.
    pixel_system = "gaze-on-screen" if track.screen else "custom"
    about = {
        "SamplingFrequency": track.sfreq,
        # BIDS demands a StartTime. One that was never measured must not pass for an alignment.
        "StartTime": track.start_time or 0.0,
        "StartTimeKnown": track.start_time is not None,
        "Columns": ["timestamp", "x_coordinate", "y_coordinate", "pupil_size"],
        "PhysioType": "eyetrack",
        "RecordedEye": eye,
        "SampleCoordinateSystem": pixel_system if in_pixels else "eye-in-head",
        "timestamp": {"Description": "Time on the tracker's clock", "Units": "s"},
        "x_coordinate": {"Description": "Horizontal gaze position", "Units": units},
        "y_coordinate": {"Description": "Vertical gaze position", "Units": units},
        "pupil_size": {"Description": f"Pupil {track.pupil_measure}", "Units": "arbitrary"},
    }
    if track.pixels_per_degree:
        about["PixelsPerDegree"] = list(track.pixels_per_degree)
    return about | (screen_sidecar(track.screen) if track.screen else {})


# The folders of a full path in a message often hold a person's name.
_FOLDERS = re.compile(r"(?<!\S)(?:[A-Za-z]:[\\/]|/(?=home/|Users/))[^:]{0,260}[\\/]")
_EVENTS_SIDECAR = {
    "Columns": ["onset", "duration", "trial_type", "message", "amplitude", "peak_velocity"],
    "Description": "The eye tracker's own events, and the markers that it received",
    "OnsetSource": "timestamp",
    "amplitude": {"Description": "A saccade's amplitude", "Units": "deg"},
    "peak_velocity": {"Description": "A saccade's peak velocity", "Units": "deg/s"},
}


def _event_lines(track: EyeTrack, eye: str) -> list[str]:
    own = track.events[track.events["eye"] == eye]
    rows: list[tuple] = [
        (row.onset, row.duration, row.kind, "", row.amplitude, row.peak_velocity)
        for row in own.itertuples()
    ]
    for onset, duration, name in track.markers:
        text = _FOLDERS.sub("", " ".join(name.replace("\0", " ").split()))
        rows.append((onset, duration, "", text, math.nan, math.nan))
    return ["\t".join(map(_cell, row)) + "\n" for row in sorted(rows, key=lambda row: row[0])]


def _cell(value: str | float) -> str:
    if isinstance(value, str):
        return str(defuse(value)) or "n/a"
    return f"{round(value, 6):.12g}" if math.isfinite(value) else "n/a"
