"""What a recording's tables say about its states, trials and person. Light: planning uses this."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf
from pathlib import Path

from vigilance.errors import InputError, suggest
from vigilance.io.bids_rows import Registers, Row
from vigilance.io.events import Event, events_by_line
from vigilance.io.tables import Table, column_name, read_table
from vigilance.labels.states import (
    SPANS,
    UNLABELLED,
    Span,
    merge_spans,
    names_in,
    spans_by_state,
    state_spans,
)
from vigilance.labels.trials import Trial, find_trials
from vigilance.project import Settings
from vigilance.recording import Recording

_AT_ONSET = 1e-6  # a block that starts with a stimulus holds it, however the times were rounded


@dataclass(frozen=True)
class Tables:
    """One recording's. Without a `root`, planning has settled all that the registers hold."""

    recording: Recording
    events: Sequence[str | Path] = ()  # its own table, if it has one
    borrowed: Sequence[str | Path] = ()  # those of other devices that recorded at the same time
    root: str | Path | None = None

    @classmethod
    def of(cls, name: str, labels: Settings) -> "Tables":
        """In a job, from the recording's `Dataset.labels_of`."""
        files = labels["files"]
        recording = Recording(name, tuple(map(Path, files.get("signal", ()))))
        return cls(recording, files["events"], files["borrowed"], labels["root"])

    @classmethod
    def beside(cls, recording: Recording) -> "Tables":
        """For a recording that was found in a tree."""
        if not recording.files:
            return cls(recording)
        root = recording.file.parents[len(recording.folder.parts)]
        return cls(recording, recording.sidecars("events.tsv"), root=root)

    @cached_property
    def event_tables(self) -> list[Table]:
        return [read_table(file, ["onset"]) for file in (*self.events, *self.borrowed)]

    def trials(self, settings: Settings) -> list[Trial]:
        return find_trials(self.event_tables[0], settings) if self.events else []

    def markers(self) -> list[Event]:
        own = events_by_line(self.event_tables[0]).values() if self.events else []
        return sorted(event for event in own if event.name)

    def settle(self, states: Settings) -> Settings:
        """The states with each `where` turned into the spans of time that meet it."""
        if not any("where" in state for state in states.values()):
            return states
        if self.root:
            states = by_registers(states, Registers(Path(self.root)), self.recording)
        return {
            name: {key: value for key, value in state.items() if key != "where"}
            | ({SPANS: self._spans(state["where"])} if "where" in state else {})
            for name, state in states.items()
        }

    def identity(self, person: str | None) -> dict[str, str]:
        if not (person and self.root):
            return {}
        return identity(Registers(Path(self.root)), self.recording, person)

    def _spans(self, where: Settings) -> list[Span]:
        columns = set(map(column_name, where))
        table = next((t for t in self.event_tables if columns <= set(t.columns)), None)
        return row_spans(table, where) if table else []


def by_registers(states: Settings, registers: Registers, recording: Recording) -> Settings:
    """The states whose `where` the recording's rows meet, less the columns that these settle."""
    kept = {}
    for name, state in states.items():
        where = state.get("where", {})
        holders = {column: registers.holder(column_name(column), recording) for column in where}
        if all(
            _meets(registers.row(kind, recording), column, where[column])
            for column, kind in holders.items()
            if kind
        ):
            rest = {column: where[column] for column, kind in holders.items() if not kind}
            others = {key: value for key, value in state.items() if key != "where"}
            kept[name] = others | ({"where": rest} if rest else {})
    return kept


def _meets(row: Row | None, column: str, wanted: object) -> bool:
    if row is None:
        return False
    return bool(matching_lines(replace(row.table, rows={row.line: row.cells}), column, wanted))


def matching_lines(table: Table, column: str, wanted: object) -> set[int]:
    """`wanted` is a value, a list of them, or a `min` and `max`, which are both included."""
    column = column_name(column)
    if isinstance(wanted, dict):
        low, high = wanted.get("min", -inf), wanted.get("max", inf)
        numbers = zip(table.rows, table.numbers(column), strict=True)
        return {line for line, value in numbers if value is not None and low <= value <= high}
    values = set(map(comparable, names_in(wanted)))
    return {line for line, row in table.rows.items() if comparable(row[column]) in values}


def comparable(cell: str) -> str:
    """So that 1, 01, 1.0 and 1,0 are one value, as are N1 and n1."""
    cell = unicodedata.normalize("NFKC", cell).removesuffix(".")
    try:
        return repr(float(cell.replace(",", ".").replace("−", "-")))
    except ValueError:
        return cell.casefold()


def row_spans(table: Table, where: Settings) -> list[Span]:
    """A row without a duration lasts until the next row with a value in one of these columns."""
    met = set.intersection(*(matching_lines(table, *condition) for condition in where.items()))
    columns = list(map(column_name, where))
    filled = sorted(
        (event, line)
        for line, event in events_by_line(table).items()
        if any(table.rows[line][column] for column in columns)
    )
    next_onsets = [*(event.onset for event, _ in filled[1:]), inf]
    return merge_spans(
        (event.onset, event.onset + event.duration if event.duration else following)
        for (event, line), following in zip(filled, next_onsets, strict=False)
        if line in met
    )


def identity(registers: Registers, recording: Recording, column: str) -> dict[str, str]:
    """The `subject` and `session` of a recording's windows, where sub- is not the person."""
    file, row = registers.file("participants", recording), registers.row("participants", recording)
    if row and column_name(column) not in row.table.columns:
        raise InputError(f"{file}: has no column '{column}'. {suggest(column, row.table.columns)}")
    if not row or not row.cells[column_name(column)]:
        raise InputError(
            f"{file}: gives sub-{recording.subject} no {column}, so it could be anyone's. "
            "Add it, or list it under `exclude.subjects`."
        )
    session = "-".join(filter(None, [recording.subject, recording.labels["session"]]))
    return {"subject": registers.first_spelling(row, column_name(column)), "session": session}


def trial_states(
    trials: Sequence[Trial],
    states: Settings,
    events: Sequence[Event],
    duration: float,
    where: object,
) -> list[str]:
    """Each trial's state: the one that holds its stimulus and asks for its speed, if for any."""
    if any("response" in state for state in states.values()):
        spans = spans_by_state(states, events, duration)
    else:
        spans = state_spans(states, events, duration, where)
    found = []
    for trial in trials:
        fitting = [
            name
            for name, state in states.items()
            if state.get("response", trial.speed) == trial.speed
            and any(start <= trial.onset + _AT_ONSET < stop for start, stop in spans[name])
        ]
        if len(fitting) > 1 and "response" in states[fitting[0]]:
            raise InputError(
                f"{where}: the states '{fitting[0]}' and '{fitting[1]}' both hold the trial at "
                f"{trial.onset:g} s. Narrow them with task, trial_type or minutes."
            )
        found.append(fitting[-1] if fitting else UNLABELLED)
    return found
