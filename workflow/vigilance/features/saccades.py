"""Find saccades and blinks in gaze, with thresholds that follow the recording's noise.

A saccade grows from a peak of speed for as long as the eye keeps its direction. That ends it
where the eye turns back, so that the wobble which follows is not counted in.
"""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import median_filter

from vigilance.features.gaze_motion import bridged, runs, velocity


class _Level(NamedTuple):
    """A speed threshold: a multiple of the noise, but never less than a floor."""

    floor: float  # °/s
    noises: float

    def at(self, noise: np.ndarray) -> np.ndarray:
        return np.maximum(self.floor, self.noises * noise)


_PEAK = _Level(30, 5)
_ONSET = _Level(20, 2.5)
_OFFSET = _Level(10, 1)
_UNSETTLED = _Level(12, 2.5)

# In seconds, so that they mean the same at any sampling rate.
_SPIKE = 0.004
_SLOW_MOVEMENT = 0.3
_NOISE_WINDOW = 1.0
_HEADING = 0.006
_SHORTEST_SACCADE = 0.008
_LONGEST_WOBBLE = 0.05
_SHORTEST_REST = 0.04
_SHORTEST_BLINK = 0.02
_LONGEST_LID_MOVEMENT = 0.2

_SMALLEST_SACCADE = 0.2  # °
_DIP = 0.15  # speed that falls below this part of the peak and rises again ends a saccade
_SMALLEST_PURSUIT = 1.5  # °
_SLOWEST_PURSUIT = 2.0  # °/s


def label_movements(gaze: np.ndarray, sfreq: float, longest_blink: float) -> np.ndarray:
    """Labels for gaze in degrees (2 × samples), of which some must not be NaN."""
    motion = _Motion(gaze, sfreq)
    labels = np.full(gaze.shape[1], "fixation")
    _mark_blinks(labels, motion, longest_blink)
    _mark_saccades(labels, motion)
    _mark_pursuit(labels, motion)
    # Last, so that a dropout too short for a blink does not split the movement around it.
    labels[motion.lost & (labels != "blink")] = "other"
    return labels


class _Motion:
    def __init__(self, gaze: np.ndarray, sfreq: float) -> None:
        self.sfreq = sfreq
        self.lost = np.isnan(gaze[0])
        self.position = np.array([self._median(axis, _SPIKE) for axis in bridged(gaze)])
        whole = velocity(self.position, sfreq)
        self.whole_speed = np.hypot(*whole)
        # Less its running median, so that a saccade stands out from smooth pursuit too.
        self.velocity = whole - [self._median(axis, _SLOW_MOVEMENT) for axis in whole]
        self.speed = np.hypot(*self.velocity)
        seen = np.flatnonzero(~self.lost)
        noise = self._median(self.speed[seen], _NOISE_WINDOW)
        self.noise = np.interp(np.arange(len(self.lost)), seen, noise)

    def samples(self, seconds: float) -> int:
        return max(1, round(seconds * self.sfreq))

    def _median(self, values: np.ndarray, seconds: float) -> np.ndarray:
        half = min(round(seconds * self.sfreq / 2), (len(values) - 1) // 2)
        return median_filter(values, 2 * half + 1, mode="reflect")


def _mark_blinks(labels: np.ndarray, motion: _Motion, longest: float) -> None:
    """A loss, with the false movement that the closing and opening lid causes around it."""
    near_loss = np.zeros(len(labels), bool)
    reach = motion.samples(_LONGEST_LID_MOVEMENT)
    for start, stop in runs(motion.lost):
        near_loss[max(start - reach, 0) : stop + reach] = True
    unsettled = motion.lost | (near_loss & (motion.whole_speed > _UNSETTLED.at(motion.noise)))
    for start, stop in runs(~unsettled):
        if stop - start < motion.samples(_SHORTEST_REST) and start > 0 and stop < len(labels):
            unsettled[start:stop] = True
    for start, stop in runs(unsettled):
        losses = runs(motion.lost[start:stop])
        unbroken = np.diff(losses).max(initial=0) / motion.sfreq
        if unbroken >= _SHORTEST_BLINK:
            labels[start:stop] = "blink" if unbroken <= longest else "other"


def _mark_saccades(labels: np.ndarray, motion: _Motion) -> None:
    speed = motion.speed
    is_peak = (speed >= np.roll(speed, 1)) & (speed >= np.roll(speed, -1))
    peaks = np.flatnonzero(is_peak & (speed > _PEAK.at(motion.noise)))
    free = labels == "fixation"
    in_wake = np.zeros(len(labels), bool)
    # The fastest go first, so that each claims its own wobble before that can pass for a saccade.
    for peak in peaks[np.argsort(-speed[peaks], kind="stable")]:
        if not free[peak] or in_wake[peak]:
            continue
        start, stop = _extent(peak, motion, free)
        amplitude = np.hypot(*motion.velocity[:, start:stop].sum(axis=1)) / motion.sfreq
        if amplitude < _SMALLEST_SACCADE or stop - start < motion.samples(_SHORTEST_SACCADE):
            continue
        labels[start:stop], free[start:stop] = "saccade", False
        wake = slice(stop, stop + motion.samples(_LONGEST_WOBBLE))
        in_wake[wake] = True
        wobbling = np.flatnonzero(speed[wake] > _UNSETTLED.at(motion.noise[wake]))
        wobble = slice(stop, stop + wobbling.max(initial=-1) + 1)
        labels[wobble][free[wobble]] = "other"


def _extent(peak: int, motion: _Motion, free: np.ndarray) -> tuple[int, int]:
    speed, reach = motion.speed, motion.samples(_HEADING)
    heading = motion.velocity[:, max(peak - reach, 0) : peak + reach + 1].sum(axis=1)
    heading /= np.hypot(*heading) + 1e-12
    onset, offset = _ONSET.at(motion.noise[peak]), _OFFSET.at(motion.noise[peak])
    start, stop = peak, peak + 1
    while start > 0 and free[start - 1] and heading @ motion.velocity[:, start - 1] > onset:
        start -= 1
    while stop < len(free) and free[stop] and heading @ motion.velocity[:, stop] > offset:
        if speed[stop] > speed[stop - 1] < _DIP * speed[peak]:
            break
        stop += 1
    return start, stop


def _mark_pursuit(labels: np.ndarray, motion: _Motion) -> None:
    """Stretches between saccades in which the eye travels too far for a fixation."""
    for start, stop in runs(labels == "fixation"):
        if stop - start < 4:
            continue
        quarters = np.array_split(motion.position[:, start:stop], 4, axis=1)
        places = np.array([np.median(quarter, axis=1) for quarter in quarters])
        # The quarters' middles span three quarters of the stretch.
        travel = np.hypot(*np.ptp(places, axis=0)) * 4 / 3
        if travel > max(_SMALLEST_PURSUIT, _SLOWEST_PURSUIT * (stop - start) / motion.sfreq):
            labels[start:stop] = "other"
