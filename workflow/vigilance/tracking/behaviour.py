"""Gather a data set's reaction times, lapses and ratings into one table."""

from collections.abc import Iterator, Sequence
from math import inf, nan
from pathlib import Path

import pandas as pd

from vigilance.errors import InputError, listing
from vigilance.io.behaviour_tables import read_ratings
from vigilance.io.bids_rows import Registers, plain_label
from vigilance.io.events import events_by_line
from vigilance.io.tables import Table, column_name, read_table
from vigilance.preprocessing.states import same_label
from vigilance.preprocessing.trials import TOO_FAST
from vigilance.project import Settings
from vigilance.recording import Recording
from vigilance.tracking.tables import BEHAVIOUR_COLUMNS, RATING, of_trials


def gather(
    trials: pd.DataFrame | None, own: pd.DataFrame | None, ratings: pd.DataFrame
) -> pd.DataFrame:
    """Each measure comes from one source: trials.tsv or the `ratings`, or else the study's own."""
    parts = [ratings]
    if trials is not None:
        parts.append(of_trials(trials[trials["outcome"] != TOO_FAST]))
    if own is not None:
        parts.append(own[~own["measure"].isin([m for p in parts for m in p["measure"].unique()])])
    filled = [part[BEHAVIOUR_COLUMNS] for part in parts if len(part)]
    return pd.concat(filled, ignore_index=True) if filled else ratings


def read_all_ratings(
    sources: Settings, scale: Sequence[float] | None
) -> tuple[pd.DataFrame, list[str]]:
    """From `inputs.rating_sources`; a column comes before the rating tables. Also, the faults."""
    rows: list[Settings] = []
    faults: list[str] = []
    if column := sources["column"]:
        registers = Registers(Path(sources["root"]))
        readers = [_in_column(name, registers, sources) for name in sources["events"]]
    else:
        readers = [_in_table(Path(file), sources, scale) for file in sources["tables"]]
    for reader in readers:
        try:
            rows += list(reader)
        except InputError as error:
            faults.append(str(error))
    table = pd.DataFrame(rows, columns=BEHAVIOUR_COLUMNS).assign(measure=RATING)
    table = table.dropna(subset="value")
    if column and table.empty and not faults:
        faults.append(
            f"no events, scans, sessions or participants table has numbers under '{column}'. "
            "Correct `evaluation.rating_column`."
        )
    return table, list(dict.fromkeys(faults))


def _in_column(name: str, registers: Registers, sources: Settings) -> Iterator[Settings]:
    column, recording = column_name(sources["column"]), Recording(name)
    sign = 1 if sources["rises_with_sleepiness"] else -1
    if kind := registers.holder(column, recording):
        if row := registers.row(kind, recording):
            value = dict(zip(row.table.rows, row.table.numbers(column), strict=True))[row.line]
            yield {"recording": name, "value": nan if value is None else sign * value}
        return
    tables = (read_table(file, ["onset"]) for file in sources["events"][name])
    if table := next((own for own in tables if column in own.columns), None):
        for start, stop, value in _rated_stretches(table, column):
            yield {"recording": name, "start": start, "stop": stop, "value": sign * value}


def _rated_stretches(table: Table, column: str) -> Iterator[tuple[float, float, float]]:
    """As for `where`, a row without a duration lasts until the next rating."""
    values = dict(zip(table.rows, table.numbers(column), strict=True))
    rated = sorted(
        (event.onset, event.duration, value)
        for line, event in events_by_line(table).items()
        if (value := values[line]) is not None
    )
    following = [*(onset for onset, _, _ in rated[1:]), inf]
    for (onset, duration, value), stop in zip(rated, following, strict=False):
        yield onset, onset + duration if duration else stop, value


def _in_table(path: Path, sources: Settings, scale: Sequence[float] | None) -> Iterator[Settings]:
    """A row speaks of the state, session or run that its `stage` names, or of the table's own."""
    labels = Recording(path.name).labels
    recordings = [
        recording
        for recording in map(Recording, sources["events"])
        if recording.subject == labels["subject"]
        and all(same_label(labels[k], recording.labels[k]) for k in ("session", "run") if labels[k])
    ]
    states, unknown = {plain_label(name): name for name in sources["states"]}, []
    for stage, value in read_ratings(path, scale or (-inf, inf)).to_numpy().tolist():
        state = states.get(plain_label(stage))
        meant = recordings if state or not stage else _labelled(recordings, stage)
        unknown += [] if meant or not recordings else [stage]
        yield from ({"recording": own.name, "state": state, "value": value} for own in meant)
    if unknown:
        raise InputError(
            f"{path}: the stage {listing(unknown, 5)} is no state, session, run or task. "
            f"Name one of {listing(sources['states'])}."
        )


def _labelled(recordings: list[Recording], stage: str) -> list[Recording]:
    for key in ("session", "run", "task"):
        if own := [r for r in recordings if plain_label(r.labels[key]) == plain_label(stage)]:
            return own
    return []
