"""Gaze whose events are known."""

import numpy as np

from vigilance.features.gaze import Thresholds
from vigilance.io.eye_track import Eye, EyeTrack

THRESHOLDS = Thresholds(
    saccade_velocity=30,
    saccade_amplitude=0.1,
    saccade_onset=0.004,
    saccade_offset=0.2,
    blink_samples=3,
    blink_margin=0.1,
    merge_fixations=1.0,
)


def scan(saccades=(), losses=(), seconds=4.0, sfreq=500, noise=0.01):
    """Times, x and y. Saccades are (onset, duration, degrees), and losses (onset, duration)."""
    times = np.arange(round(seconds * sfreq)) / sfreq
    x, y = np.random.default_rng(0).normal(0, noise, (2, len(times)))
    for onset, duration, degrees in saccades:
        x += degrees * (1 - np.cos(np.pi * np.clip((times - onset) / duration, 0, 1))) / 2
    for onset, duration in losses:
        lost = slice(round(onset * sfreq), round((onset + duration) * sfreq))
        x[lost] = y[lost] = np.nan
    return times, x, y


def track_of(times, x, y, pupil=4.0, **fields):
    eye = Eye(x, y, np.where(np.isnan(x), np.nan, pupil))
    sfreq = round(1 / (times[1] - times[0]))
    return EyeTrack(times, sfreq, {"left": eye}, **{"units": "degree"} | fields)
