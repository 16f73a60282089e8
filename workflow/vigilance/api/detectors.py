"""The studies' detectors, on MNE objects or arrays."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import mne
import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from vigilance.errors import InputError, suggest
from vigilance.features import erp, gaze, speech
from vigilance.features.gaze_motion import runs
from vigilance.io.channel_names import find_channels
from vigilance.io.eye_track import EVENT_KINDS
from vigilance.seeds import rng_for
from vigilance.signals import blinks

_LEAST_MICROVOLTS = 2e-3


def detect_blinks(
    signal: Any, sfreq: float | None = None, *, channel: str | None = None, **options: Any
) -> pd.DataFrame:
    """Find the blinks in one channel of EEG or EOG.

    Parameters
    ----------
    signal : mne.io.Raw or array-like
        A recording, or one channel in µV.
    sfreq : float, optional
        The sampling rate of an array, in Hz.
    channel : str, optional
        The recording's channel. By default the first that it has of Fp1, Fp2, Fpz, AF7, AF8, AF3
        and AF4.
    **options
        ``method`` (``"adaptive"``, or ``"paper"``), ``min_amplitude_uv`` and ``max_duration``.

    Returns
    -------
    pandas.DataFrame
        ``onset``, ``duration`` and ``peak``, in seconds from the first sample.
    """
    if isinstance(signal, mne.io.BaseRaw):
        name = find_channels([channel], signal.ch_names, "Raw") if channel else _frontal(signal)
        signal, sfreq = 1e6 * signal.get_data(name)[0], signal.info["sfreq"]
    if sfreq is None:
        raise InputError("an array needs its `sfreq`, the sampling rate in Hz.")
    if np.size(signal) and 0 < np.nanstd(signal) < _LEAST_MICROVOLTS:
        raise InputError("the signal looks like volts: multiply by 1e6 for µV.")
    return blinks.detect_blinks(signal, sfreq, **options)


def _frontal(raw: mne.io.BaseRaw) -> list[str]:
    for name in blinks.NEAR_THE_EYES:
        try:
            return find_channels([name], raw.ch_names, "Raw")
        except InputError:
            continue
    raise InputError(f"name a `channel` near the eyes. {suggest('Fp1', raw.ch_names)}")


def detect_gaze_events(gaze_deg: Any, sfreq: float | None = None, *, eye: int = 0) -> pd.DataFrame:
    """Find one eye's fixations, saccades and blinks, by criteria that adapt to its noise.

    Parameters
    ----------
    gaze_deg : mne.io.Raw or array-like
        A recording with ``eyegaze`` channels in radians, as
        ``mne.preprocessing.eyetracking.convert_units`` gives them; or x and y in degrees, as
        2 × samples. NaN means that the eye was lost.
    sfreq : float, optional
        The sampling rate of an array, in Hz.
    eye : int
        Which of a recording's pairs of gaze channels to take, from 0.

    Returns
    -------
    pandas.DataFrame
        ``kind``, and ``onset`` and ``duration`` in seconds.
    """
    if isinstance(gaze_deg, mne.io.BaseRaw):
        pair = mne.pick_types(gaze_deg.info, eyetrack="eyegaze")[2 * eye : 2 * eye + 2]
        units = [gaze_deg.info["chs"][row]["unit"] for row in pair]
        if units != [mne.io.constants.FIFF.FIFF_UNIT_RAD] * 2:
            raise InputError(
                "the Raw needs this eye's two `eyegaze` channels, in radians: see "
                "mne.preprocessing.eyetracking.convert_units."
            )
        gaze_deg, sfreq = np.degrees(gaze_deg.get_data(pair)), gaze_deg.info["sfreq"]
    if sfreq is None or np.ndim(gaze_deg) != 2 or len(gaze_deg) != 2:
        raise InputError("gaze must be 2 × samples, x and y in degrees, and needs its `sfreq`.")
    labels = gaze.classify_samples(gaze_deg[0], gaze_deg[1], sfreq)
    rows = [(k, a / sfreq, (b - a) / sfreq) for k in EVENT_KINDS for a, b in runs(labels == k)]
    events = pd.DataFrame(rows, columns=["kind", "onset", "duration"])
    return events.sort_values("onset", ignore_index=True)


def locate_irises(image: ArrayLike, **settings: Any) -> np.ndarray | None:
    """Find the centres of both irises in a picture of a face.

    Parameters
    ----------
    image : array-like
        Height × width, in grey.
    **settings
        A config's ``video`` options, such as ``gamma``.

    Returns
    -------
    numpy.ndarray or None
        x and y in pixels of each iris, the picture's left one first; None without a face.
    """
    from vigilance.features import iris  # OpenCV takes a while, and only this needs it

    return iris.locate_irises(image, settings)


def detect_voicing(samples: ArrayLike, sfreq: float, **settings: Any) -> pd.DataFrame:
    """Class each frame of one person's speech as voiced, unvoiced or silence.

    Parameters
    ----------
    samples : array-like
        The sound, as one channel or samples × channels.
    sfreq : float
        Its sampling rate in Hz.
    **settings
        A config's ``speech`` options, such as ``frame``.

    Returns
    -------
    pandas.DataFrame
        Each frame's centre as ``time`` in seconds, and its ``label``.
    """
    return speech.classify_frames(samples, sfreq, settings)


def find_erp_peak(
    epochs: Any,
    window: Sequence[float] = (0.2, 0.7),
    polarity: str = "positive",
    *,
    channels: list[str] | None = None,
    times: ArrayLike | None = None,
    seed: int = 0,
) -> pd.Series:
    """Measure a peak of the average over trials; by default the P300.

    Parameters
    ----------
    epochs : mne.Epochs or array-like
        The trials, or trials × times in µV.
    window : (float, float)
        Where to look, in seconds. The N100's is ``(0.07, 0.2)``.
    polarity : {"positive", "negative"}
        The peak's sign.
    channels : list of str, optional
        Those of the Epochs to average. By default every good EEG channel.
    times : array-like, optional
        An array's times, in seconds.
    seed : int
        For the resampling behind the standard errors.

    Returns
    -------
    pandas.Series
        ``trials``, ``amplitude`` in µV and ``latency`` in seconds, each with its ``_se``; the
        ``noise``; and whether the peak is ``on_edge`` of the window or ``within_noise``.
    """
    if isinstance(epochs, mne.BaseEpochs):
        picks = find_channels(channels, epochs.ch_names, "Epochs") if channels else "eeg"
        epochs, times = 1e6 * epochs.get_data(picks).mean(axis=1), epochs.times
    trials, seconds = np.asarray(epochs, float), np.asarray(times, float)
    if trials.ndim != 2 or trials.shape[1:] != seconds.shape or not np.isfinite(trials).all():
        raise InputError("an array must be trials × times without NaN, and needs its `times`.")
    if polarity not in (signs := ("positive", "negative")):
        raise InputError(f"polarity is {polarity!r}. {suggest(polarity, signs)}")
    if not ((seconds >= window[0]) & (seconds <= window[1])).any():
        raise InputError(f"the trials have no sample from {window[0]:g} to {window[1]:g} s.")
    return pd.Series(asdict(erp.find_peak(trials, seconds, window, polarity, rng_for(seed, "erp"))))
