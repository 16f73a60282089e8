"""Relative band energy of EEG from a discrete wavelet transform."""

import numpy as np
import pywt

# At this rate the octaves of the transform come close to the classical bands.
SFREQ = 256.0
# In the order of pywt.wavedec: 0-4, 4-8, 8-16, 16-32, 32-64 and 64-128 Hz.
BANDS = ("delta", "theta", "alpha", "beta", "gamma", "high")
LEVELS = len(BANDS) - 1
_MAD_TO_SD = 1.4826


def remove_artefacts(signal: np.ndarray, threshold: float, wavelet: str = "db4") -> np.ndarray:
    """Zero the coefficients beyond `threshold` robust SDs of their level. Time is the last axis.

    The alpha level is spared: its bursts stand out as an artefact does, and are what is measured.
    """
    levels = pywt.wavedec(signal, wavelet, level=LEVELS)
    for band, coefficients in zip(BANDS, levels, strict=True):
        if band != "alpha":
            size = np.abs(coefficients)
            limit = threshold * _MAD_TO_SD * np.median(size, axis=-1, keepdims=True)
            coefficients[size > limit] = 0
    return pywt.waverec(levels, wavelet)[..., : signal.shape[-1]]


def relative_energy(windows: np.ndarray, wavelet: str = "db4") -> np.ndarray:
    """Each band's share of the energy under a Hanning window; NaN for a flat window.

    The last axis is time at SFREQ going in, and BANDS coming out. Being shares, they do not
    depend on the signal's scale, so centring is all the normalisation that it needs.
    """
    tapered = (windows - windows.mean(axis=-1, keepdims=True)) * np.hanning(windows.shape[-1])
    # Only this mode keeps the transform orthogonal, so that the energies sum to the signal's.
    levels = pywt.wavedec(tapered, wavelet, mode="periodization", level=LEVELS)
    energy = np.stack([np.sum(level**2, axis=-1) for level in levels], axis=-1)
    varies = np.ptp(windows, axis=-1, keepdims=True) > 0
    total = energy.sum(axis=-1, keepdims=True)
    return np.divide(energy, total, out=np.full_like(energy, np.nan), where=varies & (total > 0))
