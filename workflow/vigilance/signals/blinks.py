"""Blinks in one frontal channel."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import ndimage, signal

from vigilance.errors import suggest

METHODS = ("adaptive", "paper")
NEAR_THE_EYES = ("Fp1", "Fp2", "Fpz", "AF7", "AF8", "AF3", "AF4")  # the best first
COLUMNS = ["onset", "duration", "peak"]

LOWPASS_HZ = 10.0
BASELINE_SECONDS = 2.0
NOISE_SECONDS = 60.0
# At half its height. Shorter is a spike or a wave of alpha; longer is a glance up or down.
WIDTH_SECONDS = (0.07, 0.4)
RETURN_WITHIN_SECONDS = 0.45  # on both sides; after a saccade the signal stays where it went
# Width near the top over width near the foot: 0.43 for a triangle, 1 for a glance there and back.
MAX_SQUARENESS = 0.75
# A clear blink passes both of these. A faint one passes them times FAINT.
MIN_AMPLITUDE_UV = 40.0
NOISE_FACTOR = 6.0
FAINT = 0.7
MIN_CLEAR_BLINKS = 5  # to learn a person's typical blink from
MIN_SHARE_OF_TYPICAL = 0.5

PAPER_WINDOW_SECONDS = 110 / 128
PAPER_LOWPASS_HZ = 30.0


def detect_blinks(
    signal_uv: ArrayLike,
    sfreq: float,
    method: str = "adaptive",
    *,
    min_amplitude_uv: float = MIN_AMPLITUDE_UV,
    max_duration: float = WIDTH_SECONDS[1],
) -> pd.DataFrame:
    """Columns `onset duration peak`, in seconds. NaN samples count as lost signal.

    "adaptive" takes brief, pointed deflections that stand out from the channel's own noise and are
    at least half the size of its typical blink. "paper" is the fixed rule of Samima et al. (2018).
    A blink's sign depends on the reference, so both take it from the data. `max_duration` is
    measured at half a blink's height.
    """
    if method not in METHODS:
        raise ValueError(f"No blink method '{method}'. {suggest(method, METHODS)}")
    samples = np.asarray(signal_uv, float)
    if samples.ndim != 1 or not sfreq > 2 * LOWPASS_HZ:
        raise ValueError(f"Give one channel, sampled at more than {2 * LOWPASS_HZ:g} Hz.")
    valid = np.isfinite(samples)
    if valid.sum() < sfreq:
        return pd.DataFrame(columns=COLUMNS, dtype=float)
    index = np.arange(len(samples))
    samples = np.interp(index, index[valid], samples[valid])

    smooth = _levelled(samples, sfreq, LOWPASS_HZ)
    clear = np.maximum(min_amplitude_uv, NOISE_FACTOR * _noise(smooth, valid, sfreq))
    by_sign = {sign: _candidates(sign * smooth, sfreq, clear, max_duration) for sign in (1, -1)}
    # Large deflections say most about the sign, but a few huge artefacts must not decide it.
    sign = max(by_sign, key=lambda sign: (by_sign[sign]["clarity"].clip(upper=3) ** 3).sum())
    if method == "paper":
        found = _paper_rule(sign * samples, sfreq, min_amplitude_uv, max_duration)
    else:
        found = _like_typical(by_sign[sign])
    return _mostly_recorded(found, valid, sfreq)[COLUMNS].reset_index(drop=True)


def seconds_per_blink(peaks: ArrayLike, start: float, stop: float) -> float:
    """A segment's length over its number of blinks, wherever they fall; infinite with none."""
    times = np.asarray(peaks, float)
    count = np.count_nonzero((times >= start) & (times < stop))
    return float((stop - start) / count) if count else np.inf


def mean_interval(peaks: ArrayLike, start: float, stop: float) -> float:
    """Mean seconds between the blinks of a segment: its length with one, infinite with none."""
    times = np.asarray(peaks, float)
    inside = times[(times >= start) & (times < stop)]
    if len(inside) < 2:
        return float(stop - start) if len(inside) else np.inf
    return float(np.ptp(inside) / (len(inside) - 1))


def _levelled(samples: np.ndarray, sfreq: float, lowpass_hz: float) -> np.ndarray:
    """Smoothed, less its running median. A high-pass would put troughs beside each blink."""
    if lowpass_hz < sfreq / 2:
        samples = signal.sosfiltfilt(signal.butter(4, lowpass_hz, fs=sfreq, output="sos"), samples)
    return samples - _running_median(samples, BASELINE_SECONDS * sfreq)


def _running_median(values: np.ndarray, length: float) -> np.ndarray:
    return ndimage.median_filter(values, (min(round(length), len(values)) - 1) | 1)


def _noise(smooth: np.ndarray, valid: np.ndarray, sfreq: float) -> np.ndarray:
    """A robust SD around each sample, since contact changes during a recording."""
    spread = _running_median(np.abs(smooth[valid]), NOISE_SECONDS * sfreq)
    return 1.4826 * np.interp(np.arange(len(smooth)), np.flatnonzero(valid), spread)


def _candidates(
    smooth: np.ndarray, sfreq: float, clear: np.ndarray, longest: float
) -> pd.DataFrame:
    found = _deflections(
        smooth, sfreq, FAINT * clear, 2 * RETURN_WITHIN_SECONDS, (WIDTH_SECONDS[0], longest)
    )
    found["clarity"] = found["size"] / clear[found["sample"]]
    return found[found["squareness"] <= MAX_SQUARENESS]


def _like_typical(candidates: pd.DataFrame) -> pd.DataFrame:
    clear = candidates[candidates["clarity"] >= 1]
    if len(clear) < MIN_CLEAR_BLINKS:
        return clear
    return candidates[candidates["size"] >= MIN_SHARE_OF_TYPICAL * clear["size"].median()]


def _paper_rule(samples: np.ndarray, sfreq: float, least: float, longest: float) -> pd.DataFrame:
    """A crest that rises and falls again within one window, at most one in a blink's duration.

    The window slides sample by sample, which covers the paper's look into the adjacent window.
    """
    level = _levelled(samples, sfreq, PAPER_LOWPASS_HZ)
    return _deflections(level, sfreq, least, PAPER_WINDOW_SECONDS, (0, longest), apart=longest)


def _deflections(
    level: np.ndarray,
    sfreq: float,
    threshold: float | np.ndarray,
    window: float,
    width: tuple[float, float],
    apart: float = 0,
) -> pd.DataFrame:
    peaks, shape = signal.find_peaks(
        level,
        height=threshold,
        prominence=threshold,
        distance=max(1, apart * sfreq),
        wlen=round(window * sfreq) | 1,
        width=np.multiply(width, sfreq),
    )
    bases = (shape["prominences"], shape["left_bases"], shape["right_bases"])
    top, foot, whole = (signal.peak_widths(level, peaks, down, bases) for down in (0.3, 0.7, 0.9))
    return pd.DataFrame(
        {
            "onset": whole[2] / sfreq,
            "duration": whole[0] / sfreq,
            "peak": peaks / sfreq,
            "sample": peaks,
            "size": np.minimum(shape["peak_heights"], shape["prominences"]),
            "squareness": top[0] / foot[0],
        }
    )


def _mostly_recorded(found: pd.DataFrame, valid: np.ndarray, sfreq: float) -> pd.DataFrame:
    """The line that bridges a gap can make a peak of the gap's edge."""
    edges = np.array([found["onset"], found["onset"] + found["duration"]]) * sfreq
    first, last = np.interp(edges, np.arange(len(valid)), np.cumsum(valid))
    return found[last - first > 0.5 * found["duration"] * sfreq]
