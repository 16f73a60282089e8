"""BIDS physio tables: gzipped, without a header, and described by their JSON sidecars."""

import gzip
import math
import re
from array import array
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from warnings import catch_warnings

import numpy as np

from vigilance.errors import InputError, listing
from vigilance.io.atomic import atomic
from vigilance.io.inheritance import kind_of, sidecars_of
from vigilance.io.long_text import open_long_text
from vigilance.io.text import read_json

MISSING = ("", "n/a", "na", "nan", "#n/a", "null", ".")
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_ROWS_AT_ONCE = 10_000
_PER_SECOND = {
    **dict.fromkeys(("s", "sec", "second", "seconds"), 1.0),
    **dict.fromkeys(("ms", "msec", "millisecond", "milliseconds"), 1e3),
    **dict.fromkeys(("us", "μs", "microsecond", "microseconds"), 1e6),
    **dict.fromkeys(("ns", "nanosecond", "nanoseconds"), 1e9),
}


def inherited(file: Path, kind: str, files: list[Path]) -> dict[str, Any]:
    """The JSON sidecars of one kind that apply to a file, merged; the most specific wins."""
    merged: dict[str, Any] = {}
    for sidecar in sidecars_of(file, kind, files):
        merged |= read_json(sidecar)
    return merged


def as_number(value: object) -> float | None:
    """A JSON value as a finite number, or None if it is none."""
    try:
        number = float(value) if isinstance(value, int | float | str) else math.nan
    except (ValueError, OverflowError):
        return None
    return number if math.isfinite(number) else None


@dataclass
class PhysioTable:
    path: Path
    about: dict[str, Any]
    warnings: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, path: Path, files: list[Path]) -> "PhysioTable":
        return cls(path, inherited(path, kind_of(path).replace(".tsv.gz", ".json"), files))

    @property
    def columns(self) -> list[str]:
        columns = self.about.get("Columns")
        if not isinstance(columns, list) or not columns:
            raise self.error("its JSON sidecar is missing or lists no Columns. Add them.")
        return [str(name).strip().casefold() for name in columns]

    def error(self, problem: str, line: int | None = None) -> InputError:
        return InputError(f"{self.path}{f', line {line}' if line else ''}: {problem}")

    def described(self, column: str, key: str) -> str:
        """What the sidecar says under a column's Units or Description, in lower case."""
        entry = self.about.get(column)
        return str(entry.get(key, "")).strip().casefold() if isinstance(entry, dict) else ""

    def per_second(self, column: str) -> float | None:
        """How many of a time column's units make a second, if the sidecar says."""
        return _PER_SECOND.get(self.described(column, "Units"))

    def require(self, *names: str) -> None:
        if absent := [name for name in names if name not in self.columns]:
            raise self.error(
                f"has no column {listing(absent)}, only {listing(self.columns)}. Correct Columns "
                "in its JSON sidecar."
            )

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """Line numbers and cells. Empty rows and a header, which BIDS forbids, are skipped."""
        columns = self.columns
        lines, self.warnings = open_long_text(self.path)
        for line, text in enumerate(lines, 1):
            cells = text.rstrip("\n").split("\t")
            if not text.strip(" \t\n\x1a\0") or cells[0].strip(' "').casefold() == columns[0]:
                continue
            if len(cells) < len(columns) or "".join(cells[len(columns) :]).strip():
                raise self.error(
                    f"{len(cells)} cell(s), but its JSON sidecar lists {len(columns)} Columns. "
                    "Correct the list, or save the table with tabs between its columns.",
                    line,
                )
            yield line, cells

    def number(self, cell: str, line: int) -> float:
        cell = cell.strip(' "')
        # A comma marks decimals, unless it could as well mark thousands.
        plain = cell if _MAYBE_THOUSANDS.fullmatch(cell) else cell.replace(",", ".")
        try:
            return math.nan if cell.casefold() in MISSING else float(plain.replace("−", "-"))
        except ValueError:
            raise self.error(
                f"'{cell[:40]}' is not a number. Write numbers with a decimal point and no "
                "grouping, and n/a where one is missing.",
                line,
            ) from None

    def numbers(self, *names: str) -> np.ndarray:
        """The named columns, one to a row."""
        self.require(*names)
        places = [self.columns.index(name) for name in names]
        if (table := self._plain_numbers()) is not None:
            return table.T[places]
        values = array("d")
        for line, cells in self.rows():
            try:
                values.extend([float(cells[place]) for place in places])
            except ValueError:
                values.extend([self.number(cells[place], line) for place in places])
        return np.array(values).reshape(-1, len(names)).T

    def _plain_numbers(self) -> np.ndarray | None:
        """The whole table at NumPy's speed, if it is as BIDS prescribes and all numbers."""
        lines, self.warnings = open_long_text(self.path)
        known = (line.replace("n/a", "nan") for line in lines)
        try:
            with catch_warnings(action="ignore"):  # of an empty file, which the caller reports
                table = np.loadtxt(known, delimiter="\t", comments=None, ndmin=2)
        except ValueError:
            return None
        return table if table.shape[1] == len(self.columns) else None


def number_lines(table: np.ndarray) -> Iterator[str]:
    """The text of a numeric table, in pieces. Several times as fast as pandas."""
    line = "\t".join(["%.12g"] * table.shape[1]) + "\n"
    for start in range(0, len(table), _ROWS_AT_ONCE):
        rows = table[start : start + _ROWS_AT_ONCE]
        yield (line * len(rows) % tuple(rows.ravel().tolist())).replace("nan", "n/a")


def write_physio(text: Iterable[str], target: Path) -> None:
    # No name or time in the archive, so that equal tables give equal bytes.
    with (
        atomic(target) as path,
        path.open("wb") as file,
        gzip.GzipFile("", "wb", compresslevel=3, fileobj=file, mtime=0) as archive,
    ):
        for piece in text:
            archive.write(piece.encode(errors="replace"))
