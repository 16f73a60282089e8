"""Plan a data set's `trials`, `person` and states, and check them against its tables. Light."""

from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from vigilance.config import catalog
from vigilance.config.checks import check_events, check_state, sound_results
from vigilance.config.schema import config_schema, with_defaults
from vigilance.errors import InputError, listing, suggest
from vigilance.io.bids_rows import ID_COLUMNS
from vigilance.io.events import events_by_line, names_by_line
from vigilance.io.tables import Table, column_name, read_table
from vigilance.labels.states import UNLABELLED, by_response, names_in, selects
from vigilance.labels.tables import matching_lines
from vigilance.labels.trials import TIME_COLUMN, find_trials
from vigilance.project import Settings
from vigilance.recording import Recording, natural_order

if TYPE_CHECKING:
    from vigilance.config.dataset import Dataset

_DRIVING_MIN_RESPONSE = 0.3


def trial_settings(given: Settings | None, registered: Settings | None = None) -> Settings | None:
    """The config's `trials` over those of the registry's entry, with every default filled in."""
    if given is None and registered is None:
        return None
    merged = dict(registered or {})
    for key, value in (given or {}).items():
        merged[key] = merged.get(key, {}) | value if isinstance(value, dict) else value
    dataset = config_schema()["properties"]["datasets"]["additionalProperties"]
    trials = with_defaults(merged, dataset["properties"]["trials"] | {"as_given": False})
    if trials["min_response"] is None:
        trials["min_response"] = _DRIVING_MIN_RESPONSE if trials["rule"] == "driving" else 0
    return trials


def check_states(place: str, dataset: "Dataset") -> None:
    recordings = list(dataset.recordings.values())
    source = None if dataset.tables_are_planned else dataset.about
    awaited = [own for own in dataset.unfetched if own.file.name in dataset.misfiled]
    for name, state in dataset.states.items():
        first = next((own for own in awaited if selects(state, own.labels)), None)
        if first and not any(selects(state, own.labels) for own in recordings):
            why = dataset.misfiled[first.file.name]
            raise InputError(f"{place}.states.{name}: none of its recordings is fetched. {why}")
        check_state(f"{place}.states.{name}", state, recordings, source)


def check_labels(place: str, dataset: "Dataset") -> None:
    if UNLABELLED in dataset.states:
        raise InputError(f"{place}.states: '{UNLABELLED}' stands for no state. Rename it.")
    _check_responses(place, dataset)
    for name, state in dataset.states.items():
        if "where" in state:
            _check_where(f"{place}.states.{name}.where", name, dataset)
    try:
        _ = dataset.people
    except InputError as error:
        raise InputError(f"{place}.person: {error}") from None
    if dataset.trials is not None:
        _check_trials(f"{place}.trials", dataset.trials, dataset)


def fit_study(place: str, study: str, settings: Settings, dataset: "Dataset") -> None:
    """Refuse labels that a study would ignore, and settle its window before each stimulus.

    A study that cuts its own windows says how long in `trial_window` of its checks.py. For any
    other, an epoch is the window.
    """
    if catalog.describe(study).get("question"):
        keys = {key for state in dataset.states.values() for key in state}
        keys |= {"person"} if dataset.person else set()
        if unable := sorted(keys & {"where", "around", "person"}):
            raise InputError(
                f"{place}: this study does not tell states apart, and cannot take "
                f"{listing(f'`{key}`' for key in unable)}. List the same recordings again, as a "
                "data set whose states go by task, session, events or minutes."
            )
    elif by_response(dataset.states):
        if settings["epochs"]["events"]:
            raise InputError(
                f"{place}.epochs.events: with `response`, each window ends at its trial's "
                "stimulus. Remove the setting."
            )
        settings["preprocess"]["forward_only"] = True
        own = getattr(import_module(f"vigilance.studies.{study}.checks"), "trial_window", None)
        if own and settings["epochs"]["baseline"]:
            raise InputError(f"{place}.epochs.baseline: has no effect on trials. Remove it.")
        window = own(settings) if own else {"length": settings["epochs"]["length"]}
        shared = {"lead_in": 0, "continuous": bool(own), "classes": list(dataset.states)}
        dataset.trial_windows[study] = shared | window


def as_seen_by(study: str, dataset: "Dataset") -> "Dataset":
    """To a study that tells no states apart, fast and slow trials are all one task."""
    if not (catalog.describe(study).get("question") and by_response(dataset.states)):
        return dataset
    tasks: Settings = {}
    for name, state in dataset.states.items():
        whole = {key: value for key, value in state.items() if key != "response"}
        if whole not in tasks.values():
            tasks[name] = whole
    seen = copy(dataset)
    vars(seen).pop("_state_events", None)  # cached by the names of the states
    seen.states = tasks if len(tasks) > 1 else {"task": next(iter(tasks.values()))}
    return seen


def _check_responses(place: str, dataset: "Dataset") -> None:
    if not by_response(dataset.states):
        return
    if dataset.trials is None:
        raise InputError(
            f"{place}: states by `response` need `trials`. Add it, as in "
            "{stimulus: target, response: press}."
        )
    for name, state in dataset.states.items():
        if "response" not in state:
            raise InputError(
                f"{place}.states.{name}: other states are single trials, and this one is not. "
                "Give it a `response` too, or move it to a data set of its own."
            )
        if twin := next((n for n, s in dataset.states.items() if s == state and n != name), None):
            raise InputError(f"{place}.states.{name}: is the same as '{twin}'. Change one.")


def _check_trials(place: str, trials: Settings, dataset: "Dataset") -> None:
    if trials["response"] and not trials["stimulus"]:
        raise InputError(f"{place}: `response` needs `stimulus`. Name the event that it answers.")
    if both := set(names_in(trials["stimulus"])) & set(names_in(trials["response"])):
        raise InputError(f"{place}: '{min(both)}' is both stimulus and response. Remove one.")
    if trials["driving"]["fast"] > trials["driving"]["slow"]:
        raise InputError(f"{place}.driving: fast must not be above slow. Swap them.")
    if not dataset.tables_are_planned:
        for key in ("stimulus", "response"):
            check_events(f"{place}.{key}", trials[key], dataset.about["events"] or None)
        return
    shown = (own for person in dataset.shown.values() for own in person)
    files = [file for own in shown for file in own.sidecars("events.tsv")]
    if not files:
        raise InputError(f"{place}: no recording has an events.tsv. Add them, with the trials.")
    _check_names(place, trials, files)
    _check_answered(place, trials, files)


def _check_names(place: str, trials: Settings, files: Sequence[Path]) -> None:
    def names(file: Path) -> Iterable[set[str]]:
        table = read_table(file, ["onset"])
        return names_by_line(table, events_by_line(table)).values()

    present: set[str] = set()
    for own in sound_results(names, files):
        present.update(*own)
        if present.issuperset(names_in(trials["stimulus"]) + names_in(trials["response"])):
            return
    for key in ("stimulus", "response"):
        check_events(f"{place}.{key}", trials[key], present)


def _check_answered(place: str, trials: Settings, files: Sequence[Path]) -> None:
    found = sound_results(lambda file: find_trials(read_table(file, ["onset"]), trials), files)
    try:
        answered = any(trial.response_time is not None for own in found for trial in own)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    if not answered:
        raise InputError(
            f"{place}: no stimulus has a response. Name the events in `stimulus` and `response`, "
            f"or fill the column {TIME_COLUMN} of the events tables."
        )


def _check_where(place: str, name: str, dataset: "Dataset") -> None:
    state = dataset.states[name]
    chosen = [own for own in dataset.recordings.values() if selects(state, own.labels)]
    for column, wanted in state["where"].items():
        if isinstance(wanted, dict) and len(wanted) == 2 and wanted["min"] > wanted["max"]:
            raise InputError(f"{place}.{column}: min must not be above max. Swap them.")
        if dataset.tables_are_planned:
            for value in wanted if isinstance(wanted, list) else [wanted]:
                _check_value(f"{place}.{column}", column, value, _tables(dataset, chosen))
    if not any(name in dataset.states_in(recording) for recording in chosen):
        raise InputError(f"{place}: no recording of this state meets it. Widen it.")


def _tables(dataset: "Dataset", recordings: Sequence[Recording]) -> Iterator[Table]:
    """One at a time, since a sound config is satisfied by the first few."""
    seen = set()
    for kind in ID_COLUMNS:
        for recording in recordings:
            if (table := dataset.registers.table(kind, recording)) and table.path not in seen:
                seen.add(table.path)
                yield table
    files = (
        file
        for recording in recordings
        for file in (*recording.sidecars("events.tsv"), *dataset.borrowed_events(recording))
    )
    yield from sound_results(lambda file: read_table(file, ["onset"]), files)


def _check_value(place: str, column: str, wanted: object, tables: Iterator[Table]) -> None:
    columns: set[str] = set()
    values: set[str] = set()
    for table in tables:
        columns.update(table.columns)
        if column_name(column) in table.columns:
            if matching_lines(table, column, wanted):
                return
            values.update(row[column_name(column)] for row in table.rows.values())
    if column_name(column) not in columns:
        raise InputError(
            f"{place}: no events, scans, sessions or participants table has this column. "
            f"{suggest(column, sorted(columns))}"
        )
    present = sorted(values - {""}, key=natural_order)
    if isinstance(wanted, dict):
        raise InputError(f"{place}: no value lies in this range. Available: {listing(present)}.")
    raise InputError(f"{place}: no row has the value '{wanted}'. {suggest(wanted, present)}")
