"""A recording's rows in the scans, sessions and participants tables. Light: planning reads them."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from vigilance.errors import InputError
from vigilance.io.tables import Table, read_table, whole_number
from vigilance.io.unfetched import is_fetched
from vigilance.recording import Recording

# Each table's column of names, the most specific table first.
ID_COLUMNS = {"scans": "filename", "sessions": "session_id", "participants": "participant_id"}
_SIGNAL_FILE = re.compile(r"(?:.*[/\\])?(.*)_eeg(?:\.\w+)?")


class Row(NamedTuple):
    table: Table
    line: int

    @property
    def cells(self) -> dict[str, str]:
        return self.table.rows[self.line]


@dataclass
class Registers:
    """The tables of one tree, each read once and only when it is asked for."""

    root: Path
    _read: dict[Path, tuple[Table | None, dict[str, list[Row]]]] = field(default_factory=dict)
    _spellings: dict[tuple[Path, str], dict[str, str]] = field(default_factory=dict)

    def file(self, kind: str, recording: Recording) -> Path:
        folders = {"scans": recording.folder.parts[:-1], "sessions": recording.folder.parts[:1]}
        parts = folders.get(kind, ())
        return self.root.joinpath(*parts, "_".join([*parts, f"{kind}.tsv"]))

    def table(self, kind: str, recording: Recording) -> Table | None:
        return self._indexed(kind, recording)[0]

    def holder(self, column: str, recording: Recording) -> str | None:
        """The most specific kind of table that has this column."""
        tables = ((kind, self.table(kind, recording)) for kind in ID_COLUMNS)
        return next((kind for kind, table in tables if table and column in table.columns), None)

    def row(self, kind: str, recording: Recording) -> Row | None:
        """None where the table, or the recording's row in it, is absent."""
        names = {"scans": recording.name, "sessions": recording.labels["session"]}
        name = names.get(kind, recording.subject)
        rows = self._indexed(kind, recording)[1].get(plain_label(name))
        if not rows:
            return None
        first, *others = rows
        for other in others:
            if _facts(other, kind) != _facts(first, kind):
                raise other.table.error(
                    other.line,
                    f"'{name}' is in line {first.line} too, with other values. Keep one.",
                )
        return first

    def rows(self, recording: Recording) -> list[Row]:
        """Those that exist, the most specific first."""
        return [row for kind in ID_COLUMNS if (row := self.row(kind, recording))]

    def first_spelling(self, row: Row, column: str) -> str:
        """A cell as its column first has it, so that 7 and 07, or P7 and p7, are one person."""
        key = row.table.path, column
        if key not in self._spellings:
            cells = [own[column] for own in row.table.rows.values()]
            self._spellings[key] = {plain_label(cell): cell for cell in reversed(cells)}
        return self._spellings[key][plain_label(row.cells[column])]

    def _indexed(
        self, kind: str, recording: Recording
    ) -> tuple[Table | None, dict[str, list[Row]]]:
        file = self.file(kind, recording)
        if file not in self._read:
            present = is_fetched(file) and file.is_file()
            table = read_table(file, [ID_COLUMNS[kind]]) if present else None
            self._read[file] = table, _rows_by_name(table, ID_COLUMNS[kind]) if table else {}
        return self._read[file]


def _rows_by_name(table: Table, column: str) -> dict[str, list[Row]]:
    rows: dict[str, list[Row]] = {}
    for line, cells in table.rows.items():
        signal = _SIGNAL_FILE.fullmatch(cells[column])
        if name := signal[1] if signal else cells[column]:
            rows.setdefault(plain_label(name), []).append(Row(table, line))
    return rows


def plain_label(name: str) -> str:
    """A spreadsheet turns the label 01 into 1, and people leave out its prefix."""
    label = whole_number(re.sub(r"^(sub|ses)-", "", name.casefold()))
    return str(int(label)) if label.isdecimal() else label


def _facts(row: Row, kind: str) -> dict[str, str]:
    return {column: cell for column, cell in row.cells.items() if column != ID_COLUMNS[kind]}


def start_times(
    registers: Registers,
    recordings: Iterable[Recording],
    warn: Callable[[str], None] = lambda _: None,
    kinds: Sequence[str] = ("scans", "sessions"),
) -> dict[str, float]:
    """By name, each start that `acq_time` gives, in seconds since 1970."""
    moments: dict[Recording, datetime] = {}
    faults: dict[str, None] = {}
    for recording in recordings:
        try:
            if moment := _start(registers, recording, kinds):
                moments[recording] = moment
        except InputError as fault:
            faults[f"{fault} Until then, the start counts as unknown."] = None
    zoned = {recording.subject for recording, moment in moments.items() if moment.tzinfo}
    started = {}
    for recording, moment in moments.items():
        if moment.tzinfo or recording.subject not in zoned:
            started[recording.name] = moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
        else:
            faults[
                f"{registers.root / f'sub-{recording.subject}'}: some acq_time have a time zone, "
                "so those without one count as unknown. Give a zone to all, or to none."
            ] = None
    for message in faults:
        warn(message)
    return started


def _start(registers: Registers, recording: Recording, kinds: Sequence[str]) -> datetime | None:
    for kind in kinds:
        row = registers.row(kind, recording)
        if row and (text := row.cells.get("acq_time")):
            try:
                return datetime.fromisoformat(re.sub(r"[T ]+(\d:)", r"T0\1", text.upper()))
            except ValueError:
                raise row.table.error(
                    row.line, f"acq_time is '{text}'. Write it like 2024-03-01T14:05:00."
                ) from None
    return None
