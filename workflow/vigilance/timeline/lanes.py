"""What a page's script draws: one lane under another. Numbers are packed, and their count bounded.

Each lane has a `kind`, by which timeline-lanes.js draws and reads it.
"""

from base64 import b64encode
from collections.abc import Iterator
from math import ceil

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from vigilance.labels.states import UNLABELLED, Span
from vigilance.labels.trials import MISS, RESPONSE, TOO_FAST
from vigilance.project import Settings
from vigilance.signals.spectra import decibels
from vigilance.timeline.indices import BANDS, WINDOW_SECONDS
from vigilance.timeline.measure import Timeline

MAX_TRIALS = 20_000
MAX_COURSE_POINTS = 2880
MAX_SPANS = 8000  # in one lane
MAX_BLINKS = 10_000
_LOWEST_DB, _DB_STEP = -40, 0.5  # a byte's 1 to 255; 0 is no signal
_OUTCOMES = (RESPONSE, MISS, TOO_FAST)
_SERIES: dict[str, Settings] = {
    "theta": {"title": "Theta, {}–{} Hz".format(*BANDS["theta"]), "unit": "µV²", "log": True},
    "alpha": {"title": "Alpha, {}–{} Hz".format(*BANDS["alpha"]), "unit": "µV²", "log": True},
    "ratio": {"title": "(Theta + alpha) / beta", "unit": "", "log": True},
    "blink_rate": {"title": "Blink rate", "unit": "per min", "log": False},
    "blink_duration": {"title": "Blink duration", "unit": "s", "log": False},
}
_HELD_OUT = {"blocked": "stretch", "session": "session", "subject": "person"}


def packed(values: ArrayLike, kind: str = "<f4") -> str:
    return b64encode(np.asarray(values, kind).tobytes()).decode()


def lanes_of(timeline: Timeline, states: list[str]) -> Iterator[Settings]:
    """`states` are all of the data set's, so that each has one colour on every page."""
    if timeline.states:
        yield {"id": "states", "title": "States"} | _spans(timeline.states, states)
    kinds = list(timeline.lost)
    yield {"id": "gaps", "title": "Gaps and breaks"} | _spans(timeline.lost, kinds)
    yield _spectrogram(timeline.density)
    for name, about in _SERIES.items():
        if np.isfinite(values := timeline.series.get(name, np.nan)).any():
            few = name == "blink_rate" and len(timeline.blinks) <= MAX_BLINKS
            ticks = packed(timeline.blinks if few else [])
            yield about | {"id": name, "kind": "series", "values": packed(values), "ticks": ticks}
    if timeline.trials:
        yield _trials(timeline, states)


def _spectrogram(density: np.ndarray) -> Settings:
    levels = decibels(density[:, 1:])  # each window's mean is taken out, so 0 Hz says nothing
    known = np.isfinite(levels)
    codes = np.where(known, np.clip(np.round((levels - _LOWEST_DB) / _DB_STEP), 1, 255), 0)
    low, high = np.percentile(codes[known], [3, 99]).round() if known.any() else (1, 255)
    return {
        "id": "spectrogram",
        "kind": "spectrogram",
        "title": "Spectrogram",
        "codes": packed(codes, "u1"),
        "rows": levels.shape[1],
        "hz": 1 / WINDOW_SECONDS,
        "db": [_LOWEST_DB, _DB_STEP],
        "range": [int(low), int(max(high, low + 1))],
    }


def _spans(by_name: dict[str, list[Span]], names: list[str]) -> Settings:
    present = {name: np.array(sorted(own), float) for name, own in by_name.items() if own}
    most = MAX_SPANS // max(len(present), 1)
    crowded = any(len(own) > most for own in present.values())
    return {
        "kind": "spans",
        "note": "the closest are drawn as one" if crowded else "",
        "legend": [(name, names.index(name)) for name in present],
        "spans": [packed(_joined(own, most)) for own in present.values()],
    }


def _joined(spans: np.ndarray, most: int) -> np.ndarray:
    """At most so many, by closing the shortest intervals between them."""
    if len(spans) <= most:
        return spans
    cuts = np.sort(np.argsort(spans[:-1, 1] - spans[1:, 0], kind="stable")[: most - 1])
    return np.column_stack([spans[[0, *(cuts + 1)], 0], spans[[*cuts, -1], 1]])


def _trials(timeline: Timeline, states: list[str]) -> Settings:
    every = ceil(len(timeline.trials) / MAX_TRIALS)
    trials, names = zip(*timeline.trials[::every], strict=True)
    present = [] if timeline.states else [name for name in states if name in set(names)]
    unanswered = any(trial.outcome != RESPONSE for trial in trials)
    numbers = {name: number for number, name in enumerate(present, 1)} | {UNLABELLED: 0}
    return {
        "id": "trials",
        "kind": "trials",
        "title": "Reaction times",
        "unit": "s",
        "note": ("(× none, or too early)" if unanswered else "") + _thinned(every),
        "legend": [(name, states.index(name)) for name in present],
        "times": packed([trial.onset for trial in trials]),
        "values": packed([t.response_time if t.outcome == RESPONSE else np.nan for t in trials]),
        "outcomes": packed([_OUTCOMES.index(trial.outcome) for trial in trials], "u1"),
        "states": packed([min(numbers.get(name, 0), 255) for name in names], "u1"),
    }


def course_lane(about: Settings, course: pd.DataFrame) -> Settings:
    """`about` has the `study` and its `title`."""
    every = ceil(len(course) / MAX_COURSE_POINTS)
    shown, first = course.iloc[::every], course.iloc[0]
    unseen = _HELD_OUT.get(first["held_out"])
    return {
        "id": about["study"],
        "kind": "course",
        "title": about["title"],
        "link": f"../{about['study']}/index.html",
        "note": f"{first['meaning']}{f'; new {unseen}' if unseen else ''}{_thinned(every)}",
        "pooled": bool(course["pooled"].notna().any()),
        "starts": packed(shown["start"].fillna(shown["time"])),
        "times": packed(shown["time"]),
        "values": packed(shown["value"]),
    }


def _thinned(every: int) -> str:
    return f" (one in {every} is drawn)" if every > 1 else ""
