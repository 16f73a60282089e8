"""Small tables that people type or save from a spreadsheet. Light: planning reads these."""

import csv
import io
import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path

from vigilance.errors import InputError, listing
from vigilance.io.text import read_text
from vigilance.io.xlsx import is_workbook, read_sheets

_SEPARATORS = "\t;,|"
_MISSING = {"", "n/a", "na", "nan", "#n/a", "null"}
_HEADER_WITHIN_LINES = 20
_LINES_PER_CELL = 50
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?", re.IGNORECASE | re.ASCII)
_AS_ASCII = {ord("−"): "-"} | {code + 0xFEE0: chr(code) for code in b"0123456789+-.,"}  # full width
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")

Rows = Iterable[tuple[int, list[str]]]


@dataclass(frozen=True)
class Table:
    """Rows by line number. Column names are lower case, and a missing cell is ''."""

    path: Path
    rows: dict[int, dict[str, str]]
    columns: tuple[str, ...] = ()
    row_word: str = "line"  # what the user's program calls it

    def error(self, line: int, problem: str) -> InputError:
        return InputError(f"{self.path}, {self.row_word} {line}: {problem}")

    def numbers(self, column: str) -> list[float | None]:
        """A column as numbers, with a decimal point or a decimal comma; None where missing."""
        cells = {line: row.get(column, "").translate(_AS_ASCII) for line, row in self.rows.items()}
        sure = [cell for cell in cells.values() if not _MAYBE_THOUSANDS.fullmatch(cell)]
        commas = any("," in cell for cell in sure)
        points = any("." in cell for cell in cells.values())
        # Which mark, in a number such as 1,250 or 1.250, may group thousands.
        doubtful = ("," if points or not commas else "") + ("." if commas else "")
        return [self._number(line, column, cell, doubtful) for line, cell in cells.items()]

    def _number(self, line: int, column: str, cell: str, doubtful: str) -> float | None:
        if cell.casefold() in _MISSING:
            return None
        value = float(cell.replace(",", ".")) if _NUMBER.fullmatch(cell) else math.nan
        if not math.isfinite(value):
            raise self.error(line, f"{column} is '{cell}'. Write a plain number, such as 12.5.")
        if _MAYBE_THOUSANDS.fullmatch(cell) and cell[-4] in doubtful:
            mark = "comma" if "," in cell else "point"
            raise self.error(
                line,
                f"the {mark} in {column} '{cell}' may mark decimals or thousands. "
                "Write numbers with a decimal point and no grouping.",
            )
        return value


def read_table(
    path: str | Path, required: Sequence[str], rename: Callable[[str], str] = str
) -> Table:
    """Read text or .xlsx. The `required` columns reveal the header, the separator and the sheet.

    `rename` maps other spellings of a column, already in lower case, to its name.
    """
    path = Path(path)
    workbook = is_workbook(path)
    readings = _sheets(path) if workbook else _splittings(path)
    headers = {name: _best_header(rows(), required, rename) for name, rows in readings.items()}
    fitting = [name for name, (_, header) in headers.items() if set(required) <= set(header)]
    if not fitting:
        raise _no_header(path, required, [header for _, header in headers.values()])
    if workbook and len(fitting) > 1:
        raise InputError(f"{path}: the sheets {listing(fitting)} each hold this table. Keep one.")

    # With one required column, a wrong separator can fit too, but it finds fewer columns.
    chosen = min(fitting, key=lambda name: (headers[name][0], -len(headers[name][1])))
    start, header = headers[chosen]
    if repeated := sorted(name for name, count in Counter(header).items() if name and count > 1):
        raise InputError(f"{path}: has two columns named {listing(repeated)}. Remove one.")
    table = Table(path, {}, tuple(filter(None, header)), "row" if workbook else "line")
    _fill(table, header, ((n, cells) for n, cells in readings[chosen]() if n > start), workbook)
    return table


def _sheets(path: Path) -> dict[str, Callable[[], Rows]]:
    return {title: sheet.items for title, sheet in read_sheets(path).items()}


def _splittings(path: Path) -> dict[str, Callable[[], Rows]]:
    lines = io.StringIO(read_text(path), newline=None).readlines()
    return {separator: partial(_split, path, lines, separator) for separator in _SEPARATORS}


def _split(path: Path, lines: list[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    """A quoted cell may hold line breaks. A quote that is never closed ends with its line."""
    index = 0
    while index < len(lines):
        try:
            cells, used = _record(lines, index, separator)
        except csv.Error as error:
            raise InputError(
                f"{path}, line {index + 1}: cannot be split ({error}). Correct the line."
            ) from None
        yield index + 1, [cell.strip() for cell in cells]
        index += used


def _record(lines: list[str], index: int, separator: str) -> tuple[list[str], int]:
    read = partial(csv.reader, delimiter=separator, skipinitialspace=True)
    if lines[index].count('"') % 2:
        reader = read(lines[index : index + _LINES_PER_CELL], strict=True)
        with suppress(csv.Error):
            cells = next(reader)
            # Two stray quotes, such as ditto marks, would swallow the rows between them.
            if not any(_holds_a_row(cell, separator, len(cells)) for cell in cells):
                return cells, reader.line_num
    return next(read([lines[index].rstrip("\n")]), []), 1


def _holds_a_row(cell: str, separator: str, width: int) -> bool:
    return "\n" in cell and cell.count(separator) >= width - 1


def _best_header(
    rows: Rows, required: Sequence[str], rename: Callable[[str], str]
) -> tuple[int, list[str]]:
    """The first of the top rows that has the most required columns."""
    named = []
    with suppress(InputError):  # with a wrong separator, a wide row is one overlong cell
        for number, cells in islice((row for row in rows if any(row[1])), _HEADER_WITHIN_LINES):
            named.append((number, [rename(column_name(cell)) for cell in cells]))
    return max(named, key=lambda row: len(set(required) & set(row[1])), default=(0, []))


def column_name(cell: str) -> str:
    return re.sub(r"[\s-]+", "_", cell.casefold())


def whole_number(cell: str) -> str:
    """A code such as 251, which a spreadsheet or pandas may have saved as 251.0."""
    return match[1] if (match := re.fullmatch(r"(\d+)[.,]0+", cell)) else cell


def _no_header(path: Path, required: Sequence[str], headers: list[list[str]]) -> InputError:
    nearest = max(headers, key=lambda header: len(set(required) & set(header)), default=[])
    absent = [name for name in required if name not in nearest]
    remedy = "Add one, with tabs between the columns."
    if len(absent) < len(required):
        found = listing(filter(None, nearest), 30)
        remedy = f"The nearest lacks {listing(absent)}, and has {found}. Add or rename columns."
    return InputError(f"{path}: no header row with the columns {listing(required)}. {remedy}")


def _fill(table: Table, header: list[str], rows: Rows, workbook: bool) -> None:
    for number, cells in rows:
        if any(cells[len(header) :]) and not workbook:  # in a sheet, no cell can have slipped
            raise table.error(
                number,
                f"{len(cells)} cells under {len(header)} columns. Save the table with tabs "
                "between its columns.",
            )
        if any(cells[: len(header)]):
            padded = cells + [""] * (len(header) - len(cells))
            table.rows[number] = {
                name: "" if cell.casefold() in ("n/a", "#n/a") else cell
                for name, cell in zip(header, padded, strict=False)
            }
