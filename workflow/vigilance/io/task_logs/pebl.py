"""The logs of PEBL's Mackworth clock and psychomotor vigilance task (PVT). Times are in ms."""

from dataclasses import replace

import numpy as np

from vigilance.errors import InputError
from vigilance.io.tables import Table
from vigilance.io.task_logs import cells
from vigilance.io.task_logs.log import TaskLog

CLOCK_COLUMNS = ("skip", "resp", "corr", "starttime", "rt")
PVT_COLUMNS = ("isi", "abstime", "rt", "type")
_TOO_FAST = 1
_PVT_TIMEOUT_MS = 600_000


def clock_log(table: Table) -> TaskLog:
    """`starttime` is the moment of the response or time-out, and `rt` is filled in for both."""
    waited = cells.filled(table, "rt")
    return TaskLog(
        table.path,
        np.where(cells.truths(table, "resp") == 1, waited / 1000, np.nan),
        cells.truths(table, "corr"),
        cells.truths(table, "skip"),
        cells.rising(table, (cells.filled(table, "starttime") - waited) / 1000),
        columns=cells.other_columns(table, ("rt", "corr")),
        descriptions={
            "skip": "1 if the clock skipped a position",
            "resp": "1 if the key was pressed",
            "starttime": "The response or time-out, in ms on PEBL's clock",
            "curtime": "The end of the trial, in ms on PEBL's clock",
        },
    )


def pvt_log(table: Table) -> TaskLog:
    """After a press during the wait, PEBL shows no stimulus, and writes a negative `rt`."""
    times = cells.filled(table, "rt")
    shown = {n: row for (n, row), rt in zip(table.rows.items(), times, strict=True) if rt > 0}
    if not shown:
        raise InputError(f"{table.path}: every trial is a false start. Check the file.")
    early = len(table.rows) - len(shown)
    table, times = replace(table, rows=shown), times[times > 0]
    answered = times < _PVT_TIMEOUT_MS
    # The fixation cross adds the same time to every trial, which the clocks' offset takes up.
    onsets = (cells.filled(table, "abstime") + cells.filled(table, "isi")) / 1000
    return TaskLog(
        table.path,
        np.where(answered, times / 1000, np.nan),
        (answered & (cells.filled(table, "type") != _TOO_FAST)).astype(float),
        np.ones(len(times)),
        cells.rising(table, onsets),
        columns=cells.other_columns(table, ("rt",)),
        descriptions={
            "isi": "The wait from the fixation cross to the stimulus, in ms",
            "abstime": "The start of the trial, in ms on PEBL's clock",
            "type": "1 too fast, 2 normal, 3 lapse, 4 sleep attack",
        },
        warnings=[f"False starts, which have no stimulus, were left out: {early}."] * bool(early),
    )
