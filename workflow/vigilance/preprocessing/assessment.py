"""The quality of one recording as it was recorded, before any study has touched it."""

from dataclasses import dataclass
from pathlib import Path

import mne
import numpy as np

from vigilance.errors import InputError, SettingsError, one_line
from vigilance.io.bids_read import read_recording
from vigilance.io.gaps import GAP, annotated
from vigilance.labels.states import Span, by_response, state_spans
from vigilance.labels.tables import Tables, trial_states
from vigilance.preprocessing import channels
from vigilance.preprocessing.epochs import events_of
from vigilance.preprocessing.gaps import mark_gaps
from vigilance.preprocessing.levels import Levels, doubts, measure
from vigilance.preprocessing.status import BAD, DOUBTFUL, GOOD
from vigilance.project import Settings
from vigilance.recording import Recording

STRETCH_SECONDS = 4
_NEGLIGIBLE_UV = 1.0  # below this, a level is the amplifier's own noise, and its changes are none


@dataclass(frozen=True)
class Stretch:
    start: float  # in seconds
    signal: np.ndarray  # channel × time in µV


@dataclass(frozen=True)
class Assessment:
    person: str
    sfreq: float
    duration: float
    notes: list[str]
    levels: Levels
    channels: list[Settings]  # a row for each: its status, reason, levels and shares
    failed: np.ndarray  # channel × second
    usable: np.ndarray  # by second
    states: dict[str, Settings]
    stretches: dict[str, Stretch]  # `typical`, and `worst` if that is another


def assess_each(
    recordings: dict[str, Settings], settings: Settings, strict: bool = False
) -> dict[str, Assessment | str]:
    """By name, each recording's assessment or why it has none. One is in memory at a time."""
    found: dict[str, Assessment | str] = {}
    for name, own in recordings.items():
        try:
            raw, notes = read_recording(Recording(name, tuple(map(Path, own["files"]))))
            found[name] = assess(raw, name, own["labels"], settings, notes)
        except InputError as error:
            if strict or isinstance(error, SettingsError):
                raise
            found[name] = one_line(error)
        raw = None
    return found


def assess(
    raw: mne.io.BaseRaw, name: str, labels: Settings, settings: Settings, notes: list[str]
) -> Assessment:
    """Changes `raw`. `settings` is from `settings_for_quality`, `labels` from `labels_of`."""
    notes = notes + channels.apply_corrections(raw, **settings["corrections"])
    channels.standardise_channels(raw, name)
    mark_gaps(raw)
    valid = ~annotated(raw, GAP)
    levels = measure(raw, valid)
    if not levels.valid.any():
        raise InputError(f"{name}: has no whole second of signal. Check that this is the raw EEG.")
    amplitudes = channels.typical_amplitudes(raw, valid)
    bad: dict[str, str] = {}
    for limits in settings["bad_limits"]:
        bad = channels.find_bad_channels(raw, amplitudes, valid, limits) | bad
    failures = levels.failures(settings["limits"])
    failed = np.any(list(failures.values()), axis=0)
    unsound = failed | np.isin(levels.channels, list(bad))[:, None]
    marked = annotated(raw, "bad")[: failed.shape[1] * levels.length].reshape(-1, levels.length)

    person, states = Recording(name).subject, {}
    try:  # the signal is worth seeing even with a wrong unit, or labels that do not fit
        channels.check_unit(amplitudes, name)
        tables = Tables.of(name, labels)
        person = (labels["identity"] | tables.identity(labels["person"])).get("subject", person)
        spans = _state_spans(raw, tables, labels, settings["trial_seconds"])
        states = _by_state(spans, levels, unsound, raw.info["sfreq"])
    except InputError as error:
        notes.append(one_line(error))
    return Assessment(
        person=person,
        sfreq=raw.info["sfreq"],
        duration=raw.n_times / raw.info["sfreq"],
        notes=notes,
        levels=levels,
        channels=_channel_rows(levels, failures | {"any": failed}, bad, settings["limits"]),
        failed=failed,
        usable=levels.valid & ~marked.any(axis=1) & (unsound.mean(axis=0) <= 0.5),
        states=states,
        stretches=_stretches(raw, levels),
    )


def _channel_rows(
    levels: Levels, failures: dict[str, np.ndarray], bad: dict[str, str], limits: Settings
) -> list[Settings]:
    doubtful = doubts(levels, limits)
    of_doubtful = BAD if limits["doubtful_is_bad"] else DOUBTFUL
    numbers = {f"{level}_uv": levels.typical(level) for level in levels.rms}
    numbers |= {f"{check}_share": levels.share(failed) for check, failed in failures.items()}
    return [
        {
            "channel": name,
            "status": BAD if name in bad else of_doubtful if name in doubtful else GOOD,
            "reason": "; ".join(found[name] for found in (bad, doubtful) if name in found),
        }
        | {column: _rounded(values[row]) for column, values in numbers.items()}
        for row, name in enumerate(levels.channels)
    ]


def _rounded(value: float) -> float | None:
    return round(float(value), 3) if np.isfinite(value) else None


def _state_spans(
    raw: mne.io.BaseRaw, tables: Tables, labels: Settings, trial_seconds: float
) -> dict[str, list[Span]]:
    """A state of single trials covers the seconds before their stimuli, as its windows do."""
    states, name = tables.settle(labels["states"]), tables.recording.name
    duration = raw.n_times / raw.info["sfreq"]
    if not by_response(states):
        return state_spans(states, events_of(raw), duration, name)
    trials = tables.trials(labels["trials"])
    spans: dict[str, list[Span]] = {state: [] for state in states}
    names = trial_states(trials, states, tables.markers(), duration, name)
    for trial, state in zip(trials, names, strict=True):
        if state in spans:
            spans[state].append((trial.onset - trial_seconds, trial.onset))
    return spans


def _by_state(
    spans: dict[str, list[Span]], levels: Levels, unsound: np.ndarray, sfreq: float
) -> dict[str, Settings]:
    """Sums over each state's seconds, so that a person's recordings can be added up."""
    middles = (np.arange(len(levels.valid)) + 0.5) * levels.length / sfreq
    decibels = {
        level: 20 * np.log10(np.fmax(levels.rms[level], _NEGLIGIBLE_UV)).mean(axis=0)
        for level in ("mains", "high_frequency")
    }
    found = {}
    for state, own in spans.items():
        inside = np.zeros(len(middles), bool)
        for span in own:
            inside[slice(*np.searchsorted(middles, span))] = True
        if inside.any():
            counted = inside & levels.valid
            failing = unsound[:, counted].sum(axis=1).tolist()
            found[state] = {
                "seconds": int(counted.sum()),
                "gap_seconds": int(inside.sum() - counted.sum()),
                "failing": dict(zip(levels.channels, failing, strict=True)),
            } | {level: _rounded(values[counted].sum()) for level, values in decibels.items()}
    return found


def _stretches(raw: mne.io.BaseRaw, levels: Levels) -> dict[str, Stretch]:
    """Of the stretches with the fewest gaps, those of the median and the greatest amplitude.

    The logarithm keeps one wild channel from deciding.
    """
    seconds = min(STRETCH_SECONDS, len(levels.valid))
    present, size = (
        np.convolve(values, np.ones(seconds), "valid")
        for values in (levels.valid, np.log1p(levels.rms["amplitude"]).mean(axis=0))
    )
    starts = np.flatnonzero(present == present.max())
    ranked = starts[np.argsort(size[starts], kind="stable")]
    chosen = {"typical": ranked[(len(ranked) - 1) // 2], "worst": ranked[-1]}
    if chosen["worst"] == chosen["typical"]:
        del chosen["worst"]
    picks, stretches = [raw.ch_names.index(name) for name in levels.channels], {}
    for kind, second in chosen.items():
        first = int(second) * levels.length
        signal = raw.get_data(picks, first, first + seconds * levels.length) * 1e6
        stretches[kind] = Stretch(first / raw.info["sfreq"], signal - signal.mean(1, keepdims=True))
    return stretches
