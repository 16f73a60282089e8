"""Covariances between channels in frequency bands, and how they differ from a reference.

Each window is handled alone, with no filter and no memory, so a live stream gives the same values.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from pyriemann.geometry.mean import mean_logeuclid
from pyriemann.geometry.tangentspace import tangent_space
from scipy import fft

POWER_FLOOR = 1e-6  # µV²; keeps a flat channel finite
MAX_LOG_RATIO = 5.0  # a power 150 times the reference's is a loose electrode, and says no more
_EDGE_HZ = 1e-9


def band_covariances(
    windows: np.ndarray, sfreq: float, bands: Sequence[Sequence[float]], segment: float
) -> np.ndarray:
    """From … × channel × time in µV to … × band × channel × channel in µV².

    This is the real part of Welch's cross-spectrum, over half-overlapping Hann segments of
    `segment` seconds, summed over each band [low, high).
    """
    length = min(round(segment * sfreq), windows.shape[-1])
    pieces = sliding_window_view(windows, length, axis=-1)[..., :: max(length // 2, 1), :]
    taper = np.hanning(length + 1)[:-1]
    spectra = fft.rfft((pieces - pieces.mean(axis=-1, keepdims=True, dtype=float)) * taper)
    frequencies = fft.rfftfreq(length, 1 / sfreq) + _EDGE_HZ
    matrices = []
    for low, high in bands:
        inside = spectra[..., (frequencies >= low) & (frequencies < high)]
        inside = inside.reshape(*inside.shape[:-2], inside.shape[-2] * inside.shape[-1])
        matrices.append((inside @ inside.conj().swapaxes(-1, -2)).real)
    return np.stack(matrices, axis=-3) * 2 / (length * (taper @ taper) * pieces.shape[-2])


@dataclass(frozen=True)
class Reference:
    """What is usual for a person on a day. Covariances are window × band × channel × channel."""

    log_power: np.ndarray  # band × channel
    covariance: np.ndarray  # band × channel × channel
    shrinkage: float

    @classmethod
    def of(cls, covariances: np.ndarray, shrinkage: float) -> "Reference":
        by_band = _shrunk(covariances, shrinkage).swapaxes(0, 1)
        means = np.array([mean_logeuclid(band) for band in by_band])
        return cls(_log_power(covariances).mean(axis=0), means, shrinkage)

    def deviations(self, covariances: np.ndarray) -> np.ndarray:
        """A row for each window: log power ratios, then tangent vectors at the reference."""
        ratios = np.clip(_log_power(covariances) - self.log_power, -MAX_LOG_RATIO, MAX_LOG_RATIO)
        by_band = _shrunk(covariances, self.shrinkage).swapaxes(0, 1)
        tangents = map(tangent_space, by_band, self.covariance)
        return np.hstack([ratios.reshape(len(ratios), -1), *tangents])


def feature_kinds(bands: int, channels: int) -> np.ndarray:
    """For each column of `Reference.deviations`, which of the two kinds it is."""
    counts = [bands * channels, bands * channels * (channels + 1) // 2]
    return np.repeat(["power", "covariance"], counts)


def _log_power(covariances: np.ndarray) -> np.ndarray:
    return np.log(np.diagonal(covariances, axis1=-2, axis2=-1).astype(float) + POWER_FLOOR)


def _shrunk(covariances: np.ndarray, shrinkage: float) -> np.ndarray:
    """Drawn towards a sphere of the same power, so that a lost rank has a logarithm."""
    matrices, channels = covariances.astype(float), covariances.shape[-1]
    power = np.trace(matrices, axis1=-2, axis2=-1)[..., None, None] / channels
    return (1 - shrinkage) * matrices + (shrinkage * power + POWER_FLOOR) * np.eye(channels)
