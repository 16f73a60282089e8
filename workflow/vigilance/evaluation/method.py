"""A study's headline model, in the form in which it can be run again on other labels."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from vigilance.evaluation.engine import Answers, FoldLoop, Protocol, cross_validate
from vigilance.evaluation.timeline import rows_by

# From one person's rows and their labels: the rows that may be scored, and their features.
Calibration = Callable[[np.ndarray, np.ndarray], tuple[np.ndarray, np.ndarray]]


@dataclass(frozen=True)
class Method:
    """`features` has a row for each window, or calibrates a person on the first class.

    A `quick_loop` takes the place of the protocols' own fits where these are repeated many times.
    """

    protocols: Sequence[Protocol]  # one for each held-out scheme
    windows: pd.DataFrame  # with a `label`, and with those that calibration will use up
    classes: Sequence[str]
    features: np.ndarray | Calibration
    quick_loop: FoldLoop | None = None
    name_of_features: str | None = None  # in scores.tsv, if the model is scored on several

    @property
    def symmetric(self) -> bool:
        """Whether the score stays the same when the classes trade names for everybody."""
        return isinstance(self.features, np.ndarray)


class Runner:
    """Cross-validates a method on any labels of some people.

    It `remembers` calibrations where the same few return again and again.
    """

    def __init__(
        self, method: Method, windows: pd.DataFrame, protocol: Protocol, remembers: bool = False
    ) -> None:
        self.method, self.windows, self.protocol = method, windows, protocol
        self.rows: dict[str, np.ndarray] = rows_by(windows, "subject")
        self._calibrated: dict[tuple[str, bytes], tuple[np.ndarray, np.ndarray]] = {}
        self._remembers = remembers

    def real_labels(self, people: Sequence[str]) -> dict[str, np.ndarray]:
        labels = self.windows["label"].to_numpy()
        return {person: labels[self.rows[person]] for person in people}

    def prepare(self, labels: Mapping[str, np.ndarray]) -> tuple[np.ndarray, pd.DataFrame]:
        """The features and the table of the windows that may be scored, which keeps its index."""
        drawn = np.full(len(self.windows), -1)
        for person, own in labels.items():
            drawn[self.rows[person]] = own
        if isinstance(x := self.method.features, np.ndarray):
            rows = np.sort(np.concatenate([self.rows[person] for person in labels]))
            x = x if len(rows) == len(x) else x[rows]
        else:
            parts = [self._calibrate(x, person, own) for person, own in labels.items()]
            rows, x = map(np.concatenate, zip(*parts, strict=True))
        windows = self.windows.take(rows)
        windows["label"] = drawn[rows]
        return x, windows

    def run(self, labels: Mapping[str, np.ndarray]) -> tuple[pd.DataFrame, Answers]:
        """The windows that were tested, and the answers for them."""
        x, windows = self.prepare(labels)
        answers = cross_validate(self.protocol, x, windows, self.method.classes).answers
        tested = np.flatnonzero(answers.tested)
        return (windows if len(tested) == len(windows) else windows.take(tested)), answers.at(
            tested
        )

    def _calibrate(
        self, calibration: Calibration, person: str, labels: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        key = person, np.packbits(labels == 0).tobytes()
        found = self._calibrated.get(key) or calibration(self.rows[person], labels)
        if self._remembers:
            self._calibrated[key] = found
        return found
