"""The TSV tables that the workflow writes for people, and reads back."""

import csv
import re
from collections.abc import Callable, Mapping, Sequence
from typing import IO

import pandas as pd

from vigilance.io.atomic import StrPath, atomic

MISSING = "n/a"
# Labels such as subject 01 or the state "1" are text, however they look.
_TEXT_COLUMNS = ("subject", "session", "condition", "state", "channel", "channels", "contrast")
# A spreadsheet runs a cell that starts with one of these, unless an apostrophe comes first.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")


def with_origin(table: pd.DataFrame, simulated: bool) -> pd.DataFrame:
    """A last column, so that simulated results stay labelled once the table is copied."""
    return table.assign(data="simulated" if simulated else "recorded")


def write_tsv(table: pd.DataFrame, target: StrPath) -> None:
    safe = table.rename(columns=defuse)
    for column in safe.columns[~safe.dtypes.map(pd.api.types.is_numeric_dtype).astype(bool)]:
        safe[column] = _changed(safe[column], defuse)
    with atomic(target) as path:
        safe.to_csv(
            path, sep="\t", index=False, na_rep=MISSING, float_format="%.10g", lineterminator="\n"
        )


def read_tsv(path: StrPath | IO[bytes]) -> pd.DataFrame:
    types = dict.fromkeys(_TEXT_COLUMNS, str)
    table = pd.read_csv(path, sep="\t", dtype=types, keep_default_na=False, na_values=[MISSING])
    for column in table.columns[~table.dtypes.map(pd.api.types.is_numeric_dtype).astype(bool)]:
        table[column] = _changed(table[column], restore)
    return table.rename(columns=restore)


def _changed(column: pd.Series, change: Callable[[object], object]) -> pd.Series:
    """A long column of labels has few different ones, and hardly ever one that changes."""
    if isinstance(column.dtype, pd.StringDtype):
        labels = column.dropna().unique().tolist()
        if labels and labels == list(map(change, labels)):
            return column
    return column.map(change)


def defuse(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def restore(cell: object) -> object:
    return cell[1:] if isinstance(cell, str) and cell[:1] == "'" and _FORMULA.match(cell) else cell


def write_columns(columns: Mapping[str, Sequence], simulated: bool, target: StrPath) -> None:
    """As `write_tsv` of `with_origin`, for lists of numbers or text that need no rounding.

    For a job that writes dozens of small tables, where pandas would take half of the time.
    """
    origin = "simulated" if simulated else "recorded"
    with atomic(target) as path, path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, delimiter="\t", lineterminator="\n")
        writer.writerow([*map(defuse, columns), "data"])
        writer.writerows((*row, origin) for row in zip(*map(_cells, columns.values()), strict=True))


def _cells(column: Sequence) -> list:
    if column and isinstance(column[0], str):
        return list(map(defuse, column))
    return [MISSING if cell is None or cell != cell else cell for cell in column]
