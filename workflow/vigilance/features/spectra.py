"""Power spectra of signals in microvolts. Time is the last axis."""

import numpy as np
from scipy import signal

POWER_FLOOR = 1e-12  # keeps a flat channel finite in dB
_EDGE_HZ = 1e-9  # a frequency on a band's edge must not fall either way by rounding
# The attention paper's 1024 points at 128 Hz. Shorter windows are padded to reach this spacing.
_COARSEST_STEP_HZ = 0.125


def decibels(power: np.ndarray) -> np.ndarray:
    return 10 * np.log10(np.maximum(power, POWER_FLOOR))


def band_power(windows: np.ndarray, sfreq: float, band: tuple[float, float]) -> np.ndarray:
    """The periodogram summed over a band, both ends included, in µV²."""
    frequencies, density = signal.periodogram(np.asarray(windows, float), sfreq)
    inside = (frequencies >= band[0] - _EDGE_HZ) & (frequencies <= band[1] + _EDGE_HZ)
    return density[..., inside].sum(axis=-1) * sfreq / windows.shape[-1]


def bin_edges(bin_width: float, max_frequency: float) -> np.ndarray:
    return bin_width * np.arange(int(max_frequency / bin_width + _EDGE_HZ) + 1)


def binned_density(windows: np.ndarray, sfreq: float, edges: np.ndarray) -> np.ndarray:
    """The Blackman periodogram averaged over each bin (low, high], in µV²/Hz."""
    n_fft = max(windows.shape[-1], int(np.ceil(sfreq / _COARSEST_STEP_HZ)))
    frequencies, density = signal.periodogram(np.asarray(windows, float), sfreq, "blackman", n_fft)
    bounds = np.searchsorted(frequencies, edges + _EDGE_HZ)
    return np.add.reduceat(density[..., : bounds[-1]], bounds[:-1], axis=-1) / np.diff(bounds)


def mean_density(
    data: np.ndarray, sfreq: float, valid: np.ndarray, seconds: float = 2.0
) -> tuple[np.ndarray, np.ndarray]:
    """Frequencies, and each channel's mean density over the pieces that are wholly `valid`."""
    length = round(seconds * sfreq)
    count = len(valid) // length
    usable = valid[: count * length].reshape(count, length).all(axis=1)
    frequencies = np.fft.rfftfreq(length, 1 / sfreq)
    density = np.full((len(data), len(frequencies)), np.nan)
    if usable.any():
        for row, channel in enumerate(data):
            pieces = channel[: count * length].reshape(count, length)[usable]
            density[row] = signal.periodogram(pieces, sfreq, "hann")[1].mean(axis=0)
    return frequencies, density
