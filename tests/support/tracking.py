"""Simulated time courses and behaviour, whose link is known."""

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from vigilance.evaluation.design import Timing
from vigilance.evaluation.engine import Answers
from vigilance.evaluation.method import Method
from vigilance.evaluation.protocols import held_out
from vigilance.tracking.course import held_out_course
from vigilance.tracking.tables import COURSE_COLUMNS, of_trials
from vigilance.tracking.verdict import judge_tracking

APART = 4.0  # seconds between trials


def ar1(rng, shape, phi):
    """Stationary along the first axis, with an SD of 1."""
    noise = rng.normal(size=shape) * np.sqrt(1 - phi**2)
    noise[0] = rng.normal(size=noise[0].shape)
    return lfilter([1], [1, -phi], noise, axis=0)


def cohort(rng, people=6, trials=60, recordings=1, phi=0.8, link=0, trend=0, step=0, features=1):
    """Windows that end at their trials, with `response_time`; and features that rise with speed.

    `trend` falls steeply and levels off in both series, and `step` lowers each later recording.
    """
    tables, signals, count = [], [], np.arange(trials)
    for person in range(people):
        for number in range(recordings):
            shared = trend * np.exp(-2 * count / trials) - step * number
            speed = ar1(rng, trials, phi)
            signals.append(ar1(rng, (trials, features), phi) + (link * speed + shared)[:, None])
            name = f"sub-{person:02}_ses-{number}_task-pvt"
            columns = {"subject": f"{person:02}", "session": str(number), "recording": name}
            columns |= {"start": APART * count + 2, "stop": APART * (count + 1), "filter_reach": 0}
            tables.append(pd.DataFrame(columns | {"response_time": 1 / (3 + (speed + shared) / 4)}))
    return pd.concat(tables, ignore_index=True), np.concatenate(signals)


def unfitted(windows, x):
    course = windows.assign(time=windows["stop"], value=x[:, 0], model="m", meaning="its output")
    return course.reindex(columns=COURSE_COLUMNS)


def nearest_mean(x, windows, folds):
    labels, evidence = windows["label"].to_numpy(), np.full((len(x), 2), np.nan)
    for train, test in folds:
        first, second = (x[train][labels[train] == label].mean(axis=0) for label in (0, 1))
        evidence[test] = np.outer((x[test] - (first + second) / 2) @ (first - second), [1, -1])
    return {"": Answers.from_evidence(evidence)}


def method_on_thirds(windows, x, scheme):
    share = windows.groupby("recording")["response_time"].rank(pct=True)
    label = np.select([share <= 1 / 3, share > 2 / 3], [0, 1], -1)
    windows = windows.assign(label=label, state=np.array(["fast", "slow", "n/a"])[label])
    limits = {"blocks": 5, "max_subject_folds": 40}
    protocols = held_out(None, "own", "group", limits, loop=nearest_mean)
    return Method([p for p in protocols if p.evaluation == scheme], windows, ["fast", "slow"], x)


def fitted(windows, x, scheme):
    """Trained on the fastest and slowest third of the very responses that it is then related to."""
    return held_out_course(method_on_thirds(windows, x, scheme), "fast", True, True)


def behaviour_of(windows):
    return of_trials(
        windows.drop(columns="start").rename(columns={"stop": "onset"}).assign(lapse=0)
    )


def judged(course, windows, timing=None):
    """The rows of scores.tsv, and the verdict."""
    speed = 1 / windows["response_time"]  # a course keeps its windows' index
    pairs = course.assign(measure="reaction_time", performance=speed)
    return judge_tracking(course, pairs, True, timing or Timing(), 0)


def simulated_verdict(seed, scheme=None, **design):
    windows, x = cohort(np.random.default_rng(seed), **design)
    return judged(fitted(windows, x, scheme) if scheme else unfitted(windows, x), windows)[1]
