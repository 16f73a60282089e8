"""Propose states from what a tree's tables measure: sleep stages, reaction times or ratings."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from statistics import median, median_high

from vigilance.config.labels import trial_settings
from vigilance.configuring.order import fitted_to_times
from vigilance.errors import InputError, listing
from vigilance.io.bids_rows import Registers, plain_label
from vigilance.io.events import events_by_line
from vigilance.io.tables import Table
from vigilance.labels.states import SPANS, selects
from vigilance.labels.tables import Tables, comparable, trial_states
from vigilance.labels.trials import TIME_COLUMN
from vigilance.project import Settings
from vigilance.studies.survey import Facts, States

_STAGE = re.compile(r"(sleep_?)?stage(_\w+)?|hypnogram")
_AUTOMATIC = re.compile(r"_(ai|auto\w*|pred\w*)$")
_WAKE_AND_N1 = (("w", "wake", "awake", "0"), ("n1", "s1", "1"))
_RESPONSE = re.compile(r"(^|[\W_])(resp(onse)?|(key)?press|button|rt)($|[\W_])", re.IGNORECASE)
_NOT_A_PRESS = re.compile(r"off|end|release|feedback|(^|[\W_])(no|with)[\W_]", re.IGNORECASE)
_RATING = re.compile(r"(kss|sss)(_score|_rating)?")
# By scale, the highest alert rating and the lowest sleepy one.
_RATING_LIMITS = {"kss": (5, 7), "sss": (3, 4)}
_PERSON = ("pid", "person", "person_id")
_SLOWEST_SECONDS = 60  # a larger median is in milliseconds

Tree = Sequence[tuple[Facts, Tables]]


def find_labels(root: Path, recordings: Sequence[Facts]) -> States | None:
    """The first kind that gives most of its people both states."""
    tree = [(facts, Tables.beside(facts.recording)) for facts in recordings]
    for propose in (_by_stages, _by_reaction_times, _by_ratings):
        with suppress(InputError):  # a table that cannot be read proposes nothing
            if (states := propose(tree, Registers(root))) and (settled := _settle(states, tree)):
                return fitted_to_times(settled, root, recordings)
    return None


def with_person(states: States, root: Path, recordings: Sequence[Facts]) -> States:
    """Adds `person` if participants.tsv gives several sub- labels to one person."""
    with suppress(InputError):
        table = Registers(root).table("participants", recordings[0].recording)
        for column in _PERSON:
            people = [plain_label(cell) for cell in _cells([table] if table else [], column)]
            if table and len(set(people)) < len(people) == len(table.rows):
                note = f"By participants.tsv's {column}, some people have several sub- labels."
                keys = {"person": column} | states.keys
                return replace(states, keys=keys, notes=[*states.notes, note])
    return states


def _cells(tables: Iterable[Table], column: str) -> Iterator[str]:
    return (cell for table in tables for row in table.rows.values() if (cell := row.get(column)))


def _event_tables(tree: Tree) -> list[Table]:
    return [table for _, tables in tree for table in tables.event_tables]


def _within(recordings: Iterable[Facts]) -> Settings:
    """The commonest task of these recordings and, if they have one, acq."""
    kinds = Counter((f.recording.labels["task"], f.recording.labels.get("acq")) for f in recordings)
    task, acq = kinds.most_common(1)[0][0]
    return {"task": task} | ({"acq": acq} if acq else {})


def _by_stages(tree: Tree, _: Registers) -> States | None:
    tables = _event_tables(tree)
    columns = {name for table in tables for name in table.columns if _STAGE.fullmatch(name)}
    for column in sorted(columns, key=lambda name: (bool(_AUTOMATIC.search(name)), name)):
        present = {comparable(cell): cell for cell in _cells(tables, column)}
        wake, n1 = (
            next((present[key] for key in map(comparable, names) if key in present), None)
            for names in _WAKE_AND_N1
        )
        if wake and n1:
            within = _within(f for f, own in tree if any(_cells(own.event_tables, column)))
            selectors = {
                name: within | {"where": {column: int(value) if value.isdecimal() else value}}
                for name, value in (("awake", wake), ("drowsy", n1))
            }
            note = f"The events have sleep stages. Check that {wake} is wake, and {n1} is N1."
            return States("where", selectors, [note])
    return None


def _by_reaction_times(tree: Tree, _: Registers) -> States | None:
    trials = _from_column(_event_tables(tree)) or _from_presses([facts for facts, _ in tree])
    if not trials:
        return None
    within = _within(f for f, _ in tree if any(e.name in trials["stimulus"] for e in f.events))
    selectors = {"alert": within | {"response": "fast"}, "drowsy": within | {"response": "slow"}}
    note = (
        "The events give reaction times, so the EEG before each recording's fastest third is "
        "compared with that before its slowest. Check the events; `rule` may also be lapse or "
        "driving."
    )
    return States("response", selectors, [note], {"trials": trials | {"rule": "thirds"}})


def _from_column(tables: Sequence[Table]) -> Settings | None:
    timed = []
    for table in tables:
        times = dict(zip(table.rows, table.numbers(TIME_COLUMN), strict=True))
        events = events_by_line(table).items()
        timed += [(e.name, time) for line, e in events if e.name and (time := times[line])]
    counts = Counter(name for name, _ in timed)
    # Rare ones are false alarms.
    if not (usual := sorted(name for name in counts if counts[name] >= max(counts.values()) / 10)):
        return None
    in_ms = median(time for _, time in timed) > _SLOWEST_SECONDS
    return {"stimulus": usual} | ({"unit": "ms"} if in_ms else {})


def _from_presses(recordings: Sequence[Facts]) -> Settings | None:
    """A stimulus is an event that a press mostly follows."""
    counts = Counter(event.name for facts in recordings for event in facts.events)
    presses = sorted(n for n in counts if _RESPONSE.search(n) and not _NOT_A_PRESS.search(n))
    answered = Counter(
        event.name
        for facts in recordings
        for event, following in pairwise(facts.events)
        if following.name in presses and event.name not in presses
    )
    stimuli = sorted(name for name, count in answered.items() if count > counts[name] / 2)
    return {"stimulus": stimuli, "response": presses} if stimuli else None


def _by_ratings(tree: Tree, registers: Registers) -> States | None:
    """Not from participants.tsv: one rating for each person gives nobody both states."""
    kinds = ("scans", "sessions")
    by_recording = [
        (f, [*own.event_tables, *filter(None, (registers.table(k, f.recording) for k in kinds))])
        for f, own in tree
    ]
    columns = {name for _, tables in by_recording for table in tables for name in table.columns}
    column = min(filter(_RATING.fullmatch, columns), default=None)
    rated = [facts for facts, tables in by_recording if column and any(_cells(tables, column))]
    if not column or not rated:
        return None
    (alert, sleepy), within = _RATING_LIMITS[column[:3]], _within(rated)
    selectors = {
        "alert": within | {"where": {column: {"max": alert}}},
        "sleepy": within | {"where": {column: {"min": sleepy}}},
    }
    note = f"The tables have ratings of sleepiness, in {column}. Check the limits."
    return States("where", selectors, [note])


def rating_notes(root: Path, recordings: Sequence[Facts]) -> list[str]:
    """Ratings such as KSS_before and KSS_after, whose recordings only the user knows."""
    with suppress(InputError):
        table = Registers(root).table("participants", recordings[0].recording)
        if names := [name for name in (table.columns if table else ()) if _RATING.match(name)]:
            return [
                f"participants.tsv has ratings ({listing(names, 8)}). A state can ask for one, "
                f"as in `where: {{{names[-1]}: {{min: {_RATING_LIMITS[names[-1][:3]][1]}}}}}`."
            ]
    return []


def _settle(states: States, tree: Tree) -> States | None:
    """With what each recording holds of them; None unless a typical person has enough of each."""
    trials = trial_settings(states.keys.get("trials"))
    settled, counts = {}, Counter[tuple[str, str]]()
    for facts, tables in tree:
        name, person = facts.recording.name, facts.recording.subject
        own = {n: s for n, s in states.selectors.items() if selects(s, facts.recording.labels)}
        if own := tables.settle(own):
            settled[name] = own
        if own and trials:
            found = trial_states(tables.trials(trials), own, facts.events, facts.duration, name)
        else:
            found = [state for state in own if own[state].get(SPANS, True)]
        counts.update((person, state) for state in found)
    people = {person for person, _ in counts}
    fewest = [min(counts[person, state] for state in states.selectors) for person in people]
    # Some trials are lost to the recording's start, and to calibration.
    if median_high(fewest or [0]) < (1.5 * trials["min_per_class"] if trials else 1):
        return None
    typical = {s: median_high(counts[p, s] for p in people) for s in states.selectors}
    return replace(states, settled=settled, trial_counts=typical if trials else {})
