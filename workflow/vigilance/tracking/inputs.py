"""What planning knows of a data set's behaviour, and of its states. Light: planning uses this."""

import re
from math import inf
from pathlib import Path
from statistics import fmean

from vigilance.config.dataset import Dataset
from vigilance.config.plan import Analysis
from vigilance.io.attachments import behaviour_files
from vigilance.io.bids_rows import ID_COLUMNS
from vigilance.preprocessing.states import by_response, names_in
from vigilance.preprocessing.trials import FAST, TIME_COLUMN
from vigilance.project import Settings
from vigilance.recording import natural_order
from vigilance.studies import catalog

_NAME_OF_A_RATING = re.compile("kss|sss|rating|sleepiness|drowsiness|fatigue|alertness", re.I)
_WHEN = ("minutes", "run")


def vigilant_state(analysis: Analysis) -> str:
    states, settings = analysis.dataset.states, analysis.settings
    least = settings.get("model", {}).get(catalog.describe(analysis.study).get("least_vigilant"))
    fast = [name for name, state in states.items() if state.get("response") == FAST]
    others = [name for name in (*early_and_late(states), *states) if name != least]
    return settings["evaluation"]["vigilant_state"] or (fast or others)[0]


def early_and_late(states: Settings) -> list[str]:
    """The first and the last state, if the states differ only in when they come."""
    if len(states) < 2 or by_response(states):
        return []
    rest = [{key: own[key] for key in own if key not in _WHEN} for own in states.values()]
    if all(own == rest[0] and "around" not in own for own in rest):
        ordered = sorted(states, key=lambda name: _moment(states[name]))
        return [ordered[0], ordered[-1]]
    named = [name for word in ("early", "late") for name in states if name.casefold() == word]
    return named if len(named) == 2 else []


def _moment(state: Settings) -> tuple:
    start = state.get("minutes", [0])[0] or 0
    return natural_order(" ".join(names_in(state.get("run")))), start < 0, start


def rating_sources(analysis: Analysis) -> Settings:
    """Where a job finds the ratings. Every path in `tables` and `files` is its input."""
    dataset = analysis.dataset
    column = analysis.settings["evaluation"]["rating_column"] or _rating_in_where(dataset.states)
    # A study that reads the rating tables itself also knows which of its stages they speak of.
    reads_them = "rating_scale" in analysis.settings
    tables = [] if reads_them else behaviour_files(dataset.find, dataset.analysed, ["rating"])
    if not (column or tables):
        return {"tables": [], "files": [], "column": None}
    events = {
        own.name: list(map(str, [*own.sidecars("events.tsv"), *dataset.borrowed_events(own)]))
        if column
        else []
        for own in dataset.all_analysed
    }
    files = [file for own in events.values() for file in own]
    return {
        "tables": tables,
        "files": files + (_registers(dataset) if column else []),
        "column": column,
        "rises_with_sleepiness": _rises(column, dataset.states, vigilant_state(analysis)),
        "events": events,
        "root": str(dataset.root),
        "states": list(dataset.states),
    }


def _registers(dataset: Dataset) -> list[str]:
    files = {dataset.registers.file(k, own) for k in ID_COLUMNS for own in dataset.all_analysed}
    named = (Path(file).relative_to(dataset.root).as_posix() for file in sorted(files))
    return [str(file) for name in named for file in dataset.find(name)]


def _rating_in_where(states: Settings) -> str | None:
    """A column whose numbers tell two states apart, by ranges or under the name of a rating."""
    for column in dict.fromkeys(c for state in states.values() for c in state.get("where", {})):
        wanted = [state.get("where", {}).get(column) for state in states.values()]
        rated = any(isinstance(own, dict) for own in wanted) or _NAME_OF_A_RATING.search(column)
        if rated and column != TIME_COLUMN and len(set(map(_level, wanted)) - {None}) > 1:
            return column
    return None


def _rises(column: str | None, states: Settings, vigilant: str) -> bool:
    """As a sleepiness scale does, unless the most vigilant state has the highest numbers."""
    levels = {name: _level(state.get("where", {}).get(column)) for name, state in states.items()}
    own = levels.pop(vigilant)
    return own is None or own <= max((v for v in levels.values() if v is not None), default=inf)


def _level(wanted: object) -> float | None:
    values = list(wanted.values()) if isinstance(wanted, dict) else names_in(wanted)
    try:
        return fmean(map(float, values))
    except ValueError:  # words, or no values
        return None
