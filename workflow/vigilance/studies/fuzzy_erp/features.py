"""What the study takes from one recording: trials, key presses and blinks, by time on task.

Each state is a phase. Its clock runs from its first stimulus to its last, and stands still between
the stretches of the state.
"""

from collections.abc import Sequence

import mne
import numpy as np
import pandas as pd
import xarray as xr

from vigilance.errors import InputError, listing
from vigilance.features.behaviour import match_responses
from vigilance.io.channel_names import find_channels
from vigilance.io.events import Event, aliases
from vigilance.io.gaps import GAP, annotated, cuts, runs
from vigilance.io.store import settings_of
from vigilance.io.tables import read_table
from vigilance.labels.states import Span, names_in, state_spans
from vigilance.project import Settings
from vigilance.signals.blinks import detect_blinks
from vigilance.studies.fuzzy_erp.stored import BEFORE_ICA, elapsed, pack

EXCERPT_SECONDS = 30.0
_LONGEST_RESPONSE_SECONDS = 60.0  # more is a time in milliseconds
# Faults that hide blinks. Hum or one spike makes a channel bad too, but leaves them visible.
_BLINDING_FAULTS = ("flat", "railed", "marked bad")


def extract(
    raw: mne.io.BaseRaw,
    sidecar: Settings,
    epochs: xr.Dataset,
    settings: Settings,
    events_file: str | None = None,
) -> xr.Dataset:
    """`raw` and `sidecar` are from before ICA, with the blinks. `settings` includes `states`."""
    name, sfreq = epochs.attrs["recording"], raw.info["sfreq"]
    events = _events(raw)
    stimuli = _stimuli(events, settings, name, events_file)
    spans = state_spans(settings["states"], events, raw.n_times / sfreq, name)
    clocks = {
        state: clock
        for state, own in spans.items()
        if (clock := _task_spans(own, stimuli["onset"]))
    }
    if not clocks:
        raise InputError(f"{name}: no stimulus lies within a state. Check `states`.")

    (channel,) = find_channels(
        [settings["blinks"]["channel"]], raw.ch_names, f"{name}, for `blinks.channel`"
    )
    gap = annotated(raw, GAP)
    trace = np.where(gap, np.nan, raw.get_data([channel])[0] * 1e6)
    trace[cuts(raw)] = np.nan  # so that no blink is made of a cut's two sides
    method = settings["blinks"]["method"]
    detected = {own: detect_blinks(trace, sfreq, method=own) for own in {method, "adaptive"}}
    fault = sidecar["BadChannels"].get(channel, {}).get("reason", "")

    is_target = np.isin(epochs["event"], names_in(settings["events"]["target"]))
    onsets = epochs["sample"].values / sfreq - epochs["time"].values[0]
    trials = pd.DataFrame({"state": epochs["state"], "seconds": onsets, "target": is_target})
    for state, clock in clocks.items():
        own = trials["state"] == state
        trials.loc[own, "seconds"] = elapsed(onsets[own], clock)
    tables = {
        "trial": trials,
        "stimulus": _on_task(stimuli, "onset", clocks),
        "blink": _on_task(detected[method], "peak", clocks),
        "adaptive": _on_task(detected["adaptive"], "peak", clocks),  # as a second opinion
        "gap": _gaps(np.reshape(runs(gap), (-1, 2)) / sfreq, clocks),
        "span": pd.DataFrame(
            [(state, *span) for state, clock in clocks.items() for span in clock],
            columns=["state", "start", "stop"],
        ),
        "excerpt": _excerpt(trace, sfreq, detected[method]),
    }
    lengths = [sum(stop - start for start, stop in clock) for clock in clocks.values()]
    features = pack(tables).merge(_averages(raw, epochs, is_target, list(clocks)))
    features["length"] = ("state", lengths, {"units": "s"})
    features["erp"] = (("trial", "time"), epochs["eeg"].values.mean(axis=1), {"units": "µV"})
    return features.assign_attrs(
        epochs.attrs,
        has_responses=int(stimuli["presses"].any()),
        blink_channel=channel,
        blink_channel_bad=int(fault.startswith(_BLINDING_FAULTS)),
    )


def _events(raw: mne.io.BaseRaw) -> list[Event]:
    marks = raw.annotations
    return list(map(Event, marks.onset - raw.first_time, marks.duration, marks.description))


def _stimuli(
    events: Sequence[Event], settings: Settings, name: str, events_file: str | None
) -> pd.DataFrame:
    targets, nontargets, presses = (
        [event.onset for event in events if aliases(event.name) & wanted]
        for role in ("target", "nontarget", "response")
        for wanted in [set(names_in(settings["events"][role]))]
    )
    if not targets:
        raise InputError(
            f"{name}: no event is named {listing(names_in(settings['events']['target']))}; it has "
            f"{listing(sorted({event.name for event in events}))}. Name the targets in "
            "`events.target`, or narrow `states` to the recordings of the task."
        )
    if events_file and settings["events"]["response"] and not presses:
        presses = _presses_in_column(events_file)
    is_target = np.arange(len(targets) + len(nontargets)) < len(targets)
    return match_responses(
        targets + nontargets, is_target, presses, settings["behaviour"]["window"]
    )


def _presses_in_column(events_file: str) -> list[float]:
    """BIDS may give a press as its stimulus's `response_time`. Some write 0 or -1 for none."""
    table = read_table(events_file, ["onset"])
    presses = []
    rows = zip(table.rows, table.numbers("onset"), table.numbers("response_time"), strict=True)
    for line, onset, delay in rows:
        if delay is not None and delay > _LONGEST_RESPONSE_SECONDS:
            raise table.error(line, f"response_time is {delay:g}. Give it in seconds.")
        if onset is not None and delay is not None and delay > 0:
            presses.append(onset + delay)
    return presses


def _task_spans(spans: Sequence[Span], onsets: pd.Series) -> list[Span]:
    """Each span, cut to run from its first stimulus until one more would be due."""
    step = onsets.diff().median() if onsets.nunique() > 1 else 1.0
    within = [(onsets[onsets.between(start, stop, "left")], stop) for start, stop in spans]
    return [(own.min(), min(own.max() + step, stop)) for own, stop in within if len(own)]


def _on_task(table: pd.DataFrame, column: str, clocks: dict[str, list[Span]]) -> pd.DataFrame:
    """The rows that lie within a phase, with its name and the `seconds` on its clock."""
    parts = [
        own.assign(state=state, seconds=elapsed(own[column], clock))
        for state, clock in clocks.items()
        for start, stop in clock
        for own in [table[table[column].between(start, stop, "left")]]
    ]
    return pd.concat(parts, ignore_index=True)


def _gaps(gaps: np.ndarray, clocks: dict[str, list[Span]]) -> pd.DataFrame:
    parts = [
        pd.DataFrame({"state": state, "seconds": starts, "duration": stops - starts})
        for state, clock in clocks.items()
        for starts, stops in [[elapsed(ends, clock) for ends in gaps.T]]
    ]
    return pd.concat(parts, ignore_index=True)


def _averages(
    raw: mne.io.BaseRaw, epochs: xr.Dataset, is_target: np.ndarray, states: list[str]
) -> xr.Dataset:
    """By channel. An average of no trials is 0, so that weighted sums of them stay numbers."""
    cleaned = epochs["eeg"].values
    kinds = {"target": (cleaned, is_target), "nontarget": (cleaned, ~is_target)}
    if settings_of(epochs)["ica"]:
        kinds[BEFORE_ICA] = (_before_ica(raw, epochs), is_target)
    trials = [
        [eeg[(epochs["state"] == state).values & chosen] for eeg, chosen in kinds.values()]
        for state in states
    ]
    means = [[own.sum(axis=0, dtype=float) / max(len(own), 1) for own in row] for row in trials]
    return xr.Dataset(
        {
            "average": (("state", "kind", "channel", "time"), means, {"units": "µV"}),
            "averaged": (("state", "kind"), [[len(own) for own in row] for row in trials]),
        },
        {"state": states, "kind": list(kinds)} | {key: epochs[key] for key in ("channel", "time")},
    )


def _before_ica(raw: mne.io.BaseRaw, epochs: xr.Dataset) -> np.ndarray:
    """The same epochs without ICA's removal, since that can take the ERP with it."""
    samples = epochs["sample"].values[:, None] + np.arange(epochs.sizes["time"])
    eeg = 1e6 * raw.get_data(epochs["channel"].values.tolist())[:, samples].swapaxes(0, 1)
    if baseline := settings_of(epochs)["epochs"]["baseline"]:
        start, stop = np.searchsorted(epochs["time"], baseline)
        eeg -= eeg[..., start : max(stop, start + 1)].mean(axis=-1, keepdims=True)
    return eeg


def _excerpt(trace: np.ndarray, sfreq: float, blinks: pd.DataFrame) -> pd.DataFrame:
    """A piece of the blink channel around the middle blink, to show what was detected."""
    middle = blinks["peak"].iloc[len(blinks) // 2] if len(blinks) else 0
    first = max(round((middle - EXCERPT_SECONDS / 2) * sfreq), 0)
    piece = trace[first : first + round(EXCERPT_SECONDS * sfreq)]
    seconds = (first + np.arange(len(piece))) / sfreq
    in_blink = np.zeros(len(piece), bool)
    for onset, duration in zip(blinks["onset"], blinks["duration"], strict=True):
        in_blink[slice(*np.searchsorted(seconds, [onset, onset + duration]))] = True
    return pd.DataFrame({"seconds": seconds, "uv": piece, "blink": in_blink})
