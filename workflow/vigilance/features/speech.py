"""Voiced and unvoiced speech, and the ratio of their energies."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import ndimage, signal
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

from vigilance.errors import InputError
from vigilance.features.cepstrum import TINY, framed, mfcc, svd_denoise
from vigilance.features.media_settings import media_settings
from vigilance.features.periodicity import periodicity
from vigilance.io.atomic import StrPath
from vigilance.io.audio import is_cut_short, read_audio
from vigilance.io.voicing_labels import read_voicing_labels
from vigilance.project import Settings

ANALYSIS_HZ = 16_000
MIN_SFREQ = 4_000
RUMBLE_HZ = 40.0
VOICE_BAND_HZ = (80.0, 900.0)  # the first harmonics, which frication does not mask
FRAMES_AT_ONCE = 256
LEVEL_SECONDS = 0.015

# A faint frame must be more periodic to be a clear example than a loud one: by 1 for every
# FAINTNESS_DB that its voice band lies below LOUD_DB.
CLEARLY_PERIODIC = 0.65
CLEARLY_APERIODIC = 0.42
LOUD_DB = -10.0
FAINTNESS_DB = 50.0
SURELY_PERIODIC = 0.85  # noise does not reach this
MIN_EXAMPLES = 10
MAX_EXAMPLES = 1000  # of each class, so that time grows only linearly with length
SMOOTHING_SECONDS = 0.025

# A vowel's first and last cycles fail the test of periodicity, yet can outweigh all the unvoiced
# sound. They are told by lying this near to voiced frames, with this share in the voice band.
FRINGE_SECONDS = 0.02
FRINGE_SHARE = 0.25

ABOVE_NOISE_DB = 6.0
SILENCE_DB = (-50.0, -25.0)  # the lowest and highest threshold, from the loud frames' level


@dataclass(frozen=True)
class Speech:
    frames: pd.DataFrame  # time label energy
    ratio: float  # voiced energy over unvoiced energy; NaN without both
    duration: float
    warnings: list[str]


@dataclass(frozen=True)
class _Frames:
    time: np.ndarray
    energy: np.ndarray  # of the frame's own step, so that every sample counts once
    voice_energy: np.ndarray
    level: np.ndarray  # in dB from the loud frames
    voice_level: np.ndarray
    periodicity: np.ndarray
    cepstra: np.ndarray


def classify_frames(
    samples: ArrayLike,
    sfreq: float,
    settings: Settings | None = None,
    *,
    labels: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """Columns `time label`: each frame's centre, and `voiced`, `unvoiced` or `silence`.

    `samples` is one speaker, as one channel or samples × channels. The SVM learns from `labels`
    (columns `onset duration trial_type`), or else from the clearly periodic and aperiodic frames.
    """
    return _analyse(samples, sfreq, settings, labels).frames[["time", "label"]]


def measure_speech(
    path: StrPath, settings: Settings | None = None, *, labels: StrPath | None = None
) -> Speech:
    """Classify a sound file's frames, with a table of labelled stretches if there is one."""
    samples, sfreq = read_audio(path)
    stretches = read_voicing_labels(labels, len(samples) / sfreq) if labels else None
    try:
        speech = _analyse(samples, sfreq, settings, stretches)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    if not (speech.frames["label"] == "voiced").any():
        raise InputError(f"{path}: holds no voiced speech. Check the file and the microphone.")
    if is_cut_short(path):
        speech.warnings.append(f"The file is cut short: only {speech.duration:.1f} s are there.")
    if np.mean(np.abs(samples) > 0.999) > 0.001:
        speech.warnings.append("The sound is clipped, which lowers the voiced energy.")
    return speech


def energy_ratio(frames: pd.DataFrame) -> float:
    """Voiced over unvoiced energy in some rows of `Speech.frames`; NaN without both."""
    energy = frames.groupby("label")["energy"].sum()
    voiced, unvoiced = energy.get("voiced", 0), energy.get("unvoiced", 0)
    return float(voiced / unvoiced) if voiced and unvoiced else np.nan


def _analyse(
    samples: ArrayLike, sfreq: float, settings: Settings | None, labels: pd.DataFrame | None
) -> Speech:
    settings = media_settings("speech", settings)
    sound = _one_channel(np.asarray(samples, np.float32))
    if sfreq < MIN_SFREQ:
        raise InputError(f"{sfreq:g} Hz is too low a rate for speech. Give {MIN_SFREQ} Hz or more.")
    duration = len(sound) / sfreq
    if duration < settings["frame"] or np.ptp(sound) == 0:
        time = np.arange(0, duration, settings["step"])
        silence = pd.DataFrame({"time": time, "label": "silence", "energy": 0.0})
        return Speech(silence, np.nan, duration, [])

    frames = _describe(sound, sfreq, settings)
    warnings: list[str] = []
    audible = _audible(frames, warnings)
    examples = _clear_examples(frames) if labels is None else _labelled_examples(frames, labels)
    margin = _voicing_margin(frames, *examples, warnings)
    margin = ndimage.median_filter(margin, _nearby(settings))
    label = np.where(audible, np.where(margin > 0, "voiced", "unvoiced"), "silence")
    if labels is not None:
        label[_within(frames.time, labels, "silence")] = "silence"

    energy = _credited_energy(frames, label, settings)
    table = pd.DataFrame({"time": frames.time, "label": label, "energy": energy})
    ratio = energy_ratio(table)
    if np.isnan(ratio):
        warnings.append("No unvoiced speech was found, so there is no ratio.")
    return Speech(table, ratio, duration, warnings)


def _one_channel(samples: np.ndarray) -> np.ndarray:
    if not np.isfinite(samples).all():
        raise InputError("some samples are NaN or infinite. Export the sound again.")
    if samples.ndim == 1 or not samples.size:
        return samples.ravel()
    if samples.ndim != 2 or samples.shape[1] > max(len(samples), 64):
        raise ValueError("Give one channel, or an array of samples × channels.")
    mean, spread = samples.mean(axis=1), samples.std(axis=0)
    # Channels wired with opposite signs cancel.
    return mean if mean.std() > 0.3 * spread.max() else samples[:, spread.argmax()]


def _describe(sound: np.ndarray, sfreq: float, settings: Settings) -> _Frames:
    factor = Fraction(ANALYSIS_HZ / sfreq).limit_denominator(1000)
    rate = sfreq * float(factor)
    original = _filtered(sound, sfreq, RUMBLE_HZ, "highpass")
    sound = signal.resample_poly(original, factor.numerator, factor.denominator)
    length, step = (round(settings[key] * ANALYSIS_HZ) for key in ("frame", "step"))
    whole = framed(sound, length, step)
    time = np.arange(len(whole)) * step / rate
    blocks = (whole[i : i + FRAMES_AT_ONCE] for i in range(0, len(whole), FRAMES_AT_ONCE))
    denoised = (svd_denoise(block, settings["singular_values"]) for block in blocks)
    voice = _filtered(sound, rate, VOICE_BAND_HZ, "bandpass")
    # The lowest level nearby: a voice holds its level, and a click or a burst does not.
    voice_level = _level(framed(voice, round(LEVEL_SECONDS * ANALYSIS_HZ), step))
    nearby = _nearby(settings)
    periodic = periodicity(voice, ANALYSIS_HZ, step, loud=voice_level > LOUD_DB)
    return _Frames(
        time=time,
        energy=_energy(original, sfreq, time),
        voice_energy=_energy(voice, rate, time),
        level=_level(whole),
        voice_level=ndimage.minimum_filter1d(voice_level, nearby),
        periodicity=ndimage.uniform_filter1d(periodic, nearby),
        cepstra=np.concatenate([mfcc(block, rate, settings["mfccs"]) for block in denoised]),
    )


def _nearby(settings: Settings) -> int:
    return round(SMOOTHING_SECONDS / settings["step"]) | 1


def _filtered(sound: np.ndarray, sfreq: float, cutoff: ArrayLike, kind: str) -> np.ndarray:
    sections = signal.butter(4, cutoff, kind, fs=sfreq, output="sos")
    return signal.sosfiltfilt(sections, sound).astype(np.float32)


def _energy(sound: np.ndarray, sfreq: float, time: np.ndarray) -> np.ndarray:
    starts = np.r_[0, np.round(sfreq * (time[:-1] + time[1:]) / 2).astype(int)]
    return np.add.reduceat(sound**2, starts).astype(float) / sfreq


def _level(frames: np.ndarray) -> np.ndarray:
    window = np.hanning(frames.shape[1]).astype(np.float32) ** 2
    level = 10 * np.log10(np.einsum("ij,ij,j->i", frames, frames, window).astype(float) + TINY)
    return np.maximum(level - np.percentile(level, 95), -80)


def _audible(frames: _Frames, warnings: list[str]) -> np.ndarray:
    threshold = np.percentile(frames.level, 5) + ABOVE_NOISE_DB
    if threshold > SILENCE_DB[1]:
        warnings.append(
            "The recording has no quiet pause. Any background noise counts as unvoiced speech "
            "and lowers the ratio."
        )
    return frames.level > np.clip(threshold, *SILENCE_DB)


def _clear_examples(frames: _Frames) -> tuple[np.ndarray, np.ndarray]:
    evidence = frames.periodicity + np.minimum(frames.voice_level - LOUD_DB, 0) / FAINTNESS_DB
    has_voice = np.sum(frames.periodicity > SURELY_PERIODIC) >= MIN_EXAMPLES
    return (evidence > CLEARLY_PERIODIC) & has_voice, evidence < CLEARLY_APERIODIC


def _labelled_examples(frames: _Frames, labels: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    voiced, unvoiced = (_within(frames.time, labels, kind) for kind in ("voiced", "unvoiced"))
    if min(voiced.sum(), unvoiced.sum()) < MIN_EXAMPLES:
        raise InputError(
            f"its labels cover {voiced.sum()} voiced and {unvoiced.sum()} unvoiced frames. "
            f"Label at least {MIN_EXAMPLES} of each, or give no labels."
        )
    return voiced, unvoiced | _within(frames.time, labels, "silence")


def _within(time: np.ndarray, labels: pd.DataFrame, kind: str) -> np.ndarray:
    inside = np.zeros(len(time), bool)
    for onset, duration in labels.loc[labels["trial_type"] == kind, ["onset", "duration"]].values:
        inside[slice(*np.searchsorted(time, [onset, onset + duration]))] = True
    return inside


def _voicing_margin(
    frames: _Frames, voiced: np.ndarray, other: np.ndarray, warnings: list[str]
) -> np.ndarray:
    """Positive where a frame is voiced."""
    if min(voiced.sum(), other.sum()) < MIN_EXAMPLES:
        warnings.append("Too few clear frames to train the SVM: periodicity alone was used.")
        return frames.periodicity - SURELY_PERIODIC
    features = np.column_stack([frames.cepstra, frames.periodicity, frames.voice_level])
    chosen = np.concatenate([_spread(np.flatnonzero(kind)) for kind in (voiced, other)])
    model = make_pipeline(StandardScaler(), SVC(kernel="linear", C=0.1, class_weight="balanced"))
    return model.fit(features[chosen], voiced[chosen]).decision_function(features)


def _credited_energy(frames: _Frames, label: np.ndarray, settings: Settings) -> np.ndarray:
    """Each frame's energy, with that of a vowel's fringe moved to the nearest voiced frame."""
    if not (label == "voiced").any():
        return frames.energy
    steps, (nearest,) = ndimage.distance_transform_edt(label != "voiced", return_indices=True)
    fringe = (label == "unvoiced") & (steps <= round(FRINGE_SECONDS / settings["step"]))
    fringe &= frames.voice_energy > FRINGE_SHARE * frames.energy
    owner = np.where(fringe, nearest, np.arange(len(label)))
    return np.bincount(owner, frames.energy, minlength=len(label))


def _spread(indices: np.ndarray) -> np.ndarray:
    return indices[np.linspace(0, len(indices) - 1, min(len(indices), MAX_EXAMPLES)).astype(int)]
