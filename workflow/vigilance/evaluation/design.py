"""What each person's design can tell apart: the states, the passing of time, and the recordings.

Two designs separate the states from the other two. In one, the states come and go within a
recording. In the other, their order is counterbalanced: between people, or between one person's
sessions.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from vigilance.evaluation.timeline import rows_by, without_trend

# The share of the labels' variance that must be left once time has explained what it can. A, B, A
# in equal parts leaves a half, and so does a cohort with one person in seven in the other order.
LEFT_BY_TREND, LEFT_BY_ORDER = 0.25, 0.48
KNOWN, UNKNOWN, DECLARED = "known", "unknown", "declared"


@dataclass(frozen=True)
class Timing:
    """What a data set says about the order of its recordings."""

    started: Mapping[str, float] = field(default_factory=dict)  # by recording, in seconds
    counterbalanced: bool = False


def runs_of(labels: np.ndarray) -> np.ndarray:
    """Numbers the blocks in which the label stays the same, from 0."""
    return np.cumsum(np.diff(labels, prepend=labels[:1]) != 0)


def returns(labels: np.ndarray) -> bool:
    """Whether some state comes a second time, in labels that are in the order of time."""
    return len(labels) > 0 and runs_of(labels)[-1] + 1 > len(np.unique(labels))


def in_recordings(windows: pd.DataFrame) -> list[np.ndarray]:
    """Each recording's labelled rows, in the order of time."""
    start, labelled = windows["start"].to_numpy(), windows["label"].to_numpy() >= 0
    groups = (rows[labelled[rows]] for rows in rows_by(windows, "recording").values())
    return [rows[np.argsort(start[rows], kind="stable")] for rows in groups if len(rows)]


def with_clock(windows: pd.DataFrame, timing: Timing) -> pd.DataFrame:
    """Adds each labelled window's `sitting`, its `clock` and `position` in it, and the `order`.

    A sitting is a session, or all of a person's sessions if none holds two states. Its recordings
    are laid end to end; in an unknown order, they follow the order of the states.
    """
    count, labels = len(windows), windows["label"].to_numpy()
    middle = ((windows["start"] + windows["stop"]) / 2).to_numpy()
    stop, names = windows["stop"].to_numpy(), windows["recording"].to_numpy()
    sitting, position, clock = np.full(count, -1), np.full(count, -1), middle.copy()
    order = np.full(count, UNKNOWN, object)
    sittings = _sittings(windows)
    starts = [[timing.started.get(names[rows[0]]) for rows in own] for own in sittings]
    known = [len(own) == 1 or len(set(own) - {None}) == len(own) for own in starts]
    for number, recordings in enumerate(sittings):
        keys = starts[number] if known[number] else [labels[rows[0]] for rows in recordings]
        recordings = [recordings[index] for index in np.argsort(np.array(keys), kind="stable")]
        rows = np.concatenate(recordings)
        sitting[rows], position[rows] = number, runs_of(labels[rows])
        lengths = [stop[own].max() for own in recordings]
        clock[rows] += np.repeat(np.cumsum(lengths) - lengths, list(map(len, recordings)))
        separate = all(len(set(labels[own])) == 1 for own in recordings)
        if timing.counterbalanced and separate and not all(known):
            order[rows] = DECLARED
        elif known[number]:
            order[rows] = KNOWN
    columns = {"sitting": sitting, "position": position, "clock": clock, "order": order}
    table = windows.assign(**columns).reset_index(drop=True)
    # Rows of plain objects are picked several times as fast as those of pandas' own strings.
    return table.astype(
        dict.fromkeys(table.select_dtypes(exclude=["number", "bool"]), object)
    ).copy()


def _sittings(windows: pd.DataFrame) -> list[list[np.ndarray]]:
    labels, people = windows["label"].to_numpy(), windows["subject"].to_numpy()
    session = windows["session"].to_numpy()
    by_person: dict[str, dict[str, list[np.ndarray]]] = {}
    for rows in in_recordings(windows):
        by_person.setdefault(people[rows[0]], {}).setdefault(session[rows[0]], []).append(rows)
    sittings: list[list[np.ndarray]] = []
    for sessions in by_person.values():
        if any(len(set(labels[np.concatenate(own)])) > 1 for own in sessions.values()):
            sittings += sessions.values()
        else:
            sittings.append([rows for own in sessions.values() for rows in own])
    return sittings


class Separation(NamedTuple):
    """Whose design separates the states from time and the recording, under one scheme."""

    interleaved: set[str]  # the recordings in which the states come and go
    by_interleaving: set[str]  # people
    by_order: set[str]
    enough: bool  # it is at least half of the people
    reason: str

    @property
    def people(self) -> set[str]:
        return self.by_interleaving | self.by_order


def separation(tested: pd.DataFrame, scheme: str, n_classes: int) -> Separation:
    """`tested` has the windows that a scheme scored, with the columns of `with_clock`."""
    labels, clock = tested["label"].to_numpy(), tested["clock"].to_numpy()
    names = tested["recording"].to_numpy()
    interleaved = {
        names[rows[0]]
        for rows in in_recordings(tested)
        if returns(labels[rows]) and _left_by_trend(labels[rows], clock[rows]) >= LEFT_BY_TREND
    }
    shares = tested["recording"].isin(interleaved).groupby(tested["subject"]).mean()
    by_interleaving = set(shares.index[shares >= 0.5])
    others, by_order = np.flatnonzero(~tested["subject"].isin(by_interleaving)), set[str]()
    for own in _order_groups(tested, others, scheme):
        cells = _cells(tested, own, n_classes)
        left = (cells.contrast**2).sum(axis=1).mean() / (1 - 1 / n_classes)
        by_order |= set(cells.subject) if left >= LEFT_BY_ORDER else set()
    enough = len(by_interleaving | by_order) >= len(shares) / 2
    if not enough:
        reason = _obstacle(tested.iloc[others], scheme)
    elif len(by_interleaving) >= len(by_order):
        reason = "the states come and go within recordings"
    else:
        reason = "the order of the states is counterbalanced"
    return Separation(interleaved, by_interleaving, by_order, enough, reason)


def beyond_time(
    tested: pd.DataFrame, forced: np.ndarray, evidence: np.ndarray, found: Separation, scheme: str
) -> dict[str, float]:
    """By person, how well the answers follow that part of the labels which time cannot predict.

    It is 0 on average for a model that follows only a slow drift, or the order of the recordings.
    """
    if not found.people:
        return {}
    n_classes, people = evidence.shape[1], tested["subject"].to_numpy()
    labels, clock = tested["label"].to_numpy(), tested["clock"].to_numpy()
    both = np.hstack([np.eye(n_classes)[labels], evidence - evidence.mean(axis=1, keepdims=True)])
    sums = {person: np.zeros(3) for person in found.by_interleaving & set(people)}
    for name, rows in rows_by(tested, "recording").items():
        if name in found.interleaved and people[rows[0]] in sums:
            left = without_trend(both[rows], clock[rows])
            truth, graded = left[:, :n_classes], left[:, n_classes:]
            sums[people[rows[0]]] += (truth * graded).sum(), (truth**2).sum(), (graded**2).sum()
    values: dict[str, float] = {
        person: joint / (np.sqrt(a * b) or 1) for person, (joint, a, b) in sums.items()
    }
    ordered = np.flatnonzero([person in found.by_order for person in people])
    for own in _order_groups(tested, ordered, scheme):
        cells = _cells(tested, own, n_classes)
        answers = [
            np.bincount(forced[rows], minlength=n_classes) / len(rows) for rows in cells.rows
        ]
        gains = (cells.contrast * answers).sum(axis=1)
        values |= {person: gains[cells.subject == person].mean() for person in set(cells.subject)}
    return values


def _left_by_trend(labels: np.ndarray, clock: np.ndarray) -> float:
    truth = (labels[:, None] == np.unique(labels)).astype(float)
    return float(without_trend(truth, clock).var(axis=0).sum() / truth.var(axis=0).sum())


def _order_groups(tested: pd.DataFrame, rows: np.ndarray, scheme: str) -> list[np.ndarray]:
    """Of the `rows`, those among which orders can balance each other: one model meets them."""
    order, people = (np.asarray(tested[name])[rows] for name in ("order", "subject"))
    if scheme == "subject":
        groups = [rows[order != UNKNOWN]]
    elif scheme == "session":  # `counterbalanced` speaks of people, not of one person's sessions
        groups = [rows[(order == KNOWN) & (people == person)] for person in sorted(set(people))]
    else:
        groups = []
    return [own for own in groups if len(own)]


class _Cells(NamedTuple):
    """One for each position in each sitting."""

    rows: list[np.ndarray]
    subject: np.ndarray
    contrast: np.ndarray  # cell × class: its label, less how often its position has each label


def _cells(windows: pd.DataFrame, rows: np.ndarray, n_classes: int) -> _Cells:
    every = rows_by(windows, "sitting", "position").values()
    wanted = np.bincount(rows, minlength=len(windows))
    cells = [own for own in every if wanted[own[0]]]
    label, order, position, subject = (
        np.asarray(windows[name])[[own[0] for own in cells]]
        for name in ("label", "order", "position", "subject")
    )
    contrast, position = np.eye(n_classes)[label], np.where(order == DECLARED, -1, position)
    for place in set(position):
        contrast[position == place] -= contrast[position == place].mean(axis=0)
    return _Cells(cells, subject, contrast)


def _obstacle(tested: pd.DataFrame, scheme: str) -> str:
    separate = (tested.groupby("recording")["label"].nunique() == 1).mean() >= 0.5
    what = "each state is its own recording" if separate else "the states follow one another"
    if scheme == "blocked":
        return what if separate else f"{what} once each, and do not come and go"
    if (tested["order"] != KNOWN).mean() >= 0.5:
        whose = " in each session" if scheme == "session" else ""
        return f"{what}, and their order{whose} is unknown, which counts as fixed"
    whom = "in a person's sessions" if scheme == "session" else "for most people"
    return f"{what}, in the same order {whom}"
