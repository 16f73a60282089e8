"""Blinks in one frontal channel."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import ndimage, signal

LOWPASS_HZ = 10.0
BASELINE_SECONDS = 2.0
# At half its height. Shorter is a spike or a wave of alpha; longer is a glance up or down.
WIDTH_SECONDS = (0.06, 0.35)
RETURN_WITHIN_SECONDS = 0.35  # on both sides; after a saccade the signal stays where it went
MIN_AMPLITUDE_UV = 40.0
NOISE_FACTOR = 6.0


def detect_blinks(signal_uv: ArrayLike, sfreq: float) -> pd.DataFrame:
    """Columns `onset duration peak`, in seconds. NaN samples count as lost signal.

    A blink is a brief deflection that stands out from the channel's own noise. Its sign depends on
    the reference, so the sign with more such deflections is taken.
    """
    samples = np.asarray(signal_uv, float)
    if samples.ndim != 1 or sfreq <= 2 * LOWPASS_HZ:
        raise ValueError(f"Give one channel, sampled at more than {2 * LOWPASS_HZ:g} Hz.")
    valid = np.isfinite(samples)
    if valid.sum() < sfreq:
        return pd.DataFrame(columns=["onset", "duration", "peak"], dtype=float)
    index = np.arange(len(samples))
    samples = np.interp(index, index[valid], samples[valid])

    smooth = signal.sosfiltfilt(signal.butter(4, LOWPASS_HZ, fs=sfreq, output="sos"), samples)
    smooth -= ndimage.median_filter(smooth, round(BASELINE_SECONDS * sfreq) | 1)
    noise = 1.4826 * np.median(np.abs(smooth[valid]))
    threshold = max(MIN_AMPLITUDE_UV, NOISE_FACTOR * noise)
    candidates = (_deflections(sign * smooth, sfreq, threshold) for sign in (1, -1))
    return max(candidates, key=lambda found: found["size"].sum()).drop(columns="size")


def _deflections(smooth: np.ndarray, sfreq: float, threshold: float) -> pd.DataFrame:
    peaks, shape = signal.find_peaks(
        smooth,
        height=threshold,
        prominence=threshold,
        wlen=2 * round(RETURN_WITHIN_SECONDS * sfreq) + 1,
        width=np.multiply(WIDTH_SECONDS, sfreq),
    )
    bases = (shape["prominences"], shape["left_bases"], shape["right_bases"])
    widths, _, onsets, _ = signal.peak_widths(smooth, peaks, rel_height=0.9, prominence_data=bases)
    seconds = {"onset": onsets / sfreq, "duration": widths / sfreq, "peak": peaks / sfreq}
    return pd.DataFrame(seconds | {"size": shape["prominences"]})
