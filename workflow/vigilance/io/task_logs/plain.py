"""A table with a row for each trial: a reaction time, and an onset or the marker's code."""

import re
from contextlib import suppress

import numpy as np

from vigilance.errors import InputError, listing
from vigilance.io.tables import Table
from vigilance.io.task_logs import cells
from vigilance.io.task_logs.log import SECONDS, LogOptions, TaskLog

_UNIT = r"_?(?:in_)?[(\[]?(?P<unit>ms|msecs?|milliseconds|s|secs?|seconds)?[)\]]?"
RESPONSE_TIME = re.compile(rf"(rt|(response|reaction)_?time){_UNIT}")
_ONSET = re.compile(rf"((stim(ulus)?|target)_?)?onset(_?time)?{_UNIT}")
_TIME = re.compile(rf"((stim(ulus)?|target)_?)?time(stamp)?{_UNIT}")
_GROUPED = re.compile(r"[1-9]\d?\.\d{3}")
# A median up to the first number would be too short in ms, and from the second too long in s.
_RESPONSE_LIMITS = (10, 100)
_INTERVAL_LIMITS = (60, 200)


def plain_log(table: Table, options: LogOptions) -> TaskLog:
    response = _named(table, RESPONSE_TIME, "the reaction time")
    assert response is not None
    marker = cells.first_of(table, cells.MARKER_COLUMNS)
    # A mere `time` may be that of the response, so it is the last resort.
    onset = _named(table, _ONSET, "the onset") or (
        None if marker else _named(table, _TIME, "the onset")
    )
    if not (onset or marker):
        raise InputError(
            f"{table.path}: nothing places its trials in the EEG; it has "
            f"{listing(table.columns, 20)}. Add a column onset with the stimuli's times, or "
            "marker with the EEG's codes."
        )
    times = _response_times(table, response, options)
    scored = cells.first_of(table, ("correct", "corr", "accuracy", "acc"))
    correct = cells.truths(table, scored)
    target = cells.first_of(table, ("is_target", "target"))
    target = target if target and cells.is_yes_or_no(table, target) else None
    return TaskLog(
        table.path,
        times,
        correct,
        cells.truths(table, target) if target else cells.targets_by_outcome(times, correct),
        _onsets(table, onset, options) if onset else None,
        cells.texts(table, marker) if marker else None,
        _trial_numbers(table),
        cells.other_columns(table, (response, onset, scored, target)),
    )


def _named(table: Table, pattern: re.Pattern[str], what: str) -> str | None:
    return cells.only_one(table, list(filter(pattern.fullmatch, table.columns)), what)


def _response_times(table: Table, column: str, options: LogOptions) -> np.ndarray:
    times = cells.numbers(table, column)
    times[times <= 0] = np.nan  # many programs write 0 or -1 for no response
    unit = _unit(table, column, times, _RESPONSE_LIMITS, options)
    if unit == SECONDS["ms"] and (times[times >= 100] % 1 == 0).all():
        for line, row in table.rows.items():
            if _GROUPED.fullmatch(row[column]):
                raise table.error(
                    line,
                    f"among whole milliseconds, the point in {column} '{row[column]}' may mark "
                    "thousands. Write numbers without grouping.",
                )
    return times * unit


def _onsets(table: Table, column: str, options: LogOptions) -> np.ndarray:
    onsets = cells.rising(table, cells.filled(table, column))
    return onsets * _unit(table, column, np.diff(onsets), _INTERVAL_LIMITS, options)


def _unit(
    table: Table, column: str, spans: np.ndarray, limits: tuple[int, int], options: LogOptions
) -> float:
    """Seconds per unit: by the column's name, the option, or the only unit that is possible."""
    if np.isnan(spans).all():
        return 1.0
    median = np.nanmedian(spans)
    possible = ["s"] * bool(median < limits[1]) + ["ms"] * bool(median > limits[0])
    match = RESPONSE_TIME.fullmatch(column) or _ONSET.fullmatch(column) or _TIME.fullmatch(column)
    stated = ("ms" if match["unit"][0] == "m" else "s") if match and match["unit"] else options.unit
    if stated and stated not in possible:
        raise InputError(
            f"{table.path}: {column} is said to be in {stated}, and a typical {median:g} {stated} "
            "cannot be right. Give each column its unit, as in rt_ms and onset_s."
        )
    if not stated and len(possible) > 1:
        raise InputError(
            f"{table.path}: {column}, with a typical {median:g}, could be in seconds or "
            "milliseconds. Say which with --log-unit s or --log-unit ms."
        )
    return SECONDS[stated or possible[0]]


def _trial_numbers(table: Table) -> np.ndarray | None:
    with suppress(InputError):  # the column may hold names
        return cells.filled(table, "trial")
    return None
