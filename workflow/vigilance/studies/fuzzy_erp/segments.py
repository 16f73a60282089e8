"""Peaks, blinks and behaviour of each segment of a phase, and of the whole phase."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import pairwise
from math import nan

import numpy as np
import pandas as pd

from vigilance.errors import SettingsError
from vigilance.features.behaviour import match_responses, performance
from vigilance.features.erp import Peak, find_peak
from vigilance.models.fuzzy_system import COMPONENTS
from vigilance.project import Settings
from vigilance.seeds import rng_for
from vigilance.signals.blinks import mean_interval, seconds_per_blink
from vigilance.studies.fuzzy_erp.stored import PHASE, Phase, elapsed
from vigilance.tracking.tables import BEHAVIOUR_COLUMNS, of_trials

MIN_WATCHED_SHARE = 0.5  # of a segment, for its blinks to count
_ROUNDING_SECONDS = 1e-3


@dataclass(frozen=True)
class Measured:
    segments: pd.DataFrame
    phases: pd.DataFrame
    waveforms: pd.DataFrame
    left_out: dict[str, str]  # a segment that lacks an input of the model -> why
    behaviour: pd.DataFrame = field(default_factory=pd.DataFrame)


def measure(phases: Iterable[Phase], settings: Settings) -> Measured:
    segments, wholes, waveforms, left_out = [], [], [], {}
    behaviour = []
    for phase in phases:
        behaviour += [_targets(phase, settings["behaviour"]["lapse"])] if len(phase.stimuli) else []
        wholes.append(phase.labels | _stretch(phase, 0, phase.length, settings))
        waveforms.append(phase.averages.assign(**phase.labels))
        borders = segment_borders(phase.length, settings["segment"])
        for number, (start, stop) in enumerate(pairwise(borders), 1):
            row = phase.labels | {"segment": number} | _stretch(phase, start, stop, settings)
            segments.append(row | phase.place(start, stop))
            if reason := _fault(row, settings):
                left_out[_name(row)] = reason
    measures = [*_stretch_columns(settings)]
    wave_columns = [*PHASE, "kind", "channel", "time", "uv", "trials"]
    return Measured(
        pd.DataFrame(
            segments, columns=[*PHASE, "segment", *measures, "recording", "start_s", "stop_s"]
        ),
        pd.DataFrame(wholes, columns=[*PHASE, *measures]),
        pd.DataFrame(pd.concat(waveforms) if waveforms else [], columns=wave_columns),
        left_out,
        pd.concat(behaviour) if behaviour else pd.DataFrame(columns=BEHAVIOUR_COLUMNS),
    )


def _targets(phase: Phase, lapse: float) -> pd.DataFrame:
    targets = phase.stimuli[phase.stimuli["target"].astype(bool)]
    times = targets["reaction_time"]
    return of_trials(targets.assign(**phase.labels, response_time=times, lapse=~(times < lapse)))


def segment_borders(length: float, segment: float) -> list[float]:
    """A rest of less than half a segment joins the last one."""
    count = max(int(length / segment + 0.5), 1)
    return [*(segment * index for index in range(count)), length]


def _stretch(phase: Phase, start: float, stop: float, settings: Settings) -> Settings:
    def within(table: pd.DataFrame) -> np.ndarray:
        seconds = table["seconds"].to_numpy() + _ROUNDING_SECONDS
        return (seconds >= start) & ((seconds < stop) | (stop == phase.length))

    target = phase.trials["target"].to_numpy(bool)
    targets, nontargets = (phase.erp[within(phase.trials) & kind] for kind in (target, ~target))
    row: Settings = {"start_min": start / 60, "stop_min": stop / 60}
    row |= {"target_trials": len(targets), "nontarget_trials": len(nontargets)}
    subtracted = nontargets if settings["erp"]["waveform"] == "difference" else None
    for name in COMPONENTS:
        rng = rng_for(settings["seed"], "peak", *phase.labels.values(), name, start, stop)
        peak = _peak(targets, subtracted, phase.times, name, settings["erp"], rng)
        row |= _peak_columns(name, peak)
    row |= _blinks(phase, start, stop, settings["blinks"])
    stimuli = phase.stimuli[within(phase.stimuli)]
    return row | (_behaviour(stimuli, settings) if len(stimuli) else {})


def _stretch_columns(settings: Settings) -> list[str]:
    """So that a table has them all, even without rows or without key presses."""
    peaks = [column for name in COMPONENTS for column in _peak_columns(name, Peak(0))]
    behaviour = _behaviour(match_responses([], [], [], (0, 1)), settings)
    counts = ["start_min", "stop_min", "target_trials", "nontarget_trials"]
    return [*counts, *peaks, "blinks", "blink_interval_s", "adaptive_blinks", *behaviour]


def _peak(
    targets: np.ndarray,
    subtracted: np.ndarray | None,
    times: np.ndarray,
    name: str,
    erp: Settings,
    rng: np.random.Generator,
) -> Peak:
    window = erp[name]["window"]
    if not ((times >= window[0]) & (times <= window[1])).any():
        raise SettingsError(f"fuzzy_erp.erp.{name}.window: holds no sample. Widen it.")
    if min(len(group) for group in (targets, subtracted) if group is not None) < erp["min_trials"]:
        return Peak(len(targets))
    return find_peak(targets, times, window, erp[name]["polarity"], rng, subtracted)


def _peak_columns(name: str, peak: Peak) -> Settings:
    flags = {"on edge": peak.on_edge, "within noise": peak.within_noise}
    return {
        f"{name}_amplitude_uv": peak.amplitude,
        f"{name}_amplitude_se_uv": peak.amplitude_se,
        f"{name}_latency_ms": 1000 * peak.latency,
        f"{name}_latency_se_ms": 1000 * peak.latency_se,
        f"{name}_noise_uv": peak.noise,
        f"{name}_flags": ", ".join(flag for flag, raised in flags.items() if raised),
    }


def _blinks(phase: Phase, start: float, stop: float, blinks: Settings) -> Settings:
    """Time without a usable signal is cut out, or it would pass for a long interval."""
    times = np.array([start, stop, *phase.blinks["seconds"]])
    first, last, *peaks = times - elapsed(times, phase.unwatched)
    if last - first < MIN_WATCHED_SHARE * (stop - start):
        return {"blinks": nan, "blink_interval_s": nan}
    count = sum(first <= peak < last for peak in peaks)
    interval = mean_interval if blinks.get("interval") == "mean_gap" else seconds_per_blink
    return {
        "blinks": count,
        "blink_interval_s": interval(peaks, first, last),
        "adaptive_blinks": phase.adaptive_blinks["seconds"].between(start, stop, "left").sum(),
    }


def _behaviour(stimuli: pd.DataFrame, settings: Settings) -> Settings:
    row = performance(stimuli, settings["behaviour"]["lapse"])
    times = {f"{key}_ms": 1000 * row.pop(key) for key in ("rt_mean", "rt_sd", "rt_median")}
    return row | times


def _fault(row: Settings, settings: Settings) -> str:
    if np.isnan(row["p300_amplitude_uv"]):
        counts = f"{row['target_trials']} target trials"
        if settings["erp"]["waveform"] == "difference":
            counts += f" and {row['nontarget_trials']} non-target trials"
        return f"has {counts}, and `erp.min_trials` asks for {settings['erp']['min_trials']}"
    if np.isnan(row["blinks"]):
        return (
            f"has no vigilance value, since the blink channel {settings['blinks']['channel']} is "
            "marked bad or has no signal for most of it; `blinks.channel` can name another"
        )
    return ""


def _name(row: Settings) -> str:
    session = f", session {row['session']}" if row["session"] else ""
    minutes = f"{row['start_min']:.3g}-{row['stop_min']:.3g}"
    return f"Person {row['subject']}{session}, {row['state']}, minutes {minutes}"
