"""Find the states that a BIDS tree offers: marked blocks, else tasks, sessions or time."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from math import floor
from statistics import median, median_high

from vigilance.errors import InputError, listing
from vigilance.recording import natural_order
from vigilance.studies.survey import Facts, States

MAX_STATES = 8
MIN_STATE_SECONDS = 10.0  # of one person
MIN_BLOCK_SECONDS = 3.0  # a shorter event is a stimulus
MIN_MARKER_SECONDS = 10.0  # from a marker without a duration to the next, if it opens a block
MAX_PART_MINUTES = 5
_CLOSING = re.compile(r"(^|[\W_])(end|stop|offset)($|[\W_])", re.IGNORECASE)
_NUMBERED = re.compile(r"(s|ses|session|v|visit|d|day|t)?\d+", re.IGNORECASE)


def find_states(recordings: Sequence[Facts]) -> States:
    tasks = _shared_labels(recordings, "task") or [recordings[0].recording.labels["task"]]
    own = [facts for facts in recordings if facts.recording.labels["task"] in tasks]
    states = _by_markers([*map(_without_counters, own)], tasks) or _by_markers(own, tasks)
    if not states and len(tasks) > 1:
        states = _by_label("task", tasks, {})
    states = states or _by_named_sessions(own, tasks[0]) or _by_time(own, tasks[0])
    states.notes.extend(_unused(recordings, "task", tasks))
    return states


def _shared_labels(recordings: Sequence[Facts], key: str) -> list[str]:
    """The commonest labels that half of the people, or more, have all of."""
    people = defaultdict(set)
    for facts in recordings:
        if facts.duration >= MIN_STATE_SECONDS:
            people[facts.recording.labels[key]].add(facts.recording.subject)
    return _commonest(people)


def _commonest(people: dict[str, set[str]], fit: Callable[[list[str]], bool] = bool) -> list[str]:
    chosen: list[str] = []
    for label in sorted(people, key=lambda label: -len(people[label])):
        with_all = set.intersection(*(people[name] for name in [*chosen, label]))
        enough = not chosen or len(with_all) >= len(people[chosen[0]]) / 2
        if enough and len(chosen) < MAX_STATES and fit([*chosen, label]):
            chosen.append(label)
    return sorted(chosen, key=natural_order)


def _by_label(key: str, labels: list[str], within: dict) -> States:
    notes = [f"Each {key} is a state. Rename them, or remove those that you do not compare."]
    selectors = {label: within | {key: label} for label in labels}
    return States(key, selectors, notes)


def _unused(recordings: Sequence[Facts], key: str, used: Iterable[str]) -> list[str]:
    others = sorted({facts.recording.labels[key] for facts in recordings} - {*used, ""})
    why = f"too short, too few people have them with the others, or past {MAX_STATES} states"
    return [f"These {key}s are not used ({why}): {listing(others, 20)}."] if others else []


def _by_named_sessions(recordings: Sequence[Facts], task: str) -> States | None:
    """Sessions such as `rested` and `deprived` are conditions. Numbered ones are repeats."""
    sessions = _shared_labels(recordings, "session")
    if len(sessions) < 2 or any(not name or _NUMBERED.fullmatch(name) for name in sessions):
        return None
    states = _by_label("session", sessions, {"task": task})
    states.notes.extend(_unused(recordings, "session", sessions))
    return states


def _without_counters(facts: Facts) -> Facts:
    """`rest/1` and `rest/3` are one kind of block, which a config can pick as `rest`."""
    events = [e._replace(name=re.sub(r"^\d+/(?=[^/]+$)|/\d+$", "", e.name)) for e in facts.events]
    return replace(facts, events=events)


def _by_markers(recordings: Sequence[Facts], tasks: list[str]) -> States | None:
    """The kinds of block that every task has, in the order in which they first come."""
    people, within = defaultdict(set), defaultdict(set)
    for facts in recordings:
        for name in _block_names(facts):
            people[name].add(facts.recording.subject)
            within[name].add(facts.recording.labels["task"])
    task = tasks if len(tasks) > 1 else tasks[0]

    def selectors(names: list[str]) -> dict[str, dict]:
        return {name: {"task": task, "trial_type": name} for name in names}

    def never_overlap(names: list[str]) -> bool:
        try:
            for facts in recordings:
                facts.stretches(selectors(names))
        except InputError:
            return False
        return True

    shared = {name: own for name, own in people.items() if len(within[name]) == len(tasks)}
    names = sorted(_commonest(shared, never_overlap), key=list(people).index)
    if len(names) < 2:
        return None
    notes = ["The recordings have marked blocks, and each kind is a state."]
    if any(not e.duration and e.name in names for facts in recordings for e in facts.events):
        notes.append("A marker without a duration lasts until the next one. Check that this fits.")
    if others := sorted(set(people) - set(names)):
        notes.append(f"These markers are not used: {listing(others, 20)}.")
    return States("trial_type", selectors(names), notes)


def _block_names(facts: Facts) -> list[str]:
    """The events that mark blocks and not moments, in the order of their first appearance."""
    counts = Counter(event.name for event in facts.events)
    rare = {name for name, n in counts.items() if n * 2 * MIN_MARKER_SECONDS <= facts.duration}
    openers = [event for event in facts.events if not event.duration and event.name in rare]
    ends = [*(event.onset for event in openers[1:]), facts.duration]
    lengths = defaultdict(list)
    for event in facts.events:
        if 0 < event.duration < 0.95 * facts.duration:
            lengths[event.name].append(event.duration)
    names = {
        name
        for name, own in lengths.items()
        if sum(length for length in own if length >= MIN_BLOCK_SECONDS) >= MIN_STATE_SECONDS
    }
    if len(names) < 2 and not _has_trials(counts, rare):
        until_next = defaultdict(list)
        for event, end in zip(openers, ends, strict=False):
            until_next[event.name].append(end - event.onset)
        names = {name for name, own in until_next.items() if median(own) >= MIN_MARKER_SECONDS}
    return [name for name in counts if name in names and not _CLOSING.search(name)]


def _has_trials(counts: Counter[str], rare: set[str]) -> bool:
    """Among frequent events, a rare one is a target or an error, unless there is a mere handful."""
    return len(rare) < len(counts) and any(counts[name] > 5 for name in rare)


def _by_time(recordings: Sequence[Facts], task: str) -> States:
    """The first and the last third. Far shorter recordings than usual do not set the length."""
    usual = median_high(facts.duration for facts in recordings)
    shortest = min(facts.duration for facts in recordings if facts.duration >= 0.7 * usual)
    minutes = min(floor(shortest / 3 / 60 * 20 + 0.01) / 20, MAX_PART_MINUTES)
    if minutes * 60 < MIN_STATE_SECONDS / 2:
        return States("task", {task: {"task": task}}, ["There is one task, and it is short."])
    selectors = {
        "early": {"task": task, "minutes": [0, minutes]},
        "late": {"task": task, "minutes": [-minutes, None]},
    }
    notes = [
        f"There is one task, '{task}', without marked blocks, so its start is compared with its "
        "end, as in a study of time on task. The signal's drift then cannot be told from "
        "vigilance. If you know when each state held, put those minutes here."
    ]
    return States("minutes", selectors, notes)
