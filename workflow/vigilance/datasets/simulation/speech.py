"""Speech-like sound whose voiced and unvoiced stretches are known."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import signal

from vigilance.io.atomic import StrPath
from vigilance.io.audio import write_audio

VOWEL_FORMANTS_HZ = ((730, 1090, 2440), (270, 2290, 3010), (530, 1840, 2480), (570, 840, 2410))
SYLLABLE_SECONDS = {"unvoiced": (0.10, 0.16), "voiced": (0.16, 0.28), "silence": (0.06, 0.14)}
LEAD_SECONDS = 0.15
RAMP_SECONDS = 0.02
ROOM_NOISE_DB = -55.0  # from the voiced level


@dataclass(frozen=True)
class PlantedSpeech:
    ratio: float | Sequence[float]
    stretches: pd.DataFrame  # onset duration trial_type


def render_speech(
    path: StrPath,
    rng: np.random.Generator,
    *,
    ratio: float | Sequence[float] = 20.0,
    seconds: float = 3.0,
    sfreq: int = 16_000,
) -> PlantedSpeech:
    """Write syllables of a hiss and a vowel, whose energies stand in `ratio`, as WAV or FLAC.

    Several ratios give one segment of `seconds` each, one after another.
    """
    ratios = np.atleast_1d(ratio)
    if seconds < 1 or ratios.min() <= 0 or sfreq < 8000:
        raise ValueError("Give at least 1 s, a ratio above 0 and at least 8000 Hz.")
    segments = [
        _syllables(rng, seconds).eval(f"onset = onset + {k * seconds}") for k in range(len(ratios))
    ]
    stretches = pd.concat(segments, ignore_index=True)
    pitch = rng.uniform(95, 220)
    voiced, unvoiced = np.zeros((2, len(ratios) * round(seconds * sfreq)))
    for onset, duration, kind in stretches.itertuples(index=False):
        start, length = round(onset * sfreq), round(duration * sfreq)
        if kind == "voiced":
            voiced[start : start + length] = _shaped(_vowel(rng, length, sfreq, pitch), rng, sfreq)
        elif kind == "unvoiced":
            unvoiced[start : start + length] = _shaped(_hiss(rng, length, sfreq), rng, sfreq)
    vowels, hisses = (part.reshape(len(ratios), -1) for part in (voiced, unvoiced))
    hisses *= np.sqrt(np.sum(vowels**2, axis=1) / np.sum(hisses**2, axis=1) / ratios)[:, None]
    sound = voiced + unvoiced + rng.normal(0, 10 ** (ROOM_NOISE_DB / 20), len(voiced))
    write_audio(0.7 * sound / np.abs(sound).max(), sfreq, path)
    return PlantedSpeech(ratio, stretches)


def _syllables(rng: np.random.Generator, seconds: float) -> pd.DataFrame:
    rows, now = [(0.0, LEAD_SECONDS, "silence")], LEAD_SECONDS
    while now + sum(longest for _, longest in SYLLABLE_SECONDS.values()) <= seconds:
        for kind, limits in SYLLABLE_SECONDS.items():
            duration = round(rng.uniform(*limits), 3)
            rows.append((round(now, 3), duration, kind))
            now += duration
    rows[-1] = (rows[-1][0], round(seconds - rows[-1][0], 3), "silence")
    return pd.DataFrame(rows, columns=["onset", "duration", "trial_type"])


def _vowel(rng: np.random.Generator, length: int, sfreq: int, pitch: float) -> np.ndarray:
    """Harmonics of a gliding pitch and a little breath, through three resonances."""
    glide = pitch * np.linspace(rng.uniform(0.9, 1.1), rng.uniform(0.9, 1.1), length)
    phase = 2 * np.pi * np.cumsum(glide) / sfreq
    harmonics = np.arange(1, int(3800 / glide.max()))
    sound = np.sin(np.outer(phase, harmonics)) @ (1 / harmonics) + rng.normal(0, 0.02, length)
    radius = np.exp(-np.pi * 100 / sfreq)  # a bandwidth of 100 Hz
    for formant in rng.choice(VOWEL_FORMANTS_HZ):
        poles = [1, -2 * radius * np.cos(2 * np.pi * formant / sfreq), radius**2]
        sound = signal.lfilter([1], poles, sound)
    return sound


def _hiss(rng: np.random.Generator, length: int, sfreq: int) -> np.ndarray:
    band = [rng.uniform(1500, 3000), min(6500, 0.45 * sfreq)]
    sections = signal.butter(2, band, "bandpass", fs=sfreq, output="sos")
    return signal.sosfilt(sections, rng.normal(size=length))


def _shaped(sound: np.ndarray, rng: np.random.Generator, sfreq: int) -> np.ndarray:
    ramps = signal.windows.tukey(len(sound), 2 * RAMP_SECONDS * sfreq / len(sound))
    return rng.uniform(0.7, 1.3) * ramps * sound / sound.std()
