"""Eye features of windows that end at a stimulus, blind to all that follows it."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from vigilance.features.gaze import LONGEST_BLINK, Thresholds
from vigilance.features.gaze_events import clean_track
from vigilance.features.gaze_features import FEATURES, window_features
from vigilance.io.eye_track import Eye, EyeTrack

_FEWEST_SAMPLES = 10


def features_before(
    track: EyeTrack, thresholds: Thresholds, source: str, starts: ArrayLike, length: float
) -> pd.DataFrame:
    """As `window_features`, but each window is cleaned as if the recording ended with it.

    Otherwise a blink or saccade after the stimulus would cut short the fixation before it.
    """
    starts = np.asarray(starts, float)
    values = np.full((len(starts), len(FEATURES)), np.nan)
    for row, start in zip(values, starts, strict=True):
        known = _between(track, start - LONGEST_BLINK, start + length)
        if len(known.times) >= _FEWEST_SAMPLES:
            row[:] = window_features(clean_track(known, thresholds, source), start, length).iloc[0]
    return pd.DataFrame(values, columns=list(FEATURES))


def _between(track: EyeTrack, start: float, stop: float) -> EyeTrack:
    piece = slice(*np.searchsorted(track.times, np.array([start, stop]) - 1e-9))
    ends = track.events["onset"] + track.events["duration"]
    events = track.events[(track.events["onset"] < stop - 1e-9) & (ends > start)].copy()
    unfinished = ends[events.index] > stop
    events.loc[unfinished, "duration"] = stop - events["onset"]
    events.loc[unfinished, ["amplitude", "peak_velocity"]] = np.nan  # measured anew from samples
    eyes = {name: Eye(*(values[piece] for values in eye)) for name, eye in track.eyes.items()}
    return replace(track, times=track.times[piece], eyes=eyes, events=events)
