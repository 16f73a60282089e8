"""Power spectra of signals in microvolts. Time is the last axis."""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np
from scipy import fft, signal

POWER_FLOOR = 1e-12  # keeps a flat channel finite in dB
_EDGE_HZ = 1e-9  # a frequency on a band's edge must not fall either way by rounding
# The attention paper's 1024 points at 128 Hz. Shorter windows are padded to reach this spacing.
_COARSEST_STEP_HZ = 0.125
_taper = lru_cache(maxsize=8)(signal.get_window)


def decibels(power: np.ndarray) -> np.ndarray:
    return 10 * np.log10(np.maximum(power, POWER_FLOOR))


def periodogram(
    windows: np.ndarray, sfreq: float, taper: str, n_fft: int = 0, up_to: float = np.inf
) -> tuple[np.ndarray, np.ndarray]:
    """As scipy.signal.periodogram, which takes several times as long on many short windows."""
    n_fft = max(n_fft, windows.shape[-1])
    weights = _taper(taper, windows.shape[-1])
    tapered = windows - windows.mean(axis=-1, keepdims=True, dtype=float)
    tapered *= weights
    frequencies = fft.rfftfreq(n_fft, 1 / sfreq)
    frequencies = frequencies[frequencies <= up_to + _EDGE_HZ]
    spectrum = fft.rfft(tapered, n_fft)[..., : len(frequencies)]
    sides = np.where(2 * np.arange(len(frequencies)) % n_fft, 2, 1)  # 0 Hz and Nyquist have no twin
    return frequencies, (spectrum.real**2 + spectrum.imag**2) * sides / (sfreq * weights @ weights)


def band_power(windows: np.ndarray, sfreq: float, band: tuple[float, float]) -> np.ndarray:
    """The periodogram summed over a band, both ends included, in µV²."""
    frequencies, density = periodogram(windows, sfreq, "boxcar", up_to=band[1])
    inside = frequencies >= band[0] - _EDGE_HZ
    return density[..., inside].sum(axis=-1) * sfreq / windows.shape[-1]


def bin_edges(bin_width: float, max_frequency: float) -> np.ndarray:
    return bin_width * np.arange(int(max_frequency / bin_width + _EDGE_HZ) + 1)


def binned_density(windows: np.ndarray, sfreq: float, edges: np.ndarray) -> np.ndarray:
    """The Blackman periodogram averaged over each bin (low, high], in µV²/Hz."""
    n_fft = int(np.ceil(sfreq / _COARSEST_STEP_HZ))
    frequencies, density = periodogram(windows, sfreq, "blackman", n_fft, up_to=edges[-1])
    bounds = np.searchsorted(frequencies, edges + _EDGE_HZ)
    return np.add.reduceat(density[..., : bounds[-1]], bounds[:-1], axis=-1) / np.diff(bounds)


def mean_density(
    data: np.ndarray,
    sfreq: float,
    valid: np.ndarray,
    seconds: float = 2.0,
    up_to: float = np.inf,
    cuts: Iterable[int] = (),
) -> tuple[np.ndarray, np.ndarray]:
    """Frequencies, and each channel's mean density over the pieces that are wholly `valid`.

    No piece spans one of the `cuts`, each of which is the first sample after a break.
    """
    length = round(seconds * sfreq)
    count = len(valid) // length
    usable = np.asarray(valid[: count * length].reshape(count, length).all(axis=1))
    usable[[cut // length for cut in cuts if cut % length and cut < count * length]] = False
    frequencies = np.fft.rfftfreq(length, 1 / sfreq)
    frequencies = frequencies[frequencies <= up_to + _EDGE_HZ]
    density = np.full((len(data), len(frequencies)), np.nan)
    if usable.any():
        for row, channel in enumerate(data):
            pieces = channel[: count * length].reshape(count, length)
            pieces = pieces if usable.all() else pieces[usable]
            density[row] = periodogram(pieces, sfreq, "hann", up_to=up_to)[1].mean(axis=0)
    return frequencies, density
