"""Pair a log's trials with markers by the order of their codes, when the log has no clock.

A hidden Markov model walks through the log, a marker at a time. It weighs every way to line the
two up, and that the log is of another session. Only the pairs that nearly all of the weight
agrees on are kept: of three equal codes, of which one was lost, none may be certain.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from vigilance.errors import InputError

MAX_LENGTH = 6000  # memory grows with trials × markers
CERTAIN = 0.998
ANY_CODE = -1  # a trial that the log's numbering shows to be missing
_RARE = 1e-4  # a garbled code, or a wrong first trial from the user
_NO_TIME = 1e-8  # a marker lost where there was no time for one
_LOST = 0.05  # a marker lost where there was time, though the pause is not unusual
_TOGETHER = 20  # how much likelier it is that both start at the same trial; too little to decide
_MOST_LOST = 500  # in a row
# The share of markers whose row the log lacks, and the prior weight of such a log.
_INCOMPLETE = {1e-7: 0.999, 0.03: 0.001}
# The prior odds that the log is of another session, without and with a first trial from the user.
_STRANGER, _STRANGER_IF_ANCHORED = 20.0, 1e-4


@dataclass(frozen=True)
class Sequences:
    codes: np.ndarray  # of the trials, as numbers from 0
    response_time: np.ndarray
    marker_codes: np.ndarray
    marker_times: np.ndarray
    first_trial: int | None  # the index of the first marker's trial, if the user gave it


def pair_by_codes(given: Sequences) -> tuple[np.ndarray, np.ndarray]:
    """The indices of the trials, and of their markers."""
    n, m = len(given.codes), len(given.marker_codes)
    if max(n, m) > MAX_LENGTH:
        raise InputError(
            f"over {MAX_LENGTH:,} trials or markers cannot be paired by their codes alone. "
            "Add a column onset."
        )
    chances, related = _chances(given)
    trials = chances.argmax(axis=1)
    certain = (chances.max(axis=1) >= CERTAIN) & (given.codes[trials] == given.marker_codes)
    trials, markers = trials[certain], np.flatnonzero(certain)
    if given.first_trial is not None and chances[0, given.first_trial] < 0.5:
        raise InputError(
            "the codes do not bear out the trial that was given for the first marker. Check "
            "--first-trial, and that both are of the same person and session."
        )
    is_periodic = given.first_trial is None and _repeats(given.codes, trials)
    if related >= CERTAIN and not is_periodic and len(trials) >= max(chances.sum() / 2, 1):
        return trials, markers
    if related < 0.01 and len(set(given.codes)) > 1:
        raise InputError(
            f"the order of its {n} codes is not that of the EEG's {m} markers. Check that both "
            "are of the same person and session, and that no rows were sorted or removed."
        )
    raise InputError(
        "the pairing is ambiguous: its codes are too few or too regular to show which marker is "
        "which trial. Check that both are of one session; then add a column onset"
        + (", or give --first-trial." if given.first_trial is None else ".")
    )


def _repeats(codes: np.ndarray, trials: np.ndarray) -> bool:
    """Whether the paired trials' codes come again, so that more overlap would prove nothing."""
    for shift in range(1 - len(codes), len(codes)) if len(trials) else ():
        inside = trials[(trials + shift >= 0) & (trials + shift < len(codes))]
        ours, theirs = codes[inside], codes[inside + shift]
        known = theirs != ANY_CODE
        if shift and known.sum() >= max(0.4 * len(trials), 8):
            differ_by_chance = 1 - np.sum((np.bincount(ours) / len(ours)) ** 2)
            if differ_by_chance and np.mean((ours != theirs)[known]) <= differ_by_chance / 20:
                return True
    return False


def _chances(given: Sequences) -> tuple[np.ndarray, float]:
    """The probability of each marker × trial, and that the log belongs to the EEG at all."""
    runs = [_Walk(given, share).run() for share in _INCOMPLETE]
    stranger = _STRANGER if given.first_trial is None else _STRANGER_IF_ANCHORED
    weights = np.log([*_INCOMPLETE.values(), stranger])
    weights[:-1] += [odds for _, odds in runs]
    weights = np.exp(weights - np.logaddexp.reduce(weights))
    for (chances, _), weight in zip(runs, weights, strict=False):
        chances *= weight
    return np.add(runs[0][0], runs[1][0], out=runs[0][0]), float(1 - weights[-1])


class _Walk:
    """States: 0 before the log, 1 to n at a trial, n + 1 after. Weights are odds to chance."""

    def __init__(self, given: Sequences, unlogged: float) -> None:
        self.given, self.unlogged, self.n = given, unlogged, len(given.codes)
        self.intervals = np.diff(given.marker_times)
        usual = self.intervals if len(self.intervals) else np.ones(1)
        self.shortest, self.typical = np.quantile(usual, [0.02, 0.5]).clip(1e-3)
        counts = np.bincount(given.marker_codes)
        self.shares = counts / counts.sum()
        self.slow = np.flatnonzero(given.response_time > self.shortest)

    def run(self) -> tuple[np.ndarray, float]:
        """Forward and backward. Returns marker × trial probabilities, and the log of the odds."""
        n, m = self.n, len(self.given.marker_codes)
        paired, scales = np.zeros((m, n), np.float32), np.zeros(m)
        state = np.zeros(n + 2)
        state[:-1] = 1 / (n + m)
        if self.given.first_trial is None:
            state[1] = min(_TOGETHER * state[1], 1)
        else:
            state *= _RARE
            state[self.given.first_trial + 1] = 1
        for marker in range(m):
            stayed = self._stays(marker) * state
            state = (self._forward(state, marker) if marker else state) * self._fit(marker)
            scales[marker] = state.sum() + stayed.sum()
            paired[marker] = state[1:-1] / scales[marker]
            state = (state + stayed) / scales[marker]
        later = np.ones(n + 2)
        for marker in reversed(range(m)):
            paired[marker] = np.minimum(paired[marker] * later[1:-1], 1)
            if marker:
                moved = self._backward(later * self._fit(marker), marker)
                later = np.minimum((moved + self._stays(marker) * later) / scales[marker], 1e200)
        return paired, float(np.log(scales).sum())

    def _fit(self, marker: int) -> np.ndarray:
        code, codes = self.given.marker_codes[marker], self.given.codes
        fit = np.where(codes == code, 1 / self.shares[code], _RARE)
        return np.r_[1, np.where(codes == ANY_CODE, 1, fit), 1]

    def _stays(self, marker: int) -> np.ndarray:
        """The weight of a marker that is no trial of the log."""
        return np.r_[1, np.full(self.n, self.unlogged), 1] * bool(marker)

    def _steps(self, marker: int) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Groups of states, and for each the probability that 0, 1, 2, … markers were lost."""
        interval, times = self.intervals[marker - 1], self.given.response_time
        # A task that waits for the response explains a long pause by a slow one.
        waited = self.slow[times[self.slow] < interval]
        yield np.setdiff1d(np.arange(self.n + 1), waited + 1, True), self._losses(interval)
        for trial in waited:
            yield np.array([trial + 1]), self._losses(interval - times[trial])

    def _losses(self, interval: float) -> np.ndarray:
        room = int(min(interval / (0.9 * self.shortest), _MOST_LOST))
        lost = np.arange(room + 3)
        weights = _LOST ** (lost - max(np.floor(interval / self.typical - 0.5), 0)).clip(0, 20)
        weights[max(room, 1) :] = _NO_TIME
        return (1 - self.unlogged) * weights / weights.sum()

    def _forward(self, state: np.ndarray, marker: int) -> np.ndarray:
        moved = np.zeros(self.n + 2)
        for sources, losses in self._steps(marker):
            own = np.zeros(self.n + 1)
            own[sources] = state[sources]
            reached = np.convolve(own, losses)
            moved[1:] += np.r_[reached[: self.n], reached[self.n :].sum()]
        return moved

    def _backward(self, later: np.ndarray, marker: int) -> np.ndarray:
        moved = np.zeros(self.n + 2)
        for sources, losses in self._steps(marker):
            ahead = np.r_[later[1:], np.full(len(losses) - 1, later[-1])]
            moved[sources] = np.correlate(ahead, losses)[sources]
        return moved
