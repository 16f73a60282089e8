"""Columns of a task log as times, codes and truth values, whichever program wrote it."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from vigilance.errors import InputError, listing
from vigilance.io.behaviour_tables import TRUTH, truth
from vigilance.io.tables import Table

MARKER_COLUMNS = ("marker", "marker_code", "trigger", "trigger_code", "event_code", "code")
_NOTHING = ("", "none", "[]", "-", "--", "–", "—", ".", "miss", "missed", "timeout", "no response")
_COMMA = re.compile(r"^([+-]?\d+),(\d+)$")
_SURE_COMMA = re.compile(r"[+-]?(0,\d+|\d{4,},\d+|\d+,\d{4,})")
_POINT = re.compile(r"[+-]?\d+\.\d+")
# These are about the person or the sitting, and stay out of the tree.
_PERSONAL = re.compile(
    r"(sub(j|ject|num)?|participant|person|patient|experimenter)_?(id|nr|no|number|code|name)?"
    r"|(first|last|full|sur)?_?name|id|initials|e_?mail|age|sex|gender|dob|.*birth.*|date_?(time)?"
)


def with_decimal_points(table: Table) -> Table:
    """Onsets such as 102,274 leave their comma in doubt, but a 0,412 elsewhere settles it."""
    found = [cell for row in table.rows.values() for cell in row.values()]
    if not any(map(_SURE_COMMA.fullmatch, found)) or any(map(_POINT.fullmatch, found)):
        return table
    rows = {
        line: {name: _COMMA.sub(r"\1.\2", cell) for name, cell in row.items()}
        for line, row in table.rows.items()
    }
    return replace(table, rows=rows)


def is_nothing(cell: str) -> bool:
    return cell.casefold() in _NOTHING


def numbers(table: Table, column: str) -> np.ndarray:
    """NaN where the cell is empty, or has a word for no response."""
    cells = {line: row.get(column, "") for line, row in table.rows.items()}
    rows = {line: {column: "" if is_nothing(cell) else cell} for line, cell in cells.items()}
    return np.array(replace(table, rows=rows).numbers(column), float)


def filled(table: Table, column: str) -> np.ndarray:
    values = numbers(table, column)
    for line, value in zip(table.rows, values, strict=True):
        if np.isnan(value):
            raise table.error(line, f"{column} is empty. Fill it in, or remove the row.")
    return values


def rising(table: Table, onsets: np.ndarray) -> np.ndarray:
    for index in np.flatnonzero(np.diff(onsets) <= 0)[:1]:
        raise table.error(
            list(table.rows)[index + 1],
            "this trial starts no later than the one before. Sort the rows by time, and keep "
            "only one run of the task in the file.",
        )
    return onsets


def truths(table: Table, column: str | None) -> np.ndarray:
    return np.array([truth(table, line, column or "") if column else np.nan for line in table.rows])


def is_yes_or_no(table: Table, column: str) -> bool:
    return all(row[column].casefold() in TRUTH for row in table.rows.values())


def first_of(table: Table, names: Sequence[str]) -> str | None:
    """The first of these columns that holds anything."""
    return next((n for n in names if any(row.get(n) for row in table.rows.values())), None)


def texts(table: Table, column: str) -> list[str]:
    """A column of numbers is spelled in one way, however the spreadsheet saved it."""
    try:
        return ["" if value is None else f"{value:.15g}" for value in table.numbers(column)]
    except InputError:
        return [row[column] for row in table.rows.values()]


def other_columns(table: Table, used: Collection[str | None]) -> dict[str, list[str]]:
    names = [n for n in table.columns if n not in used and not _PERSONAL.fullmatch(n)]
    return {name: cells for name in names if any(cells := texts(table, name))}


def targets_by_outcome(response_time: np.ndarray, correct: np.ndarray) -> np.ndarray:
    """For a log that does not name its targets: a trial that is right without a response is none.

    Where there are such trials, a wrong response may be a false alarm or a wrong key.
    """
    answered = np.isfinite(response_time)
    rejected = ~answered & (correct == 1)
    unknown = np.isnan(correct) | (answered & (correct == 0) & rejected.any())
    return np.where(unknown, np.nan, ~rejected)


def only_one(table: Table, names: Sequence[str], what: str) -> str | None:
    if len(names) > 1:
        raise InputError(f"{table.path}: {listing(names)} could each be {what}. Keep one.")
    return names[0] if names else None
