"""Behaviour over time on task: did performance fall at all?"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from vigilance.project import Settings
from vigilance.stats.t_tests import paired_t
from vigilance.tracking.pairs import speeds
from vigilance.tracking.tables import LAPSES, REACTION_TIME

ON_TASK_COLUMNS = ["subject", "minutes", "reaction_time_ms", "lapses"]
_BINS = 8


def over_time(behaviour: pd.DataFrame) -> pd.DataFrame:
    """By person and by bin of the time since each recording's first trial."""
    if (trials := _trials(behaviour)).empty:
        return pd.DataFrame(columns=ON_TASK_COLUMNS)
    # Later than most recordings last, the mean would be of a few people.
    length = trials.groupby("recording")["since"].max().median() or 1
    trials = trials[trials["since"] <= length]
    number = np.minimum(trials["since"] * _BINS // length, _BINS - 1)
    bins = trials.assign(minutes=(number + 0.5) * length / _BINS / 60).groupby(ON_TASK_COLUMNS[:2])
    table = pd.DataFrame({"reaction_time_ms": _ms(bins["speed"].mean())})
    return table.assign(lapses=bins["lapse"].mean()).reset_index()


def decrement(behaviour: pd.DataFrame, early_and_late: Sequence[str]) -> Settings:
    """The later state's reaction times less the earlier's, in ms and over people.

    Without such states, the last third of each recording is set against its first.
    """
    if (trials := _trials(behaviour)).empty:
        return {}
    part = trials["state"]
    if not early_and_late:
        share = trials["since"] / trials.groupby("recording")["since"].transform("max")
        part = pd.Series(
            np.select([share < 1 / 3, share > 2 / 3], ["early", "late"], ""), part.index
        )
    early, late = (
        _ms(trials[part == name].groupby("subject")["speed"].mean()).dropna()
        for name in early_and_late or ("early", "late")
    )
    both = early.index.intersection(late.index)
    if both.empty:
        return {}
    test = paired_t(late[both], early[both], REACTION_TIME, "late - early")
    numbers = {"low": test.estimate_low, "high": test.estimate_high, "p": test.p}
    return {key: float(value) for key, value in numbers.items() if np.isfinite(value)} | {
        "states": list(early_and_late),
        "n": len(both),
        "early": float(early[both].mean()),
        "change": float((late[both] - early[both]).mean()),
    }


def _trials(behaviour: pd.DataFrame) -> pd.DataFrame:
    timed = behaviour.dropna(subset="start")
    trials, lapses = (
        timed[timed["measure"] == name].reset_index(drop=True) for name in (REACTION_TIME, LAPSES)
    )
    since = trials["start"] - trials.groupby("recording")["start"].transform("min")
    return trials.assign(since=since, speed=speeds(trials), lapse=lapses["value"])


def _ms(speed: pd.Series) -> pd.Series:
    return 1000 / speed.where(speed > 0)
