"""A timeline's TSV, and the methods' time courses that join it."""

from io import BytesIO
from pathlib import Path

import numpy as np
import pandas as pd

from vigilance.io.tsv import read_tsv
from vigilance.labels.trials import RESPONSE
from vigilance.timeline.measure import Timeline

SERIES = ("usable", "theta", "alpha", "beta", "ratio", "blink_rate", "blink_duration")
_DIGITS = 5


def read_course(file: str, subject: str) -> pd.DataFrame:
    """One person's rows of a time_course.tsv. Parsing everybody's in each job would take long."""
    mark = f"\tsub-{subject}_".encode()
    with Path(file).open("rb") as lines:
        own = next(lines) + b"".join(line for line in lines if mark in line)
    return read_tsv(BytesIO(own))


def course_in(course: pd.DataFrame, recording: str) -> pd.DataFrame:
    known = (course["recording"] == recording) & course["time"].notna() & course["value"].notna()
    return course[known].sort_values("time")


def timeline_table(timeline: Timeline, courses: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """A row for each step. `courses` are this recording's, by study."""
    grid = timeline.grid
    values = {name: timeline.series.get(name, np.full(len(grid.starts), np.nan)) for name in SERIES}
    answered = [(t.onset, t.response_time) for t, _ in timeline.trials if t.outcome == RESPONSE]
    values["reaction_time"] = grid.of_points(*np.array(answered, float).reshape(-1, 2).T)
    for study, course in courses.items():
        values[study] = grid.of_points(*course[["time", "value"]].to_numpy(float).T)
    times = {"start": grid.starts, "stop": grid.stops, "state": _state_by_step(timeline)}
    return pd.DataFrame(times | {name: _rounded(own) for name, own in values.items()})


def _state_by_step(timeline: Timeline) -> np.ndarray:
    """The state at a step's middle or, where states are single trials, that of its last trial."""
    grid = timeline.grid
    middles, states = (grid.starts + grid.stops) / 2, np.full(len(grid.starts), None, object)
    for name, spans in timeline.states.items():
        for first, last in np.searchsorted(middles, spans):
            states[first:last] = name
    for trial, name in [] if timeline.states else timeline.trials:
        if 0 <= trial.onset < grid.duration:
            states[int(trial.onset // grid.step)] = name
    return states


def _rounded(values: np.ndarray) -> np.ndarray:
    """To significant digits, as band powers span many orders of magnitude."""
    scale = 10 ** (
        _DIGITS - 1 - np.floor(np.log10(np.where(np.abs(values) > 0, np.abs(values), 1)))
    )
    return np.round(values * scale) / scale
