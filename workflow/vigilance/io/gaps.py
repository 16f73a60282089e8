"""How a break in the signal is marked, and the unbroken pieces between breaks.

Every break is a `BAD_gap` annotation. One with a duration covers samples that hold no signal. One
without is a cut: it lies between two good samples that do not follow each other in time.
"""

from collections.abc import Iterable
from itertools import pairwise

import mne
import numpy as np

from vigilance.io.events import Event

GAP = "BAD_gap"
# What recorders and toolboxes call a cut. Its duration, if any, is of what is no longer there.
CUT_NAMES = (
    *("boundary", "BAD boundary", "BAD_boundary", "EDGE boundary", "edge", "discontinuity"),
    *("New Segment", "DC Correction", "Buffer Overflow"),
)
_GAP_NAMES = ("bad_gap", "bad_acq_skip")
# EEGLAB and Nihon Kohden put a cut halfway between two samples, and float32 may move it a little.
_UP_FROM = 0.4


def _plain(name: object) -> str:
    """BrainVision's `S  9` is `S 9` after an import."""
    return " ".join(str(name).casefold().split())


def as_break(event: Event, cut_names: Iterable[str] = ()) -> Event:
    """The event as a `BAD_gap` if its name, its type or its value says so; otherwise unchanged."""
    name = _plain(event.name)
    parts = {name, *map(str.strip, name.split("/"))}
    if any(part.startswith(_GAP_NAMES) for part in parts):
        return event._replace(name=GAP)
    if parts & set(map(_plain, (*CUT_NAMES, *cut_names))):
        return Event(event.onset, 0.0, GAP)
    return event


def events_of(raw: mne.io.BaseRaw) -> list[Event]:
    marks = raw.annotations
    columns = (marks.onset - raw.first_time, marks.duration, marks.description)
    return [Event(float(t), float(d), str(name)) for t, d, name in zip(*columns, strict=True)]


def name_breaks(raw: mne.io.BaseRaw, cut_names: Iterable[str] = ()) -> None:
    """`as_break` for each of its annotations, in place."""
    marks, known = raw.annotations, list(cut_names)
    events = map(Event, marks.onset, marks.duration, map(str, marks.description))
    found = {i: new for i, old in enumerate(events) if (new := as_break(old, known)) != old}
    if found:
        marks.delete(list(found))
        marks.append(*zip(*found.values(), strict=True))


def sample_after(seconds: float, sfreq: float) -> int:
    """The first sample after a cut at this time."""
    return int(np.floor(seconds * sfreq + 1 - _UP_FROM))


def runs(mask: np.ndarray) -> list[tuple[int, int]]:
    """The start and the exclusive stop of each run of True."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def annotated(raw: mne.io.BaseRaw, *prefixes: str) -> np.ndarray:
    """The samples under annotations that start so, in any letter case.

    At least one for each, but none for a cut.
    """
    return _annotated(raw, prefixes, raw.info["sfreq"])


def cuts(raw: mne.io.BaseRaw, sfreq: float | None = None) -> np.ndarray:
    """The first sample after each cut, in order; with `sfreq`, once resampled to that rate."""
    marks, rate = raw.annotations, sfreq or raw.info["sfreq"]
    onsets = marks.onset[(marks.description == GAP) & (marks.duration == 0)] - raw.first_time
    found = np.unique([sample_after(onset, rate) for onset in onsets]).astype(int)
    return found[(found > 0) & (found < _length(raw, rate))]


def split(spans: Iterable[tuple[int, int]], at: np.ndarray) -> list[tuple[int, int]]:
    """The spans, each divided at the cuts inside it."""
    return [
        piece
        for start, stop in spans
        for piece in pairwise([start, *at[(at > start) & (at < stop)].tolist(), stop])
    ]


def crosses(piece: slice, at: np.ndarray) -> bool:
    """Whether one of the cuts lies inside these samples."""
    return bool(((at > piece.start) & (at < piece.stop)).any())


def pieces(raw: mne.io.BaseRaw, sfreq: float | None = None) -> list[tuple[int, int]]:
    """The start and stop of each unbroken piece of signal; `sfreq` is as in `cuts`."""
    return split(runs(~_annotated(raw, [GAP], sfreq or raw.info["sfreq"])), cuts(raw, sfreq))


def _length(raw: mne.io.BaseRaw, sfreq: float) -> int:
    return max(round(raw.n_times * (sfreq / raw.info["sfreq"])), 1)


def _annotated(raw: mne.io.BaseRaw, prefixes: Iterable[str], sfreq: float) -> np.ndarray:
    mask, marks = np.zeros(_length(raw, sfreq), bool), raw.annotations
    wanted = tuple(prefix.lower() for prefix in prefixes)
    for onset, duration, name in zip(marks.onset, marks.duration, marks.description, strict=True):
        if name.lower().startswith(wanted) and (duration or name != GAP):
            first = max(round((onset - raw.first_time) * sfreq), 0)
            mask[first : first + max(round(duration * sfreq), 1)] = True
    return mask
