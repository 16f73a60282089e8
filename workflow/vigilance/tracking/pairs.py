"""Put each piece of behaviour beside the part of the time course that it belongs to."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from vigilance.evaluation.timeline import rows_by
from vigilance.tracking.null import tamed
from vigilance.tracking.tables import REACTION_TIME

PAIR_COLUMNS = ["subject", "recording", "time", "measure", "value", "performance", "step"]
_ROUNDING_SECONDS = 0.01  # a window that ends at a stimulus ends on a sample


def speeds(times: pd.DataFrame) -> pd.Series:
    """Responses a second, from rows of reaction times. A miss is as slow as an outlier can be."""
    speed = np.nan_to_num(1 / times["value"].to_numpy(float))
    for rows in rows_by(times, "subject").values():
        speed[rows] = tamed(speed[rows])
    return pd.Series(speed, times.index)


def pair(course: pd.DataFrame, behaviour: pd.DataFrame) -> pd.DataFrame:
    """`performance` is higher when better: speed, or minus the lapses or the rating."""
    behaviour = behaviour.reset_index(drop=True)
    timed = behaviour["measure"] == REACTION_TIME
    performance = (-behaviour["value"].astype(float)).mask(timed, speeds(behaviour[timed]))
    behaviour = behaviour.drop(columns="value").assign(performance=performance)
    behaviour = behaviour.dropna(subset="performance")
    course = course.dropna(subset="value").sort_values("time", kind="stable")
    course = course.assign(recording=course["recording"].astype(object).fillna(""))
    recordings = dict(iter(course.groupby("recording")))
    parts = list(_with_whole_states(course, behaviour[behaviour["start"].isna()]))
    for (name, measure), own in behaviour.dropna(subset="start").groupby(["recording", "measure"]):
        if name in recordings:
            join = _with_trials if own["stop"].isna().all() else _with_stretches
            parts.append(join(recordings[name], own).assign(measure=measure))
    filled = [part[PAIR_COLUMNS] for part in parts if len(part)]
    return pd.concat(filled, ignore_index=True) if filled else pd.DataFrame(columns=PAIR_COLUMNS)


def _with_trials(course: pd.DataFrame, trials: pd.DataFrame) -> pd.DataFrame:
    """A trial goes to the last window before its stimulus, or to the segment that holds it."""
    start, stop = course["start"].to_numpy(float), course["time"].to_numpy(float)
    onset = trials["start"].to_numpy(float) + _ROUNDING_SECONDS
    if course["pooled"].eq(1).any():
        row = np.searchsorted(start, onset, side="right") - 1
        near = onset < stop[row]
    else:
        row = np.searchsorted(stop, onset, side="right") - 1
        near = onset - stop[row] <= (stop - start)[row]
    near &= row >= 0
    means = trials.loc[near, "performance"].groupby(row[near]).mean()
    return course.iloc[means.index].assign(performance=means.to_numpy())


def _with_stretches(course: pd.DataFrame, rated: pd.DataFrame) -> pd.DataFrame:
    middle = ((course["start"] + course["time"]) / 2).to_numpy(float)
    first, after = (
        np.searchsorted(middle, rated[end].to_numpy(float)) for end in ("start", "stop")
    )
    sums, held = np.append(0, course["value"].cumsum()), after > first
    first, after = first[held], after[held]
    return course.iloc[after - 1].assign(
        value=(sums[after] - sums[first]) / (after - first),
        performance=rated["performance"].to_numpy()[held],
    )


def _with_whole_states(course: pd.DataFrame, behaviour: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """One point for each recording and state; or for each recording, if no state is named."""
    names = behaviour[["subject", "recording", "state"]].notna()
    for named, own in behaviour.groupby([names[column] for column in names]):
        keys = [column for column, given in zip(names, named, strict=True) if given]
        cells = list(dict.fromkeys(["subject", "recording", *keys]))
        means = course.groupby(cells, as_index=False).agg(
            value=("value", "mean"), time=("time", "max"), step=("step", "max")
        )
        rated = own.groupby([*keys, "measure"], as_index=False)["performance"].mean()
        as_text = dict.fromkeys(keys, str)
        yield means.astype(as_text).merge(rated.astype(as_text), on=keys)
