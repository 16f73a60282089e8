"""Fixations, saccades and blinks of a whole recording, cleaned for measuring."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from vigilance.errors import InputError, suggest
from vigilance.features.gaze import LONGEST_BLINK, Thresholds, classify_samples
from vigilance.features.gaze_motion import runs, velocity
from vigilance.io.eye_track import EVENT_KINDS, PAUSE_SAMPLES, EyeTrack, event_table

SOURCES = ("tracker", "thresholds", "adaptive")
FROM_PUPIL = "pupil"  # without gaze, the only events are blinks, in which the pupil is lost
_SLOWEST_FOR_SACCADES = 200  # Hz


@dataclass(frozen=True, eq=False)
class CleanTrack:
    times: np.ndarray
    sfreq: float
    pupil: np.ndarray  # diameter, the eyes averaged; NaN in and around blinks
    events: pd.DataFrame  # with the columns of `EyeTrack.events`
    source: str  # where the events came from: one of SOURCES, or FROM_PUPIL
    lost: float  # the fraction of samples in which no eye was seen
    notes: list[str]


def clean_track(track: EyeTrack, thresholds: Thresholds, source: str = "tracker") -> CleanTrack:
    """Take or detect each eye's events, and clean them and the pupil.

    `tracker` takes the tracker's own events, and for an eye without any does as `thresholds`.
    """
    if source not in SOURCES:
        raise InputError(f"'{source}' is no source of eye events. {suggest(source, SOURCES)}")
    rows, pupils, used = [], [], set()
    for name, samples in track.eyes.items():
        eye = _OneEye(track, name, thresholds)
        own = track.events[track.events["eye"] == name]
        # Some converters keep the tracker's blinks alone, which is not enough to go by.
        if source == "tracker" and (own["kind"] != "blink").any():
            events = own
            used.add("tracker")
        elif not track.has_gaze:
            events = eye.losses()
            used.add(FROM_PUPIL)
        else:
            events = eye.detect(None if source == "adaptive" else thresholds)
            if not np.isnan(samples.x).all():
                used.add("adaptive" if source == "adaptive" else "thresholds")
        blinks, removed = eye.blinks(events)
        rows += [*blinks, *eye.saccades(events, removed), *eye.fixations(events, removed)]
        pupils.append(np.where(removed, np.nan, samples.pupil))
    diameters = np.array(pupils)
    if track.pupil_measure == "area":
        diameters = 2 * np.sqrt(diameters / np.pi)
    return CleanTrack(
        times=track.times,
        sfreq=track.sfreq,
        pupil=_mean_of_eyes(diameters),
        events=event_table(rows),
        source=max(used, default=source),
        lost=float(np.all([track.lost(name) for name in track.eyes], axis=0).mean()),
        notes=_notes(track),
    )


def _notes(track: EyeTrack) -> list[str]:
    notes = list(track.warnings)
    if not track.has_gaze:
        return [*notes, "There is no gaze position, so no fixations or saccades."]
    if track.units == "pixel" and not track.screen:
        notes.append("The screen's geometry is not given, so degrees follow the tracker's scale.")
    if track.sfreq < _SLOWEST_FOR_SACCADES:
        notes.append(
            f"At {track.sfreq:g} Hz the eye tracker is too slow to measure saccades well; that "
            f"takes {_SLOWEST_FOR_SACCADES} Hz."
        )
    return notes


def _mean_of_eyes(diameters: np.ndarray) -> np.ndarray:
    """The eyes' pupils differ in size, so losing one must not make the mean step."""
    both = ~np.isnan(diameters).any(axis=0)
    if both.any():
        usual = np.median(diameters[:, both], axis=1, keepdims=True)
        diameters = diameters * (usual.mean() / usual)
    return np.ma.masked_invalid(diameters).mean(axis=0).filled(np.nan)


class _OneEye:
    """The cleaning steps. Each gives rows for `event_table`."""

    def __init__(self, track: EyeTrack, name: str, thresholds: Thresholds) -> None:
        self.name, self.thresholds = name, thresholds
        self.times, self.sfreq = track.times, track.sfreq
        self.gaze = np.array(track.degrees(name))
        self.lost = track.lost(name)
        self.resumes = np.flatnonzero(np.diff(self.times) > PAUSE_SAMPLES / self.sfreq) + 1
        self.blocks = list(pairwise([0, *self.resumes, len(self.times)]))
        self.speed = np.concatenate(
            [np.hypot(*velocity(self.gaze[:, a:b], self.sfreq)) for a, b in self.blocks]
        )

    def detect(self, thresholds: Thresholds | None) -> pd.DataFrame:
        rows = []
        for first, last in self.blocks:
            x, y = self.gaze[:, first:last]
            labels = classify_samples(x, y, self.sfreq, thresholds)
            for start, stop in runs(self.lost[first:last] & (labels == "other")):
                # A dropout too short for a blink belongs to the event around it.
                inside = start > 0 and stop < len(labels) and labels[start - 1] == labels[stop]
                if inside and stop - start < self.thresholds.blink_samples:
                    labels[start:stop] = labels[stop]
            for kind in EVENT_KINDS:
                rows += [self._row(kind, *run) for run in runs(labels == kind) + first]
        return event_table(rows)

    def losses(self) -> pd.DataFrame:
        """Each stretch in which the eye is lost, as a blink. `blinks` judges their lengths."""
        return event_table(
            self._row("blink", *run)
            for first, last in self.blocks
            for run in runs(self.lost[first:last]) + first
        )

    def blinks(self, events: pd.DataFrame) -> tuple[list[tuple], np.ndarray]:
        """The blinks that are long enough, and the samples to remove in and around any loss."""
        least = self.thresholds.blink_samples
        blinks = events[events["kind"] == "blink"]
        blinks = blinks[(blinks["duration"] * self.sfreq).round() >= least]
        losses = runs(self.lost)
        losses = losses[losses[:, 1] - losses[:, 0] >= least]
        margin = round(self.thresholds.blink_margin * self.sfreq)
        removed = np.zeros(len(self.times), bool)
        for start, stop in (*self._spans(blinks), *losses):
            first, last = self.blocks[self._block(start)][0], self.blocks[self._block(stop - 1)][1]
            removed[max(start - margin, first) : min(stop + margin, last)] |= stop > start
        return list(blinks[blinks["duration"] <= LONGEST_BLINK].itertuples(index=False)), removed

    def saccades(self, events: pd.DataFrame, removed: np.ndarray) -> list[tuple]:
        """Those that are fast and large enough, and clear of blinks, which mimic them."""
        saccades = events[events["kind"] == "saccade"]
        rows = []
        for event, (start, stop) in zip(saccades.itertuples(), self._spans(saccades), strict=True):
            around = slice(max(start - 1, 0), stop + 1)
            if removed[around].any():
                continue
            amplitude, peak = event.amplitude, event.peak_velocity
            path = self.gaze[:, around][:, ~self.lost[around]]
            if not np.isfinite(amplitude + peak) and path.shape[1] > 1:
                amplitude, peak = np.hypot(*(path[:, -1] - path[:, 0])), self.speed[around].max()
            limits = self.thresholds
            if limits.saccade_amplitude <= amplitude < np.inf and peak >= limits.saccade_velocity:
                rows.append((self.name, "saccade", event.onset, event.duration, amplitude, peak))
        return rows

    def fixations(self, events: pd.DataFrame, removed: np.ndarray) -> list[tuple]:
        """Cut back from blinks, and merged with the one before where the eye has hardly moved."""
        pieces = [
            piece
            for start, stop in self._spans(events[events["kind"] == "fixation"])
            for piece in runs(~removed[start:stop]) + start
            if not self.lost[slice(*piece)].all()
        ]
        merged: list[list[int]] = []
        total, count = np.zeros(2), 0
        for start, stop in pieces:
            seen = self.gaze[:, start:stop][:, ~self.lost[start:stop]]
            if (
                merged
                and np.hypot(*(seen.mean(axis=1) - total / count)) < self.thresholds.merge_fixations
                and not removed[merged[-1][1] : start].any()
                and self._block(merged[-1][1] - 1) == self._block(start)
            ):
                merged[-1][1] = max(merged[-1][1], stop)
                total, count = total + seen.sum(axis=1), count + seen.shape[1]
            else:
                merged.append([start, stop])
                total, count = seen.sum(axis=1), seen.shape[1]
        return [self._row("fixation", start, stop) for start, stop in merged]

    def _block(self, sample: int) -> int:
        return int(np.searchsorted(self.resumes, sample, side="right"))

    def _spans(self, events: pd.DataFrame) -> np.ndarray:
        edges = np.column_stack([events["onset"], events["onset"] + events["duration"]])
        return np.searchsorted(self.times, edges - 0.5 / self.sfreq)

    def _row(self, kind: str, start: int, stop: int) -> tuple:
        duration = self.times[stop - 1] - self.times[start] + 1 / self.sfreq
        return self.name, kind, self.times[start], duration, np.nan, np.nan
