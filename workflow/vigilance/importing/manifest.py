"""A manifest: a table with a row for each recording, as a spreadsheet saves it."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from vigilance.errors import InputError, suggest
from vigilance.importing.sources import (
    ATTACHMENTS,
    PREFIXES,
    REQUIRED_LABELS,
    Details,
    Source,
    recording_named,
)
from vigilance.io.tables import Table, read_table
from vigilance.io.task_logs.log import SECONDS, LogOptions, marker_names

_NUMBERS = ("sfreq", "line_frequency", "frame_rate", "first_trial")
_TEXTS = ("unit", "stream", "marker_column", "time_column")
_LOG_TEXTS = ("log_unit", "log_keyboard", "trial_markers")
COLUMNS = ("file", *PREFIXES, *ATTACHMENTS, "task_log", *_NUMBERS, *_TEXTS, *_LOG_TEXTS, "channels")
_WHOLE_NUMBER = re.compile(r"([0-9]+)[.,]0+")  # as a cell with a number format shows it


def read_manifest(
    path: Path, fixed: Mapping[str, str], details: Details
) -> tuple[list[Source], list[str]]:
    """The files, and warnings. `fixed` labels and `details` stand in for empty cells."""
    table = read_table(path, ["file", *(word for word in REQUIRED_LABELS if word not in fixed)])
    if not table.rows:
        raise InputError(f"{path}: has a header and no rows. Add a row for each file.")
    numbers = {name: dict(zip(table.rows, table.numbers(name), strict=True)) for name in _NUMBERS}
    sources = []
    for line, row in table.rows.items():
        labels = {w: _whole(row.get(w, "")) or fixed.get(w, "") for w in PREFIXES}
        files = {column: row[column] for column in ("file", *ATTACHMENTS) if row.get(column)}
        for column in REQUIRED_LABELS if files else ["file"]:
            if not labels.get(column):
                raise table.error(line, f"the cell under {column} is empty. Fill it in.")
        if row.get("task_log") and "file" not in files:
            raise table.error(line, "a task_log goes with its EEG. Name that under file.")
        try:
            log = _located(row["task_log"], path) if row.get("task_log") else None
            recording = recording_named(labels)
            own = _details(row, {name: numbers[name][line] for name in _NUMBERS}, details)
            paths = {column: _located(cell, path) for column, cell in files.items()}
        except InputError as error:
            raise table.error(line, str(error)) from None
        sources += [
            Source(file, recording, None, own, log)
            if column == "file"
            else Source(file, recording, column, own)
            for column, file in paths.items()
        ]
    return sources, _unknown_columns(table)


def _whole(cell: str) -> str:
    return match[1] if (match := _WHOLE_NUMBER.fullmatch(cell)) else cell


def _details(row: dict[str, str], numbers: dict[str, float | None], given: Details) -> Details:
    for name, value in numbers.items():
        if value is not None and value <= 0:
            raise InputError(f"{name} is {value:g}. Write a number above 0, or leave it empty.")
    reading = replace(
        given.reading,
        sfreq=numbers["sfreq"] or given.reading.sfreq,
        unit=row.get("unit") or given.reading.unit,
        stream=row.get("stream") or given.reading.stream,
        marker_column=row.get("marker_column") or given.reading.marker_column,
        time_column=_whole(row.get("time_column", "")) or given.reading.time_column,
        channels=tuple(re.findall(r"[^\s,;]+", row.get("channels", ""))) or given.reading.channels,
    )
    return replace(
        given,
        reading=reading,
        log=_log_options(row, numbers["first_trial"], given.log),
        line_frequency=numbers["line_frequency"] or given.line_frequency,
        frame_rate=numbers["frame_rate"] or given.frame_rate,
    )


def _log_options(row: dict[str, str], first_trial: float | None, given: LogOptions) -> LogOptions:
    unit = row.get("log_unit", "").casefold()
    if unit and unit not in SECONDS:
        raise InputError(f"log_unit is '{unit}'. Write s or ms, or leave it empty.")
    if first_trial and not first_trial.is_integer():
        raise InputError(f"first_trial is {first_trial:g}. Write a whole number.")
    return LogOptions(
        unit or given.unit,
        row.get("log_keyboard") or given.keyboard,
        marker_names(row.get("trial_markers", "")) or given.markers,
        int(first_trial) if first_trial else given.first_trial,
    )


def _located(cell: str, manifest: Path) -> Path:
    """Paths count from the manifest's folder, and may have the backslashes of Windows."""
    if "\0" in cell:
        raise InputError("a file's name holds a NUL character. Type it again.")
    text = cell.replace("\\", "/")
    return manifest.parent / (Path.home() / text[2:] if text.startswith("~/") else text)


def _unknown_columns(table: Table) -> list[str]:
    """A lab's own columns are welcome, but a mistyped `session` must not pass in silence."""
    names = next(iter(table.rows.values()))
    return [
        f"{table.path}: the column '{name}' is not used. {suggest(name, COLUMNS)}"
        for name in names
        if name and name not in COLUMNS
    ]
