"""Relative band energy of EEG from a discrete wavelet transform."""

import numpy as np
import pywt
from scipy import ndimage

# At this rate the octaves of the transform come close to the classical bands.
SFREQ = 256.0
# In the order of pywt.wavedec: 0-4, 4-8, 8-16, 16-32, 32-64 and 64-128 Hz.
BANDS = ("delta", "theta", "alpha", "beta", "gamma", "high")
LEVELS = len(BANDS) - 1
_MAD_TO_SD = 1.4826
# Energy gained by the beta level over that gained by the alpha level. Broadband muscle activity
# gives 1 or more; a rhythm of up to 13 Hz, which only leaks into that level, about 0.3 at most.
MUSCLE_BETA_SHARE = 0.5
MUSCLE_SECONDS = 1.0


def remove_artefacts(signal: np.ndarray, threshold: float, wavelet: str = "db4") -> np.ndarray:
    """Zero the coefficients beyond `threshold` robust SDs of their level. Time is the last axis.

    Bursts of alpha stand out as an artefact does, and are what is measured. So the alpha level,
    and the beta level into which they leak, are cleaned only during muscle activity. Sparing alpha
    throughout would leave the muscle in that level alone, and so raise its share.
    """
    levels = dict(zip(BANDS, pywt.wavedec(signal, wavelet, level=LEVELS), strict=True))
    muscle = _during_muscle(levels["alpha"], levels["beta"])
    for band, coefficients in levels.items():
        size = np.abs(coefficients)
        outlying = size > threshold * _MAD_TO_SD * np.median(size, axis=-1, keepdims=True)
        if band in ("alpha", "beta"):
            outlying &= _at_times_of(coefficients, muscle)
        coefficients[outlying] = 0
    return pywt.waverec(list(levels.values()), wavelet)[..., : signal.shape[-1]]


def _during_muscle(alpha: np.ndarray, beta: np.ndarray) -> np.ndarray:
    """For each alpha coefficient, whether the beta level gains more than alpha would leak."""
    beta_gain = _at_times_of(alpha, _energy_gain(beta, "beta"))
    return beta_gain > MUSCLE_BETA_SHARE * _energy_gain(alpha, "alpha").clip(min=0)


def _at_times_of(level: np.ndarray, values: np.ndarray) -> np.ndarray:
    return values[..., np.linspace(0, values.shape[-1] - 1, level.shape[-1]).round().astype(int)]


def _energy_gain(coefficients: np.ndarray, band: str) -> np.ndarray:
    """The energy within MUSCLE_SECONDS around each coefficient, less what is usual for it."""
    count = round(MUSCLE_SECONDS * SFREQ / 2 ** (len(BANDS) - BANDS.index(band)))
    energy = count * ndimage.uniform_filter1d(coefficients**2, count, axis=-1)
    return energy - np.median(energy, axis=-1, keepdims=True)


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
