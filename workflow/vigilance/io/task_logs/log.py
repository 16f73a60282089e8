"""What a reader of task logs is given, and what it gives. Light: commands import this."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import numpy as np

SECONDS = {"s": 1.0, "ms": 0.001}


@dataclass(frozen=True)
class LogOptions:
    """What a log, or its likeness to the markers, may leave open."""

    unit: str | None = None  # of a plain table's times: a key of SECONDS
    keyboard: str | None = None  # PsychoPy: the components that take the responses
    markers: Sequence[str] = ()  # the EEG's markers of the stimuli
    first_trial: int | None = None  # which trial, from 1, the first of these markers is


@dataclass(frozen=True)
class TaskLog:
    """Trials in the order in which they ran. Times are in seconds, and NaN is unknown."""

    path: Path
    response_time: "np.ndarray"  # NaN without a response
    correct: "np.ndarray"  # 1 or 0
    target: "np.ndarray"  # 1 if the stimulus calls for a response, 0 if for none
    onsets: "np.ndarray | None" = None  # of the stimuli, on the log's clock
    codes: Sequence[str] | None = None  # of the markers that were sent
    numbers: "np.ndarray | None" = None  # of the trials, which show where rows were removed
    columns: Mapping[str, Sequence[str]] = field(default_factory=dict)  # the others, as text
    descriptions: Mapping[str, str] = field(default_factory=dict)  # of those
    warnings: Sequence[str] = ()

    def __len__(self) -> int:
        return len(self.response_time)


def marker_names(text: str) -> tuple[str, ...]:
    return tuple(name.strip() for name in re.split("[,;]", text) if name.strip())
