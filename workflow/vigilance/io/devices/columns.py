"""Long tables of samples, read a block at a time so that only the wanted columns take memory."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from vigilance.errors import InputError
from vigilance.io.devices import limits
from vigilance.io.devices.source import Source
from vigilance.io.devices.timestamps import parse_dates

SEPARATORS = "\t;,| "
_MISSING = ["", "nan", "na", "n/a", "#n/a", "null", "none", "-"]
_COMMENT = re.compile(r"%|#(?!N/A|[A-Z/0]+[!?])")  # but not a spreadsheet's #DIV/0!
_QUOTED = re.compile(r'"[^"]*"')
_NUMBER = re.compile(
    r"[+-]?(\d+( \d{3})*([.,][\d.,]*)?|[.,]\d+)(e[+-]?\d+)?|[+-]?inf|nan", re.IGNORECASE
)


def key(name: str) -> str:
    """A column's name without what spreadsheets and people vary: case, spaces, punctuation."""
    return re.sub(r"[\W_]+", "", name.casefold())


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell))


def is_comment(line: str) -> bool:
    return line[0] in "%#" and bool(_COMMENT.match(line))


def cells(line: str, separator: str) -> list[str]:
    if separator == " ":
        return line.split()
    if len(separator) > 1:
        return [cell.strip() for cell in line.split(separator)]
    row = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    return [cell.strip() for cell in row]


@dataclass(frozen=True)
class Layout:
    first_row: int  # how many lines come before the samples
    separator: str
    names: list[str]

    def find(self, *wanted: str) -> int | None:
        """The column with the first of these keys that is there."""
        keys = [key(name) for name in self.names]
        return next((keys.index(name) for name in wanted if name in keys), None)

    def matching(self, pattern: str) -> list[int]:
        return [i for i, name in enumerate(self.names) if re.fullmatch(pattern, key(name))]


def find_header(source: Source, fits: Callable[[set[str]], bool]) -> Layout | None:
    """The first line whose column keys fit, which also reveals the separator."""
    for number, line in enumerate(source.head):
        for separator in SEPARATORS:
            names = cells(line, separator)
            if fits(set(map(key, names))):
                return Layout(number + 1, separator, names)
    return None


def holds_numbers(rows: list[list[str]], column: int, if_empty: bool) -> bool:
    filled = [row[column] for row in rows if column < len(row) and row[column]]
    return sum(map(is_number, filled)) > len(filled) / 2 if filled else if_empty


def columns_of_numbers(source: Source, layout: Layout) -> list[int]:
    """The named ones, by the first rows. Somebody may have added a column of remarks."""
    rows = [cells(line, layout.separator) for line in source.head[layout.first_row :]]
    return [i for i, name in enumerate(layout.names) if name and holds_numbers(rows, i, True)]


@dataclass
class Columns:
    numbers: np.ndarray  # wanted columns × rows; NaN where empty
    times: np.ndarray | None
    texts: dict[int, pd.Series]  # column -> its cells that are neither empty nor 0, by row
    warnings: list[str] = field(default_factory=list)


def read_columns(
    source: Source,
    layout: Layout,
    numbers: Sequence[int],
    time: int | None = None,
    texts: Sequence[int] = (),
) -> Columns:
    """Read columns by position. A text column may lie past the header's last one."""
    width = max([len(layout.names), *(column + 1 for column in texts)])
    wanted = sorted({*numbers, *texts, *([] if time is None else [time])})
    warnings: list[str] = []
    values, times, found, n_rows = [], [], [], 0
    for lines in _sample_lines(source, layout, width, warnings, timed=time is not None):
        table = _parse(source, layout, lines, width, wanted, texts)
        block = [_numbers(source, layout, table[column]) for column in numbers]
        values.append(np.reshape(block, (len(numbers), len(table))))
        if time is not None:
            times.append(_times(source, layout, table[time]))
        table.index = pd.RangeIndex(n_rows, n_rows := n_rows + len(table))
        found.append({column: _filled(table[column]) for column in texts})
        limits.check_values(source.path, len(numbers), n_rows)
    if not n_rows:
        raise source.error("has a header and no samples. Export it again.")
    return Columns(
        np.concatenate(values, axis=1),
        np.concatenate(times) if times else None,
        {column: pd.concat([block[column] for block in found]) for column in texts},
        warnings,
    )


def _sample_lines(
    source: Source, layout: Layout, width: int, warnings: list[str], timed: bool
) -> Iterator[dict[int, str]]:
    """Blocks of lines by number, without blank lines, comments and repeats of the header."""
    separator, filler = layout.separator, layout.separator + ' \t"'
    header = source.head[layout.first_row - 1] if layout.first_row else None
    count, last_number, last_line, holes = 0, 0, "", False
    for block in source.blocks():
        lines = {
            number: line
            for number, line in enumerate(block, count + 1)
            if number > layout.first_row
            and line.strip(filler)
            and line != header
            and not is_comment(line)
        }
        count += len(block)
        if len(block) == 1 and lines and block[0].count(separator) < last_line.count(separator):
            warnings.append("The last line is cut short and was left out.")
        elif lines:
            first, last = next(iter(lines)), next(reversed(lines))
            holes |= last - (last_number or first - 1) > len(lines)
            last_number, last_line = last, lines[last]
            _check_widths(source, lines, separator, width)
            yield lines
    if holes and not timed:
        warnings.append("Empty rows were skipped. If they stand for lost samples, write NaN there.")


def _check_widths(source: Source, lines: dict[int, str], separator: str, width: int) -> None:
    """Surplus cells would shift the channels unseen, so they are an error."""
    for number, line in lines.items():
        if line.count(separator) >= width:
            row = cells(_QUOTED.sub("x", line), separator)
            is_message = "/" in "".join(row[width - 1 : width])  # Mind Monitor's may hold commas
            if any(row[width:]) and not is_message:
                raise InputError(
                    f"{source.path}, line {number}: {len(row)} cells, more than the file has "
                    "columns. Correct the line; with decimal commas, separate cells by semicolons."
                )


def _parse(
    source: Source,
    layout: Layout,
    lines: dict[int, str],
    width: int,
    wanted: list[int],
    texts: Sequence[int],
) -> pd.DataFrame:
    separator, text = layout.separator, "\n".join(lines.values())
    if len(separator) > 1:
        separator, text = ";", text.replace(separator, ";")
    try:
        table = pd.read_csv(
            io.StringIO(separator.join(map(str, range(width))) + "\n" + text),
            sep=r"\s+" if separator == " " else separator,
            decimal="," if separator != "," and "," in text and "." not in text else ".",
            usecols=wanted,
            dtype={str(column): object for column in texts},
            index_col=False,
            skipinitialspace=True,
            keep_default_na=False,
            na_values=["", "nan", "NaN"],
            low_memory=False,
        )
    except (pd.errors.ParserError, OverflowError):
        table = pd.DataFrame()
    if len(table) != len(lines):
        number = next((n for n, line in lines.items() if line.count('"') % 2), min(lines))
        raise InputError(
            f"{source.path}, from line {number}: cannot be split into cells. "
            "Look for a stray quotation mark, or export the file again."
        )
    return table.set_axis(wanted, axis=1).set_axis(list(lines))


def _times(source: Source, layout: Layout, column: pd.Series) -> np.ndarray:
    seconds = parse_dates(column)
    if seconds is None:
        return _numbers(source, layout, column)
    _refuse_unread(source, layout, column, seconds, "a time as in the other lines")
    return seconds


def _numbers(source: Source, layout: Layout, column: pd.Series) -> np.ndarray:
    if column.dtype.kind in "iuf":
        return column.to_numpy(float)
    text = column.fillna("").astype(str).str.strip().str.casefold()
    plain = text.str.replace(r"[\s'\u2019]", "", regex=True)
    # The mark that comes last is the decimal one; the other groups thousands.
    if plain.str.contains(r",\d*\.").any():
        plain = plain.str.replace(r",(?=\d{3}\b)", "", regex=True)
    elif plain.str.contains(r"\.\d*,").any() or not plain.str.contains(".", regex=False).any():
        plain = plain.str.replace(r"\.(?=\d{3}\b)", "", regex=True).str.replace(",", ".")
    values = pd.to_numeric(plain, errors="coerce").to_numpy(float)
    _refuse_unread(source, layout, column, values, "a plain number, such as 12.5")
    return values


def _refuse_unread(
    source: Source, layout: Layout, column: pd.Series, values: np.ndarray, wanted: str
) -> None:
    unread = column[np.isnan(values)].dropna().astype(str).str.strip()
    wrong = unread[~unread.str.casefold().isin(_MISSING)]
    if len(wrong):
        raise InputError(
            f"{source.path}, line {wrong.index[0]}: {layout.names[column.name]} is "
            f"'{wrong.iloc[0][:40]}'. Write {wanted}, or remove the line."
        )


def _filled(column: pd.Series) -> pd.Series:
    """Codes lose the decimals that a writer added: '2.000' is '2'."""
    names = {
        cell: re.sub(r"^(-?\d+)[.,]0*$", r"\1", cell.strip()) for cell in column.dropna().unique()
    }
    names = {cell: name for cell, name in names.items() if name.casefold() not in [*_MISSING, "0"]}
    return column[column.isin(list(names))].map(names).astype(object)
