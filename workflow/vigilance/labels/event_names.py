"""Which events a config's names mean in each recording. Light: planning uses this.

A signal's markers carry one name each. Where a config names an event by a `value` that is no part
of this name, planning adds the name for that recording's job.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from pathlib import Path

from vigilance.errors import InputError
from vigilance.io.events import aliases, events_by_line, names_by_line
from vigilance.io.tables import read_table
from vigilance.labels.states import EVENT_KEYS, names_in
from vigilance.project import Settings
from vigilance.recording import Recording


@dataclass(frozen=True)
class Vocabulary:
    """Of one events table."""

    names: set[str] = field(default_factory=set)  # all that a config may use
    types: set[str] = field(default_factory=set)  # those of them that trial_type gives
    unspoken: dict[str, set[str]] = field(default_factory=dict)  # a value -> markers that lack it


def vocabulary_of(file: Path) -> Vocabulary:
    try:
        status = file.stat()
    except OSError:
        return _vocabulary(file, None)  # which says what is wrong
    return _vocabulary(file, (status.st_mtime_ns, status.st_size))


@lru_cache(maxsize=2**16)
def _vocabulary(file: Path, version: object) -> Vocabulary:
    """`version` is part of the cache's key, since tables are edited while a notebook is open."""
    table, found = read_table(file, ["onset"]), Vocabulary()
    events = events_by_line(table)
    kinds = {(e.name, table.rows[line].get("value")): line for line, e in events.items() if e.name}
    for line, names in names_by_line(table, {n: events[n] for n in kinds.values()}).items():
        found.names.update(names)
        found.types.update(aliases(table.rows[line].get("trial_type", "")))
        for name in names - aliases(events[line].name):
            found.unspoken.setdefault(name, set()).add(events[line].name)
    return found


@dataclass
class EventNames:
    """A name that is a trial_type in any of these recordings is a value in none.

    Converters number the types of each recording anew, so the 1 of one is not the 1 of the next.
    """

    recordings: Sequence[Recording]

    def meant(self, wanted: object, recording: Recording) -> object:
        """A setting that names events, with the names that its values have in this recording."""
        names = names_in(wanted)
        added = {
            marker
            for own in _vocabularies([recording] if names else [])
            for name in names
            if name in own.unspoken and name not in self._types
            for marker in own.unspoken[name]
        }
        return [*names, *sorted(added - set(names))] if added else wanted

    def state(self, state: Settings, recording: Recording) -> Settings:
        return state | {key: self.meant(state[key], recording) for key in EVENT_KEYS & state.keys()}

    @cached_property
    def _types(self) -> set[str]:
        return {name for own in _vocabularies(self.recordings) for name in own.types}


def _vocabularies(recordings: Iterable[Recording]) -> list[Vocabulary]:
    found = []
    for recording in recordings:
        for file in recording.sidecars("events.tsv"):
            with suppress(InputError):  # the recording's own job reports it
                found.append(vocabulary_of(file))
    return found
