"""Small tables that people type or save from a spreadsheet. Light: planning reads these."""

import csv
import io
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from vigilance.errors import InputError, listing
from vigilance.io.text import read_text

_SEPARATORS = "\t;,|"
_MISSING = {"", "n/a", "na", "nan", "#n/a", "null"}
_HEADER_WITHIN_LINES = 20
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?", re.IGNORECASE | re.ASCII)
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


@dataclass(frozen=True)
class Table:
    """Rows by line number. Column names are lower case, and a missing cell is ''."""

    path: Path
    rows: dict[int, dict[str, str]]

    def error(self, line: int, problem: str) -> InputError:
        return InputError(f"{self.path}, line {line}: {problem}")

    def numbers(self, column: str) -> list[float | None]:
        """A column as numbers, with a decimal point or a decimal comma; None where missing."""
        cells = {line: row.get(column, "").replace("−", "-") for line, row in self.rows.items()}
        comma_is_decimal = not any("." in cell for cell in cells.values()) and any(
            "," in cell and not _MAYBE_THOUSANDS.fullmatch(cell) for cell in cells.values()
        )
        return [self._number(line, column, cell, comma_is_decimal) for line, cell in cells.items()]

    def _number(self, line: int, column: str, cell: str, comma_is_decimal: bool) -> float | None:
        if cell.casefold() in _MISSING:
            return None
        value = float(cell.replace(",", ".")) if _NUMBER.fullmatch(cell) else math.nan
        if not math.isfinite(value):
            raise self.error(line, f"{column} is '{cell}'. Write a plain number, such as 12.5.")
        if _MAYBE_THOUSANDS.fullmatch(cell) and not comma_is_decimal:
            raise self.error(
                line,
                f"the comma in {column} '{cell}' may mark decimals or thousands. "
                "Write numbers with a decimal point and no grouping.",
            )
        return value


def read_table(path: str | Path, required: Sequence[str]) -> Table:
    """Read a table whose header has the `required` columns, which also reveal its separator."""
    lines = io.StringIO(read_text(path), newline=None).readlines()
    start, separator, header = _find_header(Path(path), lines, required)
    table = Table(Path(path), {})
    for number, line in enumerate(lines[start + 1 :], start + 2):
        try:
            cells = _cells(line, separator)
        except csv.Error as error:
            raise table.error(number, f"cannot be split ({error}). Correct the line.") from None
        if any(cells[len(header) :]):
            raise table.error(
                number,
                f"{len(cells)} cells under {len(header)} columns. Save the table with tabs "
                "between its columns.",
            )
        if any(cells):
            cells += [""] * (len(header) - len(cells))
            table.rows[number] = {
                name: "" if cell.casefold() in ("n/a", "#n/a") else cell
                for name, cell in zip(header, cells, strict=False)
            }
    return table


def _cells(line: str, separator: str) -> list[str]:
    cells = next(csv.reader([line.rstrip("\n")], delimiter=separator, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


def _find_header(
    path: Path, lines: list[str], required: Sequence[str]
) -> tuple[int, str, list[str]]:
    filled = [(index, line) for index, line in enumerate(lines) if line.strip()]
    for index, line in filled[:_HEADER_WITHIN_LINES]:
        for separator in _SEPARATORS:
            cells = _cells(line[: csv.field_size_limit()], separator)
            header = [re.sub(r"[\s-]+", "_", cell.casefold()) for cell in cells]
            if set(required) <= set(header):
                repeated = sorted({name for name in header if name and header.count(name) > 1})
                if repeated:
                    raise InputError(
                        f"{path}: has two columns named {listing(repeated)}. Remove one."
                    )
                return index, separator, header
    raise InputError(
        f"{path}: no header row with the columns {listing(required)}. "
        "Add one, with tabs between the columns."
    )
