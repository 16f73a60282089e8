"""Put an eye tracker on the EEG's clock, by the markers that both received."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from vigilance.errors import InputError, listing
from vigilance.io.events import Event
from vigilance.io.eye_track import EyeTrack
from vigilance.preprocessing.marker_pairs import MAX_DRIFT, MarkerLists, Pairing

MIN_MARKERS = 3  # two fit any line, and leave no residual to judge it by
MAX_MARKERS = 200_000
_LEAST_MATCHED = 0.5
_RIVAL = 0.8
_CODE = re.compile(r"(?<![\d.])0*(\d{1,9})(\.0+)?$")

Times = TypeVar("Times", float, np.ndarray)
Labelled = list[tuple[float, str]]


@dataclass(frozen=True)
class Clock:
    """EEG time = offset + (1 + drift) × tracker time, all in seconds."""

    offset: float
    drift: float
    residual: float | None  # root mean square, over the matched markers
    worst: float | None
    n_matched: int
    n_eye: int  # markers with a label that the other device has too
    n_eeg: int
    source: str = "markers"  # or StartTime

    def to_eeg(self, times: Times) -> Times:
        return self.offset + (1 + self.drift) * times

    def to_tracker(self, times: Times) -> Times:
        return (times - self.offset) / (1 + self.drift)


def synchronise(
    track: EyeTrack, eeg_markers: Sequence[Event], max_residual: float = 0.005
) -> Clock:
    """By markers. Only if too few are shared, by the start time that the eye data states."""
    if track.start_time is not None:
        readings = label_readings(track.markers, eeg_markers)
        if max(MarkerLists(*reading, 0).possible for reading in readings) < MIN_MARKERS:
            return Clock(track.start_time, 0.0, None, None, 0, 0, 0, "StartTime")
    return fit_clock(track.markers, eeg_markers, max_residual, (track.times[0], track.times[-1]))


def fit_clock(
    eye_markers: Sequence[Event],
    eeg_markers: Sequence[Event],
    max_residual: float = 0.005,
    span: tuple[float, float] | None = None,
) -> Clock:
    """Fit offset and drift. Either side may lack markers, and labels may repeat.

    `span` is the stretch of the tracker's time over which the fit has to hold.
    """
    tolerance = max(0.05, 5 * max_residual)
    attempts = []
    for reading in label_readings(eye_markers, eeg_markers):
        lists = MarkerLists(*reading, tolerance)
        if lists.possible >= MIN_MARKERS:
            attempts.append((reading, lists, lists.pairings()))
    if not attempts:
        raise InputError(
            f"The eye tracker and the EEG share fewer than {MIN_MARKERS} markers, so they cannot "
            f"be aligned. The tracker has: {_names(eye_markers)}. The EEG has: "
            f"{_names(eeg_markers)}. Give the same events the same labels or codes."
        )
    # Of readings that pair about as many markers, the one that tells most labels apart.
    most = max(len(pairings[0]) for *_, pairings in attempts)
    reading, lists, pairings = max(
        (attempt for attempt in attempts if len(attempt[2][0]) >= _RIVAL * most),
        key=lambda attempt: attempt[1].counts.shape[1],
    )
    pairing = _chosen(lists, pairings, max_residual)
    times, misses = lists.first[pairing.first], lists.misses(pairing)
    _check_no_jump(reading, lists, pairing)
    _check_precision(times, misses, max_residual, span)
    return Clock(
        offset=pairing.offset,
        drift=pairing.slope - 1,
        residual=_rms(misses),
        worst=float(np.abs(misses).max()),
        n_matched=len(pairing),
        n_eye=len(lists.first),
        n_eeg=len(lists.second),
    )


def _code(name: str) -> str:
    found = _CODE.search(name[-40:])
    return found[1] if found else name


_READINGS: tuple[Callable[[str], str], ...] = (
    lambda name: name,
    _code,
    lambda name: name.rpartition("/")[2],
    lambda name: name.rsplit("/", 1)[0],
)


def label_readings(eye: Sequence[Event], eeg: Sequence[Event]) -> list[tuple[Labelled, Labelled]]:
    """Both lists under each way to read a label: whole, by code, or by a half of type/value."""
    if max(len(eye), len(eeg)) > MAX_MARKERS:
        raise InputError(
            f"More than {MAX_MARKERS:,} markers, the limit for aligning an eye tracker. Remove "
            "those that mark no event of the task."
        )

    def labelled(markers: Sequence[Event], read: Callable[[str], str]) -> Labelled:
        return [(onset, read(" ".join(name.casefold().split()))) for onset, _, name in markers]

    readings = [(labelled(eye, read), labelled(eeg, read)) for read in _READINGS]
    return [reading for index, reading in enumerate(readings) if reading not in readings[:index]]


def _chosen(lists: MarkerLists, pairings: list[Pairing], max_residual: float) -> Pairing:
    most = len(pairings[0])
    if most < max(MIN_MARKERS, _LEAST_MATCHED * lists.possible):
        raise InputError(
            f"At best {most} of the {lists.possible} markers that the eye tracker and the EEG "
            f"share line up, allowing a drift of {MAX_DRIFT * 1e6:.0f} ppm. Check that both files "
            "are of the same recording, and that neither device paused."
        )
    contenders = [pairing for pairing in pairings if len(pairing) >= _RIVAL * most]
    # Nearly regular markers pair up in many ways, but closely in only one.
    closest = min(_rms(lists.misses(pairing)) for pairing in contenders)
    limit = max(max_residual, 2 * closest)
    contenders = [pairing for pairing in contenders if _rms(lists.misses(pairing)) <= limit]
    if len(contenders[0]) == len(lists.first) == len(lists.second):
        return contenders[0]
    best = max(contenders, key=lists.unique_in)
    for rival in contenders:
        shift = float(np.abs(rival.predict(lists.first) - best.predict(lists.first)).min())
        if shift > lists.tolerance and lists.unique_in(rival) == lists.unique_in(best):
            raise InputError(
                f"The markers of the eye tracker and the EEG line up in several ways, {shift:.3g} "
                "s apart, since they are so regular. Give both one marker with a unique label."
            )
    return best


def _check_no_jump(reading: tuple[Labelled, Labelled], lists: MarkerLists, best: Pairing) -> None:
    """Markers beyond the matched ones that line up in another way show that a clock jumped."""
    eye_times, eeg_times = lists.first[best.first], lists.second[best.second]
    for side, end in ((-1, 0), (1, -1)):
        eye = [marker for marker in reading[0] if side * (marker[0] - eye_times[end]) > 0]
        eeg = [marker for marker in reading[1] if side * (marker[0] - eeg_times[end]) > 0]
        rest = MarkerLists(eye, eeg, lists.tolerance)
        enough = max(MIN_MARKERS + 1, _RIVAL * rest.possible)
        if rest.possible >= enough and len(rest.pairings()[0]) >= enough:
            raise InputError(
                f"The clocks of the eye tracker and the EEG jump apart near {eeg_times[end]:.0f} s "
                "of the EEG, as when one pauses or loses samples. Split the recording there."
            )


def _check_precision(
    times: np.ndarray, misses: np.ndarray, max_residual: float, span: tuple[float, float] | None
) -> None:
    if _rms(misses) > max_residual:
        raise InputError(
            f"After fitting offset and drift, the markers of the eye tracker and the EEG still "
            f"differ by {_rms(misses) * 1000:.1f} ms (root mean square), and the limit is "
            f"{max_residual * 1000:g} ms. Check how they were sent, or raise eye.max_residual."
        )
    if span:
        # The line's standard error at the far end. No marker is known better than its rounding.
        scatter = max(np.sqrt(misses @ misses / (len(times) - 2)), 0.0003)
        farthest = np.abs(np.array(span) - times.mean()).max()
        error = scatter * np.sqrt(1 / len(times) + farthest**2 / (len(times) * times.var() + 1e-12))
        if error > max_residual:
            raise InputError(
                f"The shared markers cover only {np.ptp(times):.3g} s of the eye data, which "
                f"leaves its far end uncertain by {error * 1000:.1f} ms; the limit is "
                f"{max_residual * 1000:g} ms. Send markers throughout, or raise eye.max_residual."
            )


def _rms(values: np.ndarray) -> float:
    return float(np.sqrt(np.mean(values**2)))


def _names(markers: Sequence[Event]) -> str:
    return listing(dict.fromkeys(marker.name for marker in markers), most=8)
