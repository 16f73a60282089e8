"""Cut a recording into epochs, each within one state, and count what is dropped."""

from collections import Counter
from collections.abc import Iterator

import mne
import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from vigilance.io.events import Event, aliases
from vigilance.io.gaps import GAP, annotated, crosses, cuts, runs, split
from vigilance.io.gaps import events_of as events_of  # moved
from vigilance.labels.states import names_in, state_spans
from vigilance.project import Settings

KEPT = "kept"
NO_STATE = ""


def make_epochs(
    raw: mne.io.BaseRaw, channels: list[str], states: Settings, settings: Settings, where: object
) -> tuple[xr.Dataset, list[Settings]]:
    """The epochs that are kept, and a count of all epochs by state and outcome."""
    sfreq = raw.info["sfreq"]
    length = max(round(settings["length"] * sfreq), 1)
    offset = round(settings["offset"] * sfreq)
    events = events_of(raw)
    masks = _state_masks(states, events, raw, where)
    gap, marked, at = annotated(raw, GAP), annotated(raw, "bad"), cuts(raw)
    if settings["events"]:
        candidates = list(_on_events(events, settings["events"], offset, length, sfreq, masks))
    else:
        step = max(round((settings["step"] or settings["length"]) * sfreq), 1)
        candidates = list(_fixed_length(masks, gap, at, length, step))

    data = microvolts(raw, channels)
    kept, counts = [], Counter[tuple[str, str]]()
    for first, state, event in sorted(candidates):
        piece = slice(first, first + length)
        broken = gap[piece] | crosses(piece, at)
        outcome = outcome_of(state, data[:, piece], broken, marked[piece], settings["reject_uv"])
        counts[state, outcome] += 1
        if outcome == KEPT:
            kept.append((first, state, event))

    times = (offset + np.arange(length)) / sfreq
    epochs = assemble(data, channels, kept, times, settings, at).assign_attrs(sfreq=sfreq)
    return epochs, count_rows(counts, masks, gap, length, sfreq)


def microvolts(raw: mne.io.BaseRaw, channels: list[str]) -> np.ndarray:
    data = raw.get_data(channels)
    data *= 1e6  # in place: a long recording has no room for another copy
    return data


def _state_masks(
    states: Settings, events: list[Event], raw: mne.io.BaseRaw, where: object
) -> dict[str, np.ndarray]:
    """Each sample has at most one state, even where rounded times overlap."""
    sfreq = raw.info["sfreq"]
    owner = np.full(raw.n_times, -1)
    spans = state_spans(states, events, raw.n_times / sfreq, where)
    for index, own in enumerate(spans.values()):
        for start, stop in own:
            owner[round(start * sfreq) : round(stop * sfreq)] = index
    return {state: owner == index for index, state in enumerate(spans)}


def _fixed_length(
    masks: dict[str, np.ndarray], gap: np.ndarray, at: np.ndarray, length: int, step: int
) -> Iterator[tuple[int, str, str]]:
    for state, mask in masks.items():
        for start, stop in split(runs(mask & ~gap), at):
            yield from ((first, state, "") for first in range(start, stop - length + 1, step))


def _on_events(
    events: list[Event], wanted: list, offset: int, length: int, sfreq: float, masks: dict
) -> Iterator[tuple[int, str, str]]:
    for event in events:
        if name := next((n for n in names_in(wanted) if n in aliases(event.name)), None):
            first = round(event.onset * sfreq) + offset
            within = (
                s for s, mask in masks.items() if mask[first : first + length].sum() == length
            )
            yield first, next(within, NO_STATE) if first >= 0 else NO_STATE, name


def outcome_of(
    state: str, epoch: np.ndarray, gap: np.ndarray, marked: np.ndarray, reject_uv: float | None
) -> str:
    if state == NO_STATE:
        return "dropped: not wholly within one state"
    if gap.any():
        return "dropped: touches a gap"
    if marked.any():
        return "dropped: marked bad in the data set"
    if reject_uv and np.ptp(epoch, axis=1).max() > reject_uv:
        return f"dropped: above {reject_uv:g} µV peak to peak"
    return KEPT


def assemble(
    data: np.ndarray,
    channels: list[str],
    kept: list[tuple],
    times: np.ndarray,
    settings: Settings,
    cut_at: ArrayLike = (),
) -> xr.Dataset:
    eeg = np.empty((len(kept), len(channels), len(times)), np.float32)
    for row, (first, _, _) in enumerate(kept):
        eeg[row] = data[:, first : first + len(times)]
    firsts = np.array([first for first, _, _ in kept], int)
    states = np.array([state for _, state, _ in kept], str)
    events = np.array([event for _, _, event in kept], str)
    starts_anew = np.ones(len(kept), bool)
    if settings["baseline"]:  # this shifts each epoch on its own, so none continues another
        start, stop = (int(np.searchsorted(times, edge)) for edge in settings["baseline"])
        start = min(start, len(times) - 1)
        eeg -= eeg[..., start : max(stop, start + 1)].mean(axis=-1, keepdims=True)
    else:
        starts_anew[1:] = (np.diff(firsts) != len(times)) | (states[1:] != states[:-1])
        starts_anew |= np.isin(firsts, cut_at)
    return xr.Dataset(
        {"eeg": (("epoch", "channel", "time"), eeg, {"units": "µV"})},
        {
            "channel": channels,
            "time": ("time", times, {"units": "s"}),
            "sample": ("epoch", firsts),
            "state": ("epoch", states),
            "event": ("epoch", events),
            "stretch": ("epoch", np.cumsum(starts_anew) - 1),
        },
    )


def count_rows(
    counts: Counter, masks: dict, gap: np.ndarray, length: int, sfreq: float
) -> list[Settings]:
    every = dict.fromkeys(((state, KEPT) for state in masks), 0) | dict(counts)
    rows = [
        {"state": state, "outcome": outcome, "epochs": count, "seconds": count * length / sfreq}
        for (state, outcome), count in every.items()
    ]
    return rows + [
        {"state": state, "outcome": "gap: no signal", "epochs": None, "seconds": lost / sfreq}
        for state, mask in masks.items()
        if (lost := int((mask & gap).sum()))
    ]
