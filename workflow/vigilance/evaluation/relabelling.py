"""Meaningless labels with the structure of the real ones. What moves is what a scheme holds out.

Each function takes one person's windows, and returns a function that draws new labels for them.
A window without a label stays without.
"""

from collections.abc import Callable

import numpy as np
import pandas as pd

from vigilance.evaluation.design import in_recordings, runs_of
from vigilance.evaluation.timeline import rows_by

Draw = Callable[[np.random.Generator], np.ndarray]

# Labels that change this often, or this soon, are a series whose slow swings must be kept.
_MANY_BLOCKS, _FEW_WINDOWS = 20, 2


def exchanged_states(windows: pd.DataFrame, n_classes: int) -> Draw:
    """The person's states trade names."""
    labels = windows["label"].to_numpy()
    return lambda rng: np.append(rng.permutation(n_classes), -1)[labels]


def exchanged_in_sessions(windows: pd.DataFrame) -> Draw:
    """The states trade names in each session. Sessions of one state trade it among themselves."""
    labels = windows["label"].to_numpy()
    sessions = [rows[labels[rows] >= 0] for rows in rows_by(windows, "session").values()]
    by_state = [_split_by(rows, labels) for rows in sessions]
    alone = [units[0] for units in by_state if len(units) == 1]
    return _shuffling(labels, [alone, *(units for units in by_state if len(units) > 1)])


def exchanged_in_folds(windows: pd.DataFrame) -> Draw:
    """For states that come once each: the blocks that are held out together trade labels."""
    labels, block = windows["label"].to_numpy(), windows["block"].to_numpy()
    groups = rows_by(windows, "sitting", "block").values()
    return _shuffling(labels, [_split_by(rows, labels) for rows in groups if block[rows[0]] >= 0])


def rearranged_blocks(windows: pd.DataFrame) -> Draw:
    """For states that come and go: a recording's whole blocks trade labels.

    Labels that change quickly, as those of trials do, are instead shifted round the recording.
    """
    labels, blocks, series = windows["label"].to_numpy(), [], []
    for rows in in_recordings(windows):
        own = np.split(rows, np.flatnonzero(np.diff(runs_of(labels[rows]))) + 1)
        if len(own) >= _MANY_BLOCKS or np.median(list(map(len, own))) <= _FEW_WINDOWS:
            series.append(rows)
        else:
            blocks.append(own)
    shuffle = _shuffling(labels, blocks)

    def draw(rng: np.random.Generator) -> np.ndarray:
        drawn = shuffle(rng)
        for rows in series:
            drawn[rows] = np.roll(labels[rows], rng.integers(len(rows)))
        return drawn

    return draw


def _split_by(rows: np.ndarray, labels: np.ndarray) -> list[np.ndarray]:
    return [rows[labels[rows] == label] for label in np.unique(labels[rows])]


def _shuffling(labels: np.ndarray, groups: list[list[np.ndarray]]) -> Draw:
    """Each group's units, which are rows of one label, get that group's labels in a new order."""

    def draw(rng: np.random.Generator) -> np.ndarray:
        drawn = labels.copy()
        for units in groups:
            for unit, source in zip(units, rng.permutation(len(units)), strict=True):
                drawn[unit] = labels[units[source][0]]
        return drawn

    return draw
