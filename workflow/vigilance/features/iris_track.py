"""From measured iris positions to a track without gaps, and its saccades."""

import numpy as np
import pandas as pd
from scipy import ndimage

from vigilance.project import Settings

# Sets the process noise against the measurement noise. A narrower filter flattens saccades.
BANDWIDTH_HZ = 70.0
NOISE_FACTOR = 4.0
BLINK_MARGIN_SECONDS = 0.025  # a moving lid drags the measured centre before it hides the iris
MAX_SACCADE_SECONDS = 0.3
MAX_VELOCITY = 30.0  # eye widths a second, about 4000 degrees: a jump of the detector

# In units of one frame: position, velocity and acceleration, driven by white jerk.
_MOVE = np.array([[1, 1, 0.5], [0, 1, 1], [0, 0, 1]])
_JERK = np.array([[1 / 20, 1 / 8, 1 / 6], [1 / 8, 1 / 3, 1 / 2], [1 / 6, 1 / 2, 1]])
# Constant acceleration would carry a hidden iris out of the eye within one blink.
_HOLD = np.diag([1.0, 0, 0])
_UNKNOWN = 1e4 * np.eye(3)


def clear_of_blinks(seen: np.ndarray, frame_rate: float) -> np.ndarray:
    return ndimage.minimum_filter1d(seen, 2 * round(BLINK_MARGIN_SECONDS * frame_rate) + 1)


def kalman_track(measured: np.ndarray, frame_rate: float) -> np.ndarray:
    """Filter frames × coordinates, NaN where the iris is hidden, forwards and then backwards.

    The backward (Rauch-Tung-Striebel) pass removes the filter's lag and overshoot.
    """
    seen = np.isfinite(measured).all(axis=1)
    moving = np.r_[False, seen[1:] & seen[:-1]]
    noise = _JERK * min(2 * np.pi * BANDWIDTH_HZ / frame_rate, 6.0) ** 6
    states = np.zeros((len(measured), 3, measured.shape[1]))
    gains = np.zeros((len(measured), 3, 3))
    state, covariance = np.outer([1, 0, 0], measured[seen][0]), _UNKNOWN
    for k, position in enumerate(measured):
        move, added = (_MOVE, noise) if moving[k] else (_HOLD, _UNKNOWN)
        predicted = move @ covariance @ move.T + added
        gains[k] = np.linalg.solve(predicted, move @ covariance).T
        state, covariance = move @ state, predicted
        if seen[k]:
            gain = covariance[:, :1] / (covariance[0, 0] + 1)
            state = state + gain * (position - state[0])
            covariance = covariance - gain * covariance[0]
        states[k] = state
    for k in range(len(measured) - 1, 0, -1):
        move = _MOVE if moving[k] else _HOLD
        states[k - 1] += gains[k] @ (states[k] - move @ states[k - 1])
    return states[:, 0].copy()


def speeds(position: np.ndarray, seen: np.ndarray, frame_rate: float) -> np.ndarray:
    """The distance from the frame before, per second. NaN unless both were seen."""
    speed = np.r_[np.nan, np.hypot(*np.diff(position, axis=0).T) * frame_rate]
    return np.where(seen & np.roll(seen, 1), speed, np.nan)


def find_saccades(
    position: np.ndarray, speed: np.ndarray, frame_rate: float, settings: Settings
) -> pd.DataFrame:
    """Columns `onset duration amplitude peak_velocity`, for saccades seen from start to end."""
    known = speed[np.isfinite(speed)]
    noise = np.percentile(known, 40) if len(known) else 0.0
    threshold = max(settings["min_velocity"], NOISE_FACTOR * noise)
    rows = []
    for (run,) in ndimage.find_objects(ndimage.label(speed > threshold / 2)[0]):
        if run.stop == len(speed) or np.isnan(speed[[run.start - 1, run.stop]]).any():
            continue
        duration, peak = (run.stop - run.start) / frame_rate, speed[run].max()
        amplitude = np.hypot(*(position[run.stop - 1] - position[run.start - 1]))
        direct = amplitude > 0.7 * speed[run].sum() / frame_rate  # a glitch goes there and back
        plausible = threshold <= peak < MAX_VELOCITY and duration <= MAX_SACCADE_SECONDS
        if direct and plausible and amplitude >= settings["min_amplitude"]:
            rows.append(((run.start - 1) / frame_rate, duration, amplitude, peak))
    columns = ["onset", "duration", "amplitude", "peak_velocity"]
    return pd.DataFrame(rows, columns=columns, dtype=float)
