"""Six measures of the eyes for each window, and the spread of pupil sizes."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from vigilance.features.gaze_events import CleanTrack

UNITS = {
    "pupil_size": "tracker units",
    "fixation_duration": "s",
    "saccade_duration": "s",
    "saccade_amplitude": "°",
    "saccade_velocity": "°/s",
    "blink_duration": "s",
}
FEATURES = tuple(UNITS)
# An event is followed no further than this many seconds outside a window, so that a long
# fixation cannot tie distant windows to the same samples.
EVENT_REACH = 0.5
_LEAST_RECORDED = 0.9


def window_features(clean: CleanTrack, starts: ArrayLike, length: float) -> pd.DataFrame:
    """A row for each window: the mean pupil size, and means over the events that overlap it.

    `starts` are seconds on the tracker's clock. Blink duration is 0 where the eyes were seen and
    did not blink. Any other gap is NaN, as is all of a window that the tracker did not record.
    """
    pupil_seen = ~np.isnan(clean.pupil)
    fixations, saccades, blinks = (
        _Events(clean.events[clean.events["kind"] == kind])
        for kind in ("fixation", "saccade", "blink")
    )
    starts = np.atleast_1d(np.asarray(starts, float))
    values = np.full((len(starts), len(FEATURES)), np.nan)
    for row, start in zip(values, starts, strict=True):
        stop = start + length
        first, last = np.searchsorted(clean.times, np.array([start, stop]) - 1e-9)
        if last - first < max(_LEAST_RECORDED * length * clean.sfreq, 1):
            continue
        if pupil_seen[first:last].any():
            row[0] = np.nanmean(clean.pupil[first:last])
        row[1] = fixations.means(start, stop)[0]
        row[2:5] = saccades.means(start, stop)
        row[5] = blinks.means(start, stop)[0]
        if np.isnan(row[5]) and not np.isnan(row).all():
            row[5] = 0.0
    return pd.DataFrame(values, columns=list(FEATURES))


class _Events:
    def __init__(self, events: pd.DataFrame) -> None:
        self.onsets = events["onset"].to_numpy()
        self.ends = self.onsets + events["duration"].to_numpy()
        self.sizes = events[["amplitude", "peak_velocity"]].to_numpy()

    def means(self, start: float, stop: float) -> list[float]:
        """Duration, amplitude and peak velocity, over the events that overlap a window."""
        inside = (self.onsets < stop - 1e-9) & (self.ends > start + 1e-9)
        if not inside.any():
            return [np.nan] * 3
        onsets = np.maximum(self.onsets[inside], start - EVENT_REACH)
        ends = np.minimum(self.ends[inside], stop + EVENT_REACH)
        return [(ends - onsets).mean(), *self.sizes[inside].mean(axis=0)]


def pupil_histogram(
    clean: CleanTrack, start: float = 0.0, stop: float = np.inf, bins: int | ArrayLike = 40
) -> pd.DataFrame:
    """Counts of clean pupil diameters between two times. `bins` is their number or their edges."""
    chosen = clean.pupil[(clean.times >= start) & (clean.times < stop)]
    counts, edges = np.histogram(chosen[~np.isnan(chosen)], bins)
    return pd.DataFrame({"low": edges[:-1], "high": edges[1:], "count": counts})
