"""BIDS events tables."""

from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from vigilance.io.tables import Table, read_table, whole_number


class Event(NamedTuple):
    onset: float
    duration: float
    name: str


def read_events(path: str | Path) -> tuple[list[Event], list[str]]:
    """The events in time order, and notes on what was left out."""
    table = read_table(path, ["onset"])
    events = [event for event in events_by_line(table).values() if event.name]
    notes = []
    if not table.rows:
        notes.append(f"{table.path.name} has a header and no rows.")
    elif not {"trial_type", "value"} & set(table.columns):
        notes.append(f"{table.path.name} has no trial_type or value, so only `where` reads it.")
    elif dropped := len(table.rows) - len(events):
        notes.append(f"{table.path.name}: {dropped} rows without an onset or a label were dropped.")
    return sorted(events), notes


def events_by_line(table: Table) -> dict[int, Event]:
    """Each row that has an onset.

    An event's name is its trial_type, else its value, else ''. A type that comes with several
    values is named `type/value`, as in MNE-BIDS.
    """
    labels = [(row.get("trial_type", ""), row.get("value", "")) for row in table.rows.values()]
    values_of = defaultdict(set)
    for kind, value in labels:
        values_of[kind].add(value)

    events = {}
    times = zip(table.numbers("onset"), table.numbers("duration"), strict=True)
    for line, (onset, duration), (kind, value) in zip(table.rows, times, labels, strict=True):
        if duration is not None and duration < 0:
            raise table.error(line, f"the duration is {duration:g}. Write 0 or more, or n/a.")
        name = f"{kind}/{value}" if kind and value and len(values_of[kind]) > 1 else kind or value
        if onset is not None:
            events[line] = Event(onset, duration or 0.0, name)
    return events


def aliases(event_name: str) -> set[str]:
    """The names by which a config can pick an event: whole, by its type, or by its value."""
    return {event_name, *event_name.rsplit("/", 1)}


def names_by_line(table: Table, events: dict[int, Event]) -> dict[int, set[str]]:
    """What a config may call each event: its type, its value, or `type/value`.

    Converters give every type some number. So a value that is another event's type does not count,
    nor does that of a stretch of bad signal.
    """
    labels = {
        line: (row.get("trial_type", ""), row.get("value", "")) for line, row in table.rows.items()
    }
    types = {whole_number(kind) for kind, _ in set(labels.values())}
    names = {}
    for line, event in events.items():
        (kind, value), own = labels[line], aliases(event.name)
        if kind and value and not kind.upper().startswith("BAD_"):
            own |= {f"{kind}/{value}", f"{kind}/{whole_number(value)}"}
            own |= set() if whole_number(value) in types else {value}
        names[line] = (own | set(map(whole_number, own))) - {""}
    return names
