"""Simulated sessions of a task: the log, the EEG's markers, and which belong together."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from vigilance.io.events import Event
from vigilance.io.task_logs.log import LogOptions, TaskLog
from vigilance.preprocessing.task_log.match import match_trials


@dataclass
class Session:
    onsets: np.ndarray  # on the EEG's clock
    times: np.ndarray  # reaction times
    target: np.ndarray
    codes: np.ndarray

    def log(self, rows=slice(None), onsets=True, codes=False, drift=0.0):
        numbers = np.arange(len(self.onsets))[rows]
        return TaskLog(
            Path("log.csv"),
            self.times[rows],
            np.ones(len(numbers)),
            self.target[rows].astype(float),
            (self.onsets[rows] * (1 + drift) + 812.3).round(3) if onsets else None,
            self.codes[rows].tolist() if codes else None,
            numbers,
        )

    def markers(self, rows=slice(None), scatter=0.0, code=None):
        noise = np.random.default_rng(len(self.onsets)).normal(0, scatter, len(self.onsets))
        onsets = ((self.onsets + noise) * 256).round() / 256
        pairs = zip(onsets[rows], self.codes[rows], strict=True)
        return [Event(onset, 0, code or str(own)) for onset, own in pairs]

    def responses(self):
        return [Event(t, 0, "key") for t in self.onsets + self.times if np.isfinite(t)]


def session(seed, n=80, jitter=0.0, targets=0.3, period=None):
    """Trials every second plus up to `jitter`. With a `period`, intervals and targets repeat."""
    rng = np.random.default_rng(seed)
    target = np.resize(rng.random(period or n) < targets, n)
    onsets = 5 + np.cumsum(1 + np.resize(rng.uniform(0, jitter, period or n), n))
    times = np.where(target, rng.uniform(0.25, 0.8, n), np.nan)
    return Session(onsets, times, target, np.where(target, "2", "1"))


def with_pause(own, trial, seconds):
    return replace(own, onsets=own.onsets + seconds * (np.arange(len(own.onsets)) >= trial))


def paired(own, log, markers, /, **options):
    """How many trials matched. Fails if one of them is on another trial's marker."""
    markers = sorted(markers)
    match = match_trials(log, markers, LogOptions(**options))
    found = [markers[index].onset for index in match.markers]
    np.testing.assert_allclose(found, own.onsets[log.numbers[match.trials]], atol=0.1)
    return len(found)
