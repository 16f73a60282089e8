"""Short frames of sound: SVD denoising and mel cepstra. Rows are frames."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

HANKEL_COLUMNS = 12
MEL_BANDS = 24
MEL_RANGE_DB = 50.0  # below a frame's strongest band, denoising leaves only rounding noise
TINY = 1e-20


def framed(sound: np.ndarray, length: int, step: int) -> np.ndarray:
    """A view of frames centred on 0, one step, two steps and so on."""
    return sliding_window_view(np.pad(sound, (length // 2, (length - 1) // 2)), length)[::step]


def svd_denoise(frames: np.ndarray, singular_values: int) -> np.ndarray:
    """Keep the largest singular values of each frame's Hankel matrix; average its antidiagonals."""
    rows = frames.shape[1] - HANKEL_COLUMNS + 1
    transposed = np.ascontiguousarray(sliding_window_view(frames, rows, axis=1))
    # The right singular vectors are the eigenvectors of the small covariance matrix.
    basis = np.linalg.eigh(transposed @ transposed.transpose(0, 2, 1))[1][..., -singular_values:]
    columns = basis @ basis.transpose(0, 2, 1) @ transposed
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
