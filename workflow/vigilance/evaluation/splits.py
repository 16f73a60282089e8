"""Ways to split windows into training and test rows.

Each takes a table of windows with a `label` column, and returns folds of row positions. One that
the data cannot support raises NotPossible.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from vigilance.errors import NotPossible
from vigilance.evaluation.timeline import Reach, covered_seconds, cut_into_parts, rows_by
from vigilance.seeds import rng_for


class Fold(NamedTuple):
    train: np.ndarray
    test: np.ndarray


def no_split(windows: pd.DataFrame) -> list[Fold]:
    """For a rule that learns nothing."""
    rows = np.arange(len(windows))
    return [Fold(rows, rows)]


def shuffled(windows: pd.DataFrame, train_share: float, seed: int) -> list[Fold]:
    """A random share of each recording's windows of each label. Overlapping windows leak."""
    in_training = np.zeros(len(windows), bool)
    for (recording, label), rows in windows.groupby(["recording", "label"]).indices.items():
        count = np.clip(round(train_share * len(rows)), 1, max(len(rows) - 1, 1))
        in_training[rng_for(seed, "shuffled", recording, label).permutation(rows)[:count]] = True
    return [Fold(np.flatnonzero(in_training), np.flatnonzero(~in_training))]


def blocked(windows: pd.DataFrame, most: int) -> list[Fold]:
    """Cut each session's time in each label into blocks, and hold out one block of each at once.

    Short recordings get fewer blocks than `most`, so that a block still holds two windows' length.
    """
    groups = rows_by(windows, "subject", "session", "label")
    columns = {name: np.asarray(windows[name]) for name in ("recording", "start", "stop")}
    spans = {key: {n: own[rows] for n, own in columns.items()} for key, rows in groups.items()}
    longest: dict[int, float] = {}
    for (_, _, label), own in spans.items():
        longest[label] = max(covered_seconds(own), longest.get(label, 0))
    length = (columns["stop"] - columns["start"]).max()
    count = int(np.clip(min(longest.values()) // (2 * length), 2, most))
    block = np.empty(len(windows), int)
    for key, rows in groups.items():
        block[rows] = cut_into_parts(spans[key], count)
    return _hold_out(windows, (block == index for index in range(count)))


def by_block(windows: pd.DataFrame) -> list[Fold]:
    """Blocks that are given, as numbers from 0 in the column `block`."""
    block = windows["block"].to_numpy()
    return _hold_out(windows, (block == index for index in range(block.max() + 1)))


def by_session(windows: pd.DataFrame) -> list[Fold]:
    session, sessions = pd.factorize(np.asarray(windows["session"]))
    if len(sessions) < 2:
        raise NotPossible("there is only one session")
    return _hold_out(windows, (session == index for index in range(len(sessions))))


def by_subject(windows: pd.DataFrame, most: int) -> list[Fold]:
    """One person at a time; past `most` people, in `most` groups, or the cost would be squared."""
    person, people = pd.factorize(windows["subject"], sort=True)
    if len(people) < 2:
        raise NotPossible("there is only one person")
    return _hold_out(windows, (person % most == group for group in range(min(len(people), most))))


def _hold_out(windows: pd.DataFrame, masks: Iterable[np.ndarray | pd.Series]) -> list[Fold]:
    """Train on whatever shares no raw sample with the test rows."""
    reach, tests = Reach(windows), (np.flatnonzero(mask) for mask in masks)
    return [Fold(np.flatnonzero(~reach.meets(test)), test) for test in tests if len(test)]
