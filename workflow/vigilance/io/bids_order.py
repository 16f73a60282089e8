"""The order in which a person's sessions and recordings were made. Light: planning uses this.

Studies take the order of their windows for that of time, so it is settled here for all of them.
"""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cmp_to_key
from itertools import combinations
from typing import NamedTuple

from vigilance.io.bids_rows import Registers, plain_label, start_times
from vigilance.recording import Recording, natural_order

Session = list[Recording]


class Order(NamedTuple):
    recordings: list[Recording]
    guessed: list[str]  # the sessions that nothing but the alphabet put in order, for someone


def in_time_order(
    recordings: Sequence[Recording],
    registers: Registers | None,
    session_order: Sequence[str] = (),
    person_of: Callable[[Recording], str] = lambda recording: recording.subject,
) -> Order:
    """Each person's recordings trade places, and those of a session stay together.

    Sessions go by `acq_time` if each has one, else by `session_order`, else as they are given.
    """
    listed = {plain_label(label): place for place, label in enumerate(session_order)}
    queues, guessed = {}, set[str]()
    for person, own in _grouped(recordings, person_of).items():
        sessions = [_by_scans(s, registers) for s in _grouped(own, _session_of).values()]
        if not (_sort_by_start(sessions, registers) or _sort_by_list(sessions, listed)):
            guessed |= _unnumbered(sessions)
        queues[person] = iter([recording for session in sessions for recording in session])
    ordered = [next(queues[person_of(recording)]) for recording in recordings]
    return Order(ordered, sorted(guessed, key=natural_order))


def usual_order(recordings: Iterable[Recording], label: str) -> list[str]:
    """The labels of `session` or `run`, as they follow each other for most people.

    The recordings are those of `in_time_order`.
    """
    # Runs are counted anew for each session, task and device.
    within = ("subject", "session", "task", "acq") if label == "run" else ("subject",)
    before, labels = Counter[tuple[str, str]](), set[str]()
    for own in _grouped(recordings, lambda r: tuple(map(r.labels.get, within))).values():
        met = dict.fromkeys(recording.labels[label] for recording in own)
        before.update(combinations(met, 2))
        labels.update(met)

    def compare(one: str, other: str) -> int:
        return before[other, one] - before[one, other]

    return sorted(sorted(labels, key=natural_order), key=cmp_to_key(compare))


def _grouped(
    recordings: Iterable[Recording], key: Callable[[Recording], Hashable]
) -> dict[Hashable, list[Recording]]:
    groups: dict[Hashable, list[Recording]] = {}
    for recording in recordings:
        groups.setdefault(key(recording), []).append(recording)
    return groups


def _session_of(recording: Recording) -> tuple[str, str]:
    return recording.subject, recording.labels["session"]


def _by_scans(session: Session, registers: Registers | None) -> Session:
    """The session's own time says nothing about the order within it."""
    if not registers or len(session) < 2:
        return session
    starts = start_times(registers, session, kinds=["scans"])
    return sorted(session, key=lambda r: starts[r.name]) if len(starts) == len(session) else session


def _sort_by_start(sessions: list[Session], registers: Registers | None) -> bool:
    if not registers or len(sessions) < 2:
        return False
    starts = start_times(registers, [recording for own in sessions for recording in own])
    first = {
        _session_of(own[0]): min(known)
        for own in sessions
        if (known := [starts[recording.name] for recording in own if recording.name in starts])
    }
    if len(set(first.values())) < len(sessions):  # anonymising may give all the same time
        return False
    sessions.sort(key=lambda own: first[_session_of(own[0])])
    return True


def _sort_by_list(sessions: list[Session], listed: dict[str, int]) -> bool:
    def label(session: Session) -> str:
        return plain_label(session[0].labels["session"])

    if not all(label(own) in listed for own in sessions):
        return False
    sessions.sort(key=lambda own: (natural_order(own[0].subject), listed[label(own)]))
    return True


def _unnumbered(sessions: list[Session]) -> set[str]:
    """Labels such as day1 and day2, or 1pre and 2post, say their order themselves."""
    labels = {own[0].labels["session"] for own in sessions} - {""}
    starts = [re.match(r"(\D*)(\d+)", label) for label in labels]
    words = {start[1].casefold() for start in starts if start}
    numbers = {int(start[2]) for start in starts if start}
    alike = len({re.sub(r"\d+", "0", label) for label in labels}) < 2
    return set() if alike or (len(words) == 1 and len(numbers) == len(labels)) else labels
