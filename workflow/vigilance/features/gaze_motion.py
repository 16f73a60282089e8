"""Velocity and runs of samples: what the gaze detectors share."""

import numpy as np
from scipy.ndimage import correlate1d

# Five samples at 500 Hz, as in EyeLink's parser.
_SLOPE_SECONDS = 0.004


def runs(mask: np.ndarray) -> np.ndarray:
    """The start and stop of each stretch of True, one to a row."""
    return np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)


def bridged(gaze: np.ndarray) -> np.ndarray:
    """Gaze (2 × samples) with straight lines across its losses."""
    seen = np.flatnonzero(~np.isnan(gaze[0]))
    if not len(seen):
        return gaze
    return np.array([np.interp(np.arange(len(axis)), seen, axis[seen]) for axis in gaze])


def velocity(gaze: np.ndarray, sfreq: float, reach: float = _SLOPE_SECONDS) -> np.ndarray:
    """In °/s: the slope of a line through the samples within `reach` seconds on either side."""
    half = max(1, round(reach * sfreq))
    lags = np.arange(-half, half + 1)
    return correlate1d(bridged(gaze), lags * sfreq / (lags @ lags), axis=1, mode="nearest")
