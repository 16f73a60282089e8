"""Label gaze samples as fixation, saccade, blink or other."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from vigilance.errors import InputError
from vigilance.features.gaze_motion import runs, velocity
from vigilance.features.saccades import label_movements

LONGEST_BLINK = 5.0  # seconds; an eye that is lost for longer has left the tracker's view


@dataclass(frozen=True)
class Thresholds:
    """Fixed criteria, of the kind that EyeLink's parser and viewer take."""

    saccade_velocity: float  # °/s that a saccade must exceed
    saccade_amplitude: float  # ° that it must cover
    saccade_onset: float  # s that the eye must be fast for a saccade to start
    saccade_offset: float  # s that it must be slow for the saccade to end
    blink_samples: int  # lost samples in a row that make a blink
    blink_margin: float  # s removed on each side of a blink
    merge_fixations: float  # ° within which neighbouring fixations are one


def classify_samples(
    x_deg: ArrayLike, y_deg: ArrayLike, sfreq: float, thresholds: Thresholds | None = None
) -> np.ndarray:
    """One of `fixation`, `saccade`, `blink` or `other` for each sample. NaN in means lost.

    By default the criteria adapt to the recording's noise. `other` is then smooth pursuit, the
    wobble after a saccade, or a loss too short or too long for a blink.
    """
    gaze = _checked(x_deg, y_deg, sfreq)
    lost = np.isnan(gaze[0])
    if (~lost).sum() < 3:
        return np.full(len(lost), "other", "U8")
    if thresholds:
        return _by_thresholds(gaze, sfreq, thresholds)
    return label_movements(gaze, sfreq, LONGEST_BLINK)


def _checked(x_deg: ArrayLike, y_deg: ArrayLike, sfreq: float) -> np.ndarray:
    x, y = np.asarray(x_deg, float), np.asarray(y_deg, float)
    if x.ndim != 1 or x.shape != y.shape:
        raise InputError(
            f"x_deg and y_deg must be two series of one length, but their shapes are {x.shape} "
            f"and {y.shape}. Classify one eye at a time."
        )
    if not 0 < sfreq < np.inf:
        raise InputError(f"sfreq is {sfreq}. Give the sampling rate in Hz, such as 500.")
    seen = np.isfinite(x) & np.isfinite(y)
    gaze = np.where(seen, [x, y], np.nan)
    if seen.any() and np.abs(np.median(gaze[:, seen], axis=1)).max() > 180:
        raise InputError(
            "Most gaze positions lie beyond 180, so they are not degrees. Convert pixels first, "
            "with vigilance.io.eye_track.Screen.degrees."
        )
    return gaze


def _by_thresholds(gaze: np.ndarray, sfreq: float, thresholds: Thresholds) -> np.ndarray:
    lost = np.isnan(gaze[0])
    labels = np.where(lost, "other", "fixation")
    removed = lost.copy()
    margin = round(thresholds.blink_margin * sfreq)
    for start, stop in runs(lost):
        if stop - start >= thresholds.blink_samples:
            removed[max(start - margin, 0) : stop + margin] = True
            if stop - start <= LONGEST_BLINK * sfreq:
                labels[start:stop] = "blink"
    labels[removed & ~lost] = "other"

    fast = (np.hypot(*velocity(gaze, sfreq)) > thresholds.saccade_velocity) & ~removed
    saccades: list[list[int]] = []
    for start, stop in runs(fast):
        end = saccades[-1][1] if saccades else None
        if end and start - end < thresholds.saccade_offset * sfreq and not removed[end:start].any():
            saccades[-1][1] = stop
        elif stop - start >= round(thresholds.saccade_onset * sfreq):
            saccades.append([start, stop])
    for start, stop in saccades:
        path = gaze[:, max(start - 1, 0) : stop + 1]
        path = path[:, ~np.isnan(path[0])]
        if np.hypot(*(path[:, -1] - path[:, 0])) >= thresholds.saccade_amplitude:
            labels[start:stop] = "saccade"
    return labels
