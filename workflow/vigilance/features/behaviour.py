"""Key presses in a task where targets call for a press and non-targets for none."""

from collections.abc import Sequence
from math import nan

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

_ROUNDING_SECONDS = 1e-9


def match_responses(
    onsets: ArrayLike, is_target: ArrayLike, presses: ArrayLike, window: Sequence[float]
) -> pd.DataFrame:
    """Columns `onset target reaction_time presses`: one row for each stimulus, in time order.

    A press answers the latest unanswered target that precedes it by a time within `window`, so a
    slow answer still counts when the next stimulus has come. Failing that, it answers the latest
    such non-target. `presses` counts all presses that belong to a stimulus: one that answers
    nothing belongs to the stimulus before it. Those before the first stimulus are ignored.
    """
    order = np.argsort(np.asarray(onsets, float), kind="stable")
    times, target = np.asarray(onsets, float)[order], np.asarray(is_target, bool)[order]
    reaction, counts = np.full(len(times), nan), np.zeros(len(times), int)
    for press in np.sort(np.asarray(presses, float)):
        first = np.searchsorted(times, press - window[1] - _ROUNDING_SECONDS)
        stop = np.searchsorted(times, press - window[0] + _ROUNDING_SECONDS)
        reached = range(first, stop)
        open_targets = [i for i in reached if target[i] and np.isnan(reaction[i])]
        owners = open_targets or list(reached)
        owner = owners[-1] if owners else np.searchsorted(times, press, side="right") - 1
        if owners and np.isnan(reaction[owner]):
            reaction[owner] = press - times[owner]
        if owner >= 0:
            counts[owner] += 1
    return pd.DataFrame(
        {"onset": times, "target": target, "reaction_time": reaction, "presses": counts}
    )


def performance(trials: pd.DataFrame, lapse: float) -> dict[str, float]:
    """Counts, accuracy, d' and reaction times (in seconds) of rows from `match_responses`.

    An omission is a target without an answer, and a lapse is a hit that took `lapse` seconds or
    more. A false alarm is an answered non-target; a commission is any press that is not a hit.
    """
    target, answered = trials["target"].astype(bool), trials["reaction_time"].notna()
    times = trials.loc[target & answered, "reaction_time"]
    targets, nontargets = int(target.sum()), int((~target).sum())
    hits, false_alarms = len(times), int((answered & ~target).sum())
    return {
        "targets": targets,
        "nontargets": nontargets,
        "hits": hits,
        "omissions": targets - hits,
        "lapses": int((times >= lapse - _ROUNDING_SECONDS).sum()),
        "false_alarms": false_alarms,
        "commissions": int(trials["presses"].sum()) - hits,
        "accuracy": (hits + nontargets - false_alarms) / len(trials) if len(trials) else nan,
        "d_prime": d_prime(hits, targets, false_alarms, nontargets),
        "rt_mean": times.mean(),
        "rt_sd": times.std(),
        "rt_median": times.median(),
    }


def d_prime(hits: int, targets: int, false_alarms: int, nontargets: int) -> float:
    """Sensitivity, NaN without both kinds of stimulus.

    Half a trial is added to each cell (the log-linear rule), so a perfect score stays finite.
    """
    if not (targets and nontargets):
        return nan
    rates = (hits + 0.5) / (targets + 1), (false_alarms + 0.5) / (nontargets + 1)
    return float(special.ndtri(rates[0]) - special.ndtri(rates[1]))
