"""Write the trials of a task's log into the events table of its recording."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from vigilance.io.atomic import write_json, write_text
from vigilance.io.bids_write import as_cell
from vigilance.io.events import Event
from vigilance.io.task_logs.log import LogOptions, TaskLog
from vigilance.io.text import read_json
from vigilance.preprocessing.task_log.match import Match, match_trials

UNLOGGED = "unlogged_"
_ABOUT: dict[str, dict[str, object]] = {
    "response_time": {
        "Description": "From the stimulus to the response, by the task's log; n/a without one",
        "Units": "s",
    },
    "correct": {
        "Description": "Whether the response, or its absence, was right",
        "Levels": {"1": "right", "0": "wrong"},
    },
    "target": {
        "Description": "Whether the stimulus calls for a response",
        "Levels": {"1": "it does", "0": "it calls for none"},
    },
}
# BIDS gives these a meaning that a log's column of the same name need not have.
_RESERVED = {"onset", "duration", "trial_type", "value", "sample", "stim_file", "channel", "hed"}


def add_trials(
    path: Path, log: TaskLog, options: LogOptions, types: Mapping[str, str] | None = None
) -> tuple[str, list[str]]:
    """Amend a table as `write_recording` wrote it. `types` gives markers a new trial_type.

    Returns a sentence on what matched, and warnings.
    """
    events = pd.read_csv(path, sep="\t", dtype=str, keep_default_na=False, encoding="utf-8-sig")
    names = events["trial_type"].to_numpy(object)
    markers = [Event(float(onset), 0, n) for onset, n in zip(events["onset"], names, strict=True)]
    match = match_trials(log, markers, options)
    events["trial_type"] = _trial_types(names, log, match, types or {})
    about = {}
    for name, (cells, description) in _columns(log).items():
        column = np.full(len(events), "n/a", object)
        column[match.markers] = [as_cell(cells[trial]) for trial in match.trials]
        events[name], about[name] = column, description
    rows = [events.columns, *events.itertuples(index=False)]
    write_text("".join("\t".join(row) + "\n" for row in rows), path)
    write_json(read_json(path.with_suffix(".json")) | about, path.with_suffix(".json"))
    matched = f"{log.path}: {len(match.trials)} of {len(log)} trials matched a marker, {match.how}."
    return matched, [*log.warnings, *_warnings(log, match)]


def _trial_types(
    names: np.ndarray, log: TaskLog, match: Match, types: Mapping[str, str]
) -> np.ndarray:
    """Studies pick events by name, and take a stimulus without a response_time for a miss."""
    new = np.array([types.get(name, name) for name in names], object)
    new[match.unlogged] = [UNLOGGED + name.replace("/", "_") for name in names[match.unlogged]]
    target = log.target[match.trials]
    targets, others = match.markers[target == 1], match.markers[target == 0]
    if set(new[targets]) & set(new[others]):
        new[targets] = [f"target/{name.rpartition('/')[2]}" for name in new[targets]]
        new[others] = [f"nontarget/{name.rpartition('/')[2]}" for name in new[others]]
    return new


def _columns(log: TaskLog) -> dict[str, tuple[Sequence[str], dict[str, object]]]:
    """By its name in the table, each column's cells and its entry in the sidecar."""
    known = {"response_time": log.response_time, "correct": log.correct, "target": log.target}
    columns: dict[str, tuple[Sequence[str], dict[str, object]]] = {
        name: (["" if np.isnan(v) else f"{round(v, 6):.10g}" for v in values], _ABOUT[name])
        for name, values in known.items()
        if name == "response_time" or not np.isnan(values).all()
    }
    for own, cells in log.columns.items():
        name = as_cell(own)
        while name.casefold() in _RESERVED | _ABOUT.keys() or name in columns:
            name = f"log_{name}"
        description = log.descriptions.get(own, f"The column {own} of the task's log")
        columns[name] = cells, {"Description": description}
    return columns


def _warnings(log: TaskLog, match: Match) -> list[str]:
    warnings = []
    before, after = match.trials[0], len(log) - 1 - match.trials[-1]
    if left := len(log) - len(match.trials):
        warnings.append(
            f"Trials without a certain marker were left out: {before} before the first match, "
            f"{left - before - after} in between and {after} after the last."
        )
    if len(match.unlogged):
        warnings.append(
            f"Markers without a certain trial have {UNLOGGED} before their name, so that they do "
            f"not count as misses: {len(match.unlogged)}."
        )
    return warnings
