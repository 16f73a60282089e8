"""Whether a short piece of one channel can be EEG, by the limits of the workflow's QC."""

import numpy as np

from vigilance.io.devices.checks import PLAUSIBLE_VOLTS, RAILED_SHARE
from vigilance.io.gaps import runs
from vigilance.preprocessing.gaps import FROZEN_SECONDS
from vigilance.project import Settings

GOOD, LOST, FLAT, RAILED, HUGE, MARKED = "good", "lost", "flat", "railed", "too large", "marked bad"


def amplitudes(signal: np.ndarray, sfreq: float) -> np.ndarray:
    """Channel × second: the SD within each whole second, counted back from the end."""
    length = min(round(sfreq), signal.shape[1])
    return signal[:, signal.shape[1] % length :].reshape(len(signal), -1, length).std(axis=2)


def conditions(signal: np.ndarray, sfreq: float, limits: Settings) -> list[str]:
    """One for each row of channel × time in µV. `limits` is `preprocess.bad_channels`."""
    rows = zip(signal, amplitudes(signal, sfreq), strict=True)
    return [_condition(channel, spreads, sfreq, limits) for channel, spreads in rows]


def _condition(channel: np.ndarray, spreads: np.ndarray, sfreq: float, limits: Settings) -> str:
    low, high = channel.min(), channel.max()
    if np.isnan(low):
        return LOST
    if spreads.max() <= limits["flat_uv"]:
        return FLAT
    repeated, extreme = channel[1:] == channel[:-1], (channel == low) | (channel == high)
    # A clean sine also meets its extremes often, but it does not stay there.
    share = extreme.mean()
    if share > RAILED_SHARE or (
        share > limits["railed_share"] and (extreme[2:] & repeated[1:] & repeated[:-1]).any()
    ):
        return RAILED
    if spreads.min() <= limits["flat_uv"] or _stands_still(repeated, FROZEN_SECONDS * sfreq):
        return FLAT
    if high - low > 2 * limits["spike_uv"] or np.median(spreads) > PLAUSIBLE_VOLTS[1] * 1e6:
        return HUGE
    return GOOD


def _stands_still(repeated: np.ndarray, samples: float) -> bool:
    return repeated.sum() >= samples and any(b - a >= samples for a, b in runs(repeated))
