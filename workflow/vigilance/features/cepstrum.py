"""Short frames of sound: SVD denoising, mel cepstra and periodicity. Rows are frames."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

HANKEL_COLUMNS = 16
MEL_BANDS = 24
MEL_RANGE_DB = 50.0  # below a frame's strongest band, denoising leaves only rounding noise
PITCH_HZ = (60.0, 500.0)
TINY = 1e-20


def svd_denoise(frames: np.ndarray, singular_values: int) -> np.ndarray:
    """Keep the largest singular values of each frame's Hankel matrix; average its antidiagonals."""
    hankel = np.ascontiguousarray(sliding_window_view(frames, HANKEL_COLUMNS, axis=1))
    transposed = hankel.transpose(0, 2, 1)
    # The right singular vectors are the eigenvectors of the small covariance matrix.
    basis = np.linalg.eigh(transposed @ hankel)[1][..., -singular_values:]
    columns = basis @ basis.transpose(0, 2, 1) @ transposed
    rows = hankel.shape[1]
    total = np.zeros_like(frames)
    for lag in range(HANKEL_COLUMNS):
        total[:, lag : lag + rows] += columns[:, lag]
    return total / np.convolve(np.ones(rows), np.ones(HANKEL_COLUMNS)).astype(frames.dtype)


def mfcc(frames: np.ndarray, sfreq: float, count: int) -> np.ndarray:
    """Hamming window, power spectrum, triangular mel bands, logarithm, DCT."""
    size = 2 ** int(np.ceil(np.log2(frames.shape[1])))
    power = np.abs(fft.rfft(frames * np.hamming(frames.shape[1]).astype(frames.dtype), size)) ** 2
    bands = power @ _mel_bands(fft.rfftfreq(size, 1 / sfreq)).T
    floor = bands.max(axis=1, keepdims=True) * 10 ** (-MEL_RANGE_DB / 10) + TINY
    return fft.dct(np.log(bands + floor), norm="ortho")[:, :count]


def _mel_bands(freqs: np.ndarray) -> np.ndarray:
    mels = np.linspace(0, 2595 * np.log10(1 + freqs[-1] / 700), MEL_BANDS + 2)
    edges = 700 * (10 ** (mels / 2595) - 1)
    return np.array([np.interp(freqs, edges[i : i + 3], [0, 1, 0]) for i in range(MEL_BANDS)])


def periodicity(frames: np.ndarray, sfreq: float) -> np.ndarray:
    """The best correlation of a frame with itself one pitch period later, from 0 to 1."""
    frames = frames.astype(float)
    length = frames.shape[1]
    lags = np.arange(int(sfreq / PITCH_HZ[1]), min(int(sfreq / PITCH_HZ[0]), length // 2) + 1)
    size = fft.next_fast_len(length + int(lags[-1]), real=True)
    products = fft.irfft(np.abs(fft.rfft(frames, size)) ** 2, size)[:, lags]
    energy = np.cumsum(frames**2, axis=1)
    head, tail = energy[:, length - 1 - lags], energy[:, -1:] - energy[:, lags - 1]
    correlation = products / (np.sqrt(head * tail) + 1e-6 * energy[:, -1:] + TINY)
    return np.clip(correlation.max(axis=1), 0, 1)
