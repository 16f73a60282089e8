"""What an eye tracker recorded, whichever file it came from."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from vigilance.errors import InputError
from vigilance.io.events import Event

EVENT_KINDS = ("fixation", "saccade", "blink")
_EVENT_TYPES = {
    "eye": str,
    "kind": str,
    "onset": float,
    "duration": float,
    "amplitude": float,
    "peak_velocity": float,
}
# A step between timestamps of more than this many samples is a pause, which nothing spans.
PAUSE_SAMPLES = 2.5
_RATES = (1.0, 20_000.0)
_RATE_TOLERANCE = 0.01
_MOST_OUT_OF_ORDER = 0.01


def event_table(rows: Iterable[tuple] = ()) -> pd.DataFrame:
    """From rows of eye, kind, onset (s), duration (s), amplitude (°) and peak velocity (°/s)."""
    table = pd.DataFrame(list(rows), columns=list(_EVENT_TYPES)).astype(_EVENT_TYPES)
    return table.sort_values(["onset", "eye"], ignore_index=True)


def no_events() -> pd.DataFrame:
    return event_table()


@dataclass(frozen=True)
class Screen:
    resolution: tuple[float, float]  # width and height in pixels
    size: tuple[float, float]  # width and height in metres
    distance: float  # from the eyes, in metres

    def degrees(self, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Angles from the screen's centre, for pixels counted from a corner."""
        return self._angle(x, 0), self._angle(y, 1)

    def _angle(self, pixels: np.ndarray, axis: int) -> np.ndarray:
        metres = (np.asarray(pixels) / self.resolution[axis] - 0.5) * self.size[axis]
        return np.degrees(np.arctan2(metres, self.distance))


class Eye(NamedTuple):
    """One eye's samples. NaN means that the tracker had lost it."""

    x: np.ndarray
    y: np.ndarray
    pupil: np.ndarray


@dataclass(frozen=True, eq=False)
class EyeTrack:
    """All times are seconds on the tracker's clock, from its first sample."""

    times: np.ndarray  # rising; they jump where the tracker paused
    sfreq: float
    eyes: dict[str, Eye]  # by left, right or cyclopean
    events: pd.DataFrame = field(default_factory=no_events)  # the tracker's own
    markers: list[Event] = field(default_factory=list)
    units: str = "pixel"  # or degree
    screen: Screen | None = None
    pixels_per_degree: tuple[float, float] | None = None  # the tracker's own estimate
    pupil_measure: str = "diameter"  # or area
    start_time: float | None = None  # the first sample on the EEG's clock, if the file says
    warnings: list[str] = field(default_factory=list)

    @property
    def duration(self) -> float:
        return float(self.times[-1] - self.times[0]) + 1 / self.sfreq

    @property
    def has_gaze(self) -> bool:
        """Some recordings keep the pupil's size alone."""
        return any(not np.isnan(eye.x).all() for eye in self.eyes.values())

    def lost(self, eye: str) -> np.ndarray:
        """The samples in which the tracker did not see this eye."""
        x, y, pupil = self.eyes[eye]
        return np.isnan(x) | np.isnan(y) if self.has_gaze else np.isnan(pupil)

    def degrees(self, eye: str) -> tuple[np.ndarray, np.ndarray]:
        """Gaze in degrees: by the screen's geometry, or else by the tracker's own scale."""
        x, y, _ = self.eyes[eye]
        if self.units == "degree":
            return x, y
        if self.screen:
            return self.screen.degrees(x, y)
        if self.pixels_per_degree:
            # The screen's centre is not known, so the usual point of gaze stands in for it.
            x, y = (axis if np.isnan(axis).all() else axis - np.nanmedian(axis) for axis in (x, y))
            return x / self.pixels_per_degree[0], y / self.pixels_per_degree[1]
        raise InputError(
            "Gaze is in pixels, and the screen's geometry is not known. Give ScreenDistance, "
            "ScreenResolution and ScreenSize under StimulusPresentation in the recording's "
            "events.json, or set the study's eye.screen."
        )


def eye_of(x: np.ndarray, y: np.ndarray, pupil: np.ndarray) -> Eye:
    """Samples as a file holds them, with each way of writing a lost eye turned into NaN."""
    # EyeLink's libraries write 1e8 for a missing position, and others write zeros throughout.
    seen = (np.abs(x) < 1e7) & (np.abs(y) < 1e7) & ~((x == 0) & (y == 0) & (pupil <= 0))
    has_pupil = (pupil > 0) & (pupil < 1e7)
    return Eye(
        np.where(seen, x, np.nan), np.where(seen, y, np.nan), np.where(has_pupil, pupil, np.nan)
    )


class Timing(NamedTuple):
    kept: np.ndarray  # the indices of the samples that are in order
    times: np.ndarray  # of those samples, strictly rising
    sfreq: float
    warnings: list[str]


def timing_of(stamps: np.ndarray, stated_rate: float | None, path: Path) -> Timing:
    """Sample times and rate from timestamps in seconds, which outrank the file's header."""
    warnings = []
    kept = _in_order(stamps)
    if dropped := len(stamps) - len(kept):
        if dropped > max(2, _MOST_OUT_OF_ORDER * len(stamps)):
            raise InputError(
                f"{path}: {dropped} of {len(stamps)} timestamps are missing or step back. If the "
                "file joins several recordings, export each to a file of its own."
            )
        warnings.append(
            f"{path.name}: {dropped} samples whose time is missing or out of order were dropped."
        )
    steps = np.diff(stamps[kept])
    if not (steps > 0).any():
        raise InputError(f"{path}: holds fewer than two gaze samples. Export it again, whole.")
    ordinary = steps[steps < 1.75 * np.quantile(steps[steps > 0], 0.5, method="lower")]
    if not 1 / _RATES[1] <= ordinary.mean() <= 1 / _RATES[0]:
        raise InputError(
            f"{path}: its timestamps are {ordinary.mean():.3g} s apart, which fits no eye "
            "tracker. Check their unit."
        )
    sfreq = float(f"{1 / ordinary.mean():.6g}")
    if stated_rate and abs(stated_rate / sfreq - 1) <= _RATE_TOLERANCE:
        sfreq = stated_rate
    elif stated_rate:
        warnings.append(
            f"{path.name}: the header says {stated_rate:g} Hz, but the timestamps give "
            f"{sfreq:g} Hz, which is used."
        )
    times = _spread_repeats(stamps[kept], sfreq)
    pauses = np.diff(times)[np.diff(times) > PAUSE_SAMPLES / sfreq]
    if len(pauses):
        warnings.append(
            f"{path.name}: the samples pause {len(pauses)} time(s), "
            f"for {round(pauses.sum(), 3):g} s in all."
        )
    return Timing(kept, times, sfreq, warnings)


def _in_order(stamps: np.ndarray) -> np.ndarray:
    kept = np.flatnonzero(np.abs(stamps) < 1e11)
    known = stamps[kept]
    # One stamp far in the future must not make all that follow it look late.
    stray = np.zeros(len(kept), bool)
    stray[1:-1] = (known[1:-1] > known[2:]) & (known[2:] >= known[:-2])
    kept, known = kept[~stray], known[~stray]
    return kept[known >= np.maximum.accumulate(known)]


def _spread_repeats(stamps: np.ndarray, sfreq: float) -> np.ndarray:
    """At 2000 Hz, two samples share each whole millisecond."""
    distinct, first, counts = np.unique(stamps, return_index=True, return_counts=True)
    step = np.minimum(1 / sfreq, np.diff(distinct, append=np.inf) / counts)
    return stamps + (np.arange(len(stamps)) - first.repeat(counts)) * step.repeat(counts)
