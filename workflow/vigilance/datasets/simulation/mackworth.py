"""Mackworth's clock: the hand moves once a second, and a double jump calls for a key press.

With time on task the N100 and P300 shrink and come later, presses get slower and rarer, and blinks
more frequent. The rest between the two phases undoes this. At effect size 0 nothing drifts.
The sizes are round numbers. They were not chosen to reach any agreement.
"""

from typing import NamedTuple

import mne
import numpy as np

from vigilance.datasets.simulation.scene import Scene
from vigilance.io.events import Event
from vigilance.project import Settings
from vigilance.recording import Recording

CHANNELS = "AF3 F7 F3 FC5 T7 P7 O1 O2 P8 T8 FC6 F4 F8 AF4".split()  # noqa: SIM905
AVERAGED = ["AF3", "AF4", "F3", "F4", "P7", "P8", "O1", "O2"]  # planted sizes are their mean
SFREQ = 128.0
TARGET_PROBABILITY = 0.4
PHASE_LENGTHS = {"phase1": 1.0, "phase2": 0.5}  # as shares of the `minutes` setting
MARGIN_SECONDS = 3.0  # before the first step and after the last
BLINKS_PER_MINUTE = 8.0
# Fatigue is 1 after this long, for a typical person at effect size 1. It stops at MAX_FATIGUE.
FATIGUE_MINUTES = 20.0
MAX_FATIGUE = 2.0


class Component(NamedTuple):
    amplitude_uv: float
    latency_s: float
    width_s: float
    shrinks_by: float  # share of the amplitude, at fatigue 1
    delayed_by_s: float
    nontarget_share: float
    weights: dict[str, float]  # by the letters of a channel's name


COMPONENTS = {
    "n100": Component(
        -5, 0.12, 0.022, 0.3, 0.02, 0.5, {"AF": 2, "F": 3, "FC": 3, "T": 3, "P": 5, "O": 6}
    ),
    "p300": Component(
        12, 0.36, 0.06, 0.4, 0.06, 0.0, {"AF": 2, "F": 4, "FC": 4, "T": 3, "P": 6, "O": 5}
    ),
}


def simulate(
    recording: Recording, seed: int, minutes: float, effect_size: float
) -> tuple[mne.io.BaseRaw, Settings]:
    steps = round(60 * minutes * PHASE_LENGTHS[recording.labels["task"]])
    scene = Scene(seed, recording, CHANNELS, SFREQ, (steps + 2 * MARGIN_SECONDS) / 60)
    onsets = MARGIN_SECONDS + np.arange(steps)
    is_target = scene.rng.random(steps) < TARGET_PROBABILITY
    per_minute = effect_size * scene.person("fatigue").lognormal(0, 0.3) / FATIGUE_MINUTES
    fatigue = np.clip(per_minute * (scene.times - MARGIN_SECONDS) / 60, 0, MAX_FATIGUE)
    at_onsets = np.interp(onsets, scene.times, fatigue)

    scene.add_background()
    scene.add_rhythm("alpha", "Oz", (8.5, 11.5), 8.0)
    for name, component in COMPONENTS.items():
        scene.truth[name] = _add_component(scene, name, component, onsets, is_target, at_onsets)
        scene.truth[name] |= _slopes(scene.truth[name], component, per_minute)
    scene.add_blinks(BLINKS_PER_MINUTE * (1 + 0.5 * fatigue))
    scene.add_artefacts()

    names = np.where(is_target, "target", "nontarget").tolist()
    events = [Event(onset, 0.0, name) for onset, name in zip(onsets.tolist(), names, strict=True)]
    events += _presses(scene, onsets, is_target, at_onsets)
    return scene.to_raw(sorted(events)), scene.truth


def _add_component(
    scene: Scene,
    name: str,
    component: Component,
    onsets: np.ndarray,
    is_target: np.ndarray,
    fatigue: np.ndarray,
) -> Settings:
    """Returns the person's amplitude and latency for a target at the start of the phase."""
    person = scene.person(name)
    amplitude = component.amplitude_uv * person.lognormal(0, 0.2)
    latency = component.latency_s * person.lognormal(0, 0.06)
    sizes = amplitude * (1 - component.shrinks_by * fatigue)
    sizes *= np.where(is_target, 1, component.nontarget_share)
    sizes *= scene.rng.normal(1, 0.2, len(onsets))
    peaks = onsets + latency + component.delayed_by_s * fatigue

    source = np.zeros_like(scene.times)
    for peak, size in zip(peaks, sizes, strict=True):
        near = slice(*np.searchsorted(scene.times, peak + np.array([-5, 5]) * component.width_s))
        source[near] += size * np.exp(-0.5 * ((scene.times[near] - peak) / component.width_s) ** 2)
    weights = {channel: component.weights[channel[:-1]] for channel in CHANNELS}
    pattern = np.array([*weights.values()]) / np.mean([weights[channel] for channel in AVERAGED])
    scene.signal += np.outer(pattern, source)
    return {"amplitude_uv": amplitude, "latency_ms": 1000 * latency}


def _slopes(start: Settings, component: Component, fatigue_per_minute: float) -> Settings:
    shrinking = component.shrinks_by * fatigue_per_minute
    return {
        "amplitude_uv_per_minute": -start["amplitude_uv"] * shrinking,
        "latency_ms_per_minute": 1000 * component.delayed_by_s * fatigue_per_minute,
    }


def _presses(
    scene: Scene, onsets: np.ndarray, is_target: np.ndarray, fatigue: np.ndarray
) -> list[Event]:
    person = scene.person("behaviour")
    speed, carelessness = 0.38 * person.lognormal(0, 0.1), person.lognormal(0, 0.4)
    misses = np.minimum(carelessness * (0.1 + 0.15 * fatigue), 0.8)
    false_alarms = carelessness * (0.03 + 0.02 * fatigue)
    pressed = scene.rng.random(len(onsets)) < np.where(is_target, 1 - misses, false_alarms)
    delays = (speed + 0.08 * fatigue) * scene.rng.lognormal(0, 0.18, len(onsets))
    delays = np.round(np.clip(delays, 0.15, 0.95) * SFREQ) / SFREQ
    scene.truth["behaviour"] = {
        "hits": int((pressed & is_target).sum()),
        "false_alarms": int((pressed & ~is_target).sum()),
        "reaction_times_s": delays[pressed & is_target].tolist(),
    }
    return [Event(time, 0.0, "response") for time in (onsets + delays)[pressed].tolist()]
