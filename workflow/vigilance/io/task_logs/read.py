"""Read the log of a task. The program that wrote it is recognised by its columns."""

import re
from dataclasses import replace
from itertools import islice
from pathlib import Path

from vigilance.errors import InputError, listing
from vigilance.io.tables import Table, column_name, read_table
from vigilance.io.task_logs import cells, pebl, plain, psychopy
from vigilance.io.task_logs.log import LogOptions, TaskLog
from vigilance.io.text import read_text
from vigilance.io.xlsx import is_workbook, read_sheets

MAX_BYTES = 32 * 2**20
MAX_TRIALS = 20_000
_TOP_ROWS = 20


def read_task_log(path: Path, options: LogOptions | None = None) -> TaskLog:
    names = _names_at_top(path)
    log = _read(path, names, options or LogOptions())
    _check_length(path, len(log))
    # Tables are read in lower case, and people look for the column that they know.
    return replace(
        log,
        columns={names.get(name, name): own for name, own in log.columns.items()},
        descriptions={names.get(name, name): text for name, text in log.descriptions.items()},
    )


def _read(path: Path, names: dict[str, str], options: LogOptions) -> TaskLog:
    if names.keys() >= set(pebl.CLOCK_COLUMNS):
        return pebl.clock_log(_table(path, pebl.CLOCK_COLUMNS))
    if names.keys() >= set(pebl.PVT_COLUMNS):
        return pebl.pvt_log(_table(path, pebl.PVT_COLUMNS))
    if keyboards := psychopy.keyboards_in(names):
        return psychopy.psychopy_log(path, keyboards, options)
    if responses := list(filter(plain.RESPONSE_TIME.fullmatch, names)):
        # A title above the header may be such a word too.
        return plain.plain_log(_table(path, (responses[-1],)), options)
    raise InputError(
        f"{path}: no log of PEBL's clock or PVT or of PsychoPy, and no table with a column of "
        f"reaction times; it starts with {listing((n[:30] for n in names.values()), 12)}. Name "
        "that column rt or response_time."
    )


def _table(path: Path, required: tuple[str, ...]) -> Table:
    table = read_table(path, required)
    _check_length(path, len(table.rows))
    return cells.with_decimal_points(table)


def _check_length(path: Path, trials: int) -> None:
    if not trials:
        raise InputError(f"{path}: has a header and no trials. Check that it is the right file.")
    if trials > MAX_TRIALS:
        raise InputError(f"{path}: has over {MAX_TRIALS:,} trials, the limit. Split it.")


def _names_at_top(path: Path) -> dict[str, str]:
    """Each cell that may be a column's name: as `read_table` spells it, and in its own case."""
    if is_workbook(path):
        sheets = [list(sheet.values()) for sheet in read_sheets(path).values()]
        rows = [row for sheet in sheets for row in islice(filter(any, sheet), _TOP_ROWS)]
    else:
        lines = (line for line in read_text(path, MAX_BYTES).splitlines() if re.search(r"\w", line))
        rows = [re.split(r"[\t;,|]", line) for line in islice(lines, _TOP_ROWS)]
    names: dict[str, str] = {}
    for cell in (cell for row in rows for cell in row):
        if name := re.sub(r"[\s-]+", "_", cell.strip().strip('"').strip()):
            names.setdefault(column_name(name), name)
    return names
