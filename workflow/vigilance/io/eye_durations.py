"""Check the durations of a tracker's events against its samples.

BIDS prescribes seconds, but its own example of eye tracking has the milliseconds of its timestamps,
and states no unit. Read as seconds, a blink would blank minutes of the track.
"""

import pandas as pd

from vigilance.io.eye_track import EyeTrack
from vigilance.io.physio import PhysioTable

_LEEWAY = 1.0  # seconds by which an event may run on, as when the samples stop in the midst of it


def with_sound_durations(
    events: pd.DataFrame, track: EyeTrack, table: PhysioTable, ticks_per_second: float
) -> tuple[pd.DataFrame, list[str]]:
    """One eye's events, with onsets on the clock of `track`, and warnings."""
    end, warnings = float(track.times[-1]), []
    if _mostly_too_long(events, end):
        per_second = max(ticks_per_second, 1e3)
        events = events.assign(duration=events["duration"] / per_second)
        if table.per_second("duration") or _mostly_too_long(events, end):
            raise table.error(
                "most durations outlast the track or the next event of their kind. Correct the "
                "Units of duration in its JSON sidecar."
            )
        warnings.append(
            f"{table.path.name}: as seconds, its durations would outlast the track or the next "
            f"event, so they were divided by {per_second:g}. Give their Units in its JSON sidecar."
        )
    outlasting = (events["onset"] <= end) & (events["onset"] + events["duration"] > end + _LEEWAY)
    if outlasting.any():
        warnings.append(
            f"{table.path.name}: {outlasting.sum()} events that outlast the track were dropped."
        )
    return events[~outlasting].reset_index(drop=True), warnings


def _mostly_too_long(events: pd.DataFrame, end: float) -> bool:
    following = events.groupby("kind")["onset"].shift(-1)
    limit = following.fillna(max(end, events["onset"].max()))
    return bool((events["onset"] + events["duration"] > limit + _LEEWAY).mean() > 0.5)
