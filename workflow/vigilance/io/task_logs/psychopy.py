"""The CSV file of a PsychoPy Builder experiment.

It has a row for each pass through a loop, and for other routines too. A keyboard component NAME
fills `NAME.keys`, `.rt`, `.corr` and `.started`; `.rt` is absent if no key was ever pressed.
"""

import re
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

import numpy as np

from vigilance.errors import InputError, listing, suggest
from vigilance.io.tables import Table, read_table
from vigilance.io.task_logs import cells
from vigilance.io.task_logs.log import LogOptions, TaskLog, marker_names

_PARTS = ("keys", "rt", "corr", "started", "duration")
_OWN = "the keyboard's ."  # starts the names of its columns, whichever one ran in a trial
_ANSWER_COLUMN = re.compile(r"corr(ect)?_?(ans(wer)?|resp(onse)?|key)")
_FIRST_IN_LIST = re.compile(r"\[\s*'?([^,'\]]*).*")


def keyboards_in(header: Collection[str]) -> list[str]:
    return [name.removesuffix(".keys") for name in header if name.endswith(".keys")]


def psychopy_log(path: Path, keyboards: list[str], options: LogOptions) -> TaskLog:
    def without_other_times(name: str) -> str:
        """A routine and a component often differ only by a capital, so their times would clash."""
        owner, _, part = name.rpartition(".")
        return "" if part in ("started", "stopped") and owner not in keyboards else name

    whole = read_table(path, [f"{keyboards[0]}.keys"], without_other_times)
    chosen = _chosen(whole, keyboards, options)
    table = _trials(whole, chosen)
    times, correct = cells.numbers(table, _OWN + "rt"), cells.truths(table, _OWN + "corr")
    marker = cells.first_of(table, cells.MARKER_COLUMNS)
    dialog = [name for name in whole.columns if _is_from_dialog(whole, name)]
    own = [f"{keyboard}.{part}" for keyboard in chosen for part in (*_PARTS, "stopped")]
    keys = [row[_OWN + "keys"] for row in table.rows.values()]
    return TaskLog(
        path,
        times,
        correct,
        _targets(table, times, correct),
        _onsets(table, chosen, required=marker is None),
        cells.texts(table, marker) if marker else None,
        columns=cells.other_columns(table, dialog + own)
        | {"key": ["" if cells.is_nothing(key) else key for key in keys]},
        descriptions={"key": "The first key that was pressed"},
    )


def _is_from_dialog(table: Table, column: str) -> bool:
    """The participant, the date and their like fill every row, but for an unfinished last one."""
    return len({row[column] for row in list(table.rows.values())[:-1]}) == 1


def _has_run(row: dict[str, str], keyboard: str) -> bool:
    return any(row.get(f"{keyboard}.{part}") for part in _PARTS)


def _chosen(table: Table, keyboards: list[str], options: LogOptions) -> list[str]:
    """Those that run often, unlike the one of an instruction, and are scored if any is."""
    if named := marker_names((options.keyboard or "").casefold()):
        for name in set(named) - set(keyboards):
            raise InputError(f"{table.path}: has no keyboard '{name}'. {suggest(name, keyboards)}")
        return list(named)
    runs = {k: sum(_has_run(row, k) for row in table.rows.values()) for k in keyboards}
    often = [k for k in keyboards if runs[k] > 2 and runs[k] >= max(runs.values()) / 10]
    return [keyboard for keyboard in often if f"{keyboard}.corr" in table.columns] or often


def _trials(table: Table, keyboards: list[str]) -> Table:
    """The rows in which one of the keyboards ran, with its cells under common names."""
    rows = {}
    for line, row in table.rows.items():
        ran = [keyboard for keyboard in keyboards if _has_run(row, keyboard)]
        if len(ran) > 1:
            raise table.error(
                line,
                f"the keyboards {listing(ran)} ran in one trial. Name the one that takes the "
                "response with --log-keyboard.",
            )
        if ran:
            own = {_OWN + part: row.get(f"{ran[0]}.{part}", "") for part in _PARTS}
            rows[line] = row | {name: _FIRST_IN_LIST.sub(r"\1", cell) for name, cell in own.items()}
    if not rows:
        raise InputError(f"{table.path}: no keyboard ran in a loop of trials. Check the file.")
    return replace(table, rows=rows)


def _onsets(table: Table, keyboards: list[str], required: bool) -> np.ndarray | None:
    """The keyboard's start, since PsychoPy counts `.rt` from there."""
    onsets = cells.numbers(table, _OWN + "started")
    if (np.diff(onsets) > 0).all():
        return onsets
    if not required:
        return None
    raise InputError(
        f"{table.path}: {keyboards[0]}.started is missing, or does not rise from trial to trial. "
        "Let PsychoPy save the keyboard's onset times, or add a column marker with the EEG's codes."
    )


def _targets(table: Table, times: np.ndarray, correct: np.ndarray) -> np.ndarray:
    answer = cells.first_of(table, list(filter(_ANSWER_COLUMN.fullmatch, table.columns)))
    if answer is None:
        return cells.targets_by_outcome(times, correct)
    return np.array([not cells.is_nothing(row[answer]) for row in table.rows.values()], float)
