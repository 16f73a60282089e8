"""What turns a live window into a decision. A study with a saved model has one in its live.py."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from math import nan
from typing import Generic, Protocol

import numpy as np

from vigilance.models.saved import Model
from vigilance.project import Settings

CALIBRATING = "calibrating"


class Stream(Protocol):
    """What a judge needs to know of the signal's source."""

    @property
    def eeg(self) -> list[str]: ...
    @property
    def sfreq(self) -> float: ...
    @property
    def where(self) -> str: ...


@dataclass(frozen=True)
class Verdict:
    state: str
    value: float = nan
    threshold: float = nan
    in_baseline: bool = False
    reason: str = ""  # why there is no signal


class Judge(ABC):
    settings: Settings  # the study's
    channels: list[str]  # by the stream's names
    length: int  # the samples that one decision draws on
    hop: int
    states: list[str]
    low: list[str]  # the states that count towards the alarm
    title: str
    measure: str  # what `value` is
    score: str  # its held-out score, or that it has none
    baseline_name: str | None = None  # its event in a recording
    instruction: str  # what the person does until the first decision
    release = ""  # and after it

    @property
    @abstractmethod
    def windows_to_go(self) -> int:
        """Until the baseline is complete."""

    @abstractmethod
    def judge(self, window: np.ndarray, first: int) -> Verdict:
        """`window` is sound signal, channel × time in µV, and starts at the sample `first`."""


class ModelJudge(Judge, Generic[Model]):
    warning = ""  # how its decisions may differ from the workflow's

    def __init__(self, model: Model, low: list[str], layout: Stream) -> None:
        self.settings, self.states, self.low = model.settings, model.classes, low
        self.channels = model.fitting_channels(layout.eeg, layout.sfreq, layout.where)
        basis = (
            "That was measured on held-out data" if model.held_out else "It has no held-out score"
        )
        self.score = f"{model.about()} {basis}."
        self._model, self._sfreq = model, layout.sfreq
        # Without a low state, the trace shows the others against the first.
        self._below = np.isin(model.classes, low or model.classes[:1])
        self._sides = " against ".join(
            " or ".join(np.array(model.classes)[side]) for side in (~self._below, self._below)
        )

    def _best(self, scores: np.ndarray) -> tuple[float, float]:
        """The best score among the other states, and among the low ones."""
        return float(scores[~self._below].max()), float(scores[self._below].max())
