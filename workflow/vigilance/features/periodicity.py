"""How well a sound repeats at the speaker's own pitch."""

import numpy as np

from vigilance.features.cepstrum import TINY, framed

PITCH_HZ = (55.0, 500.0)
WINDOW_SECONDS = 0.01
# In the speaker's usual periods. Noise repeats by chance less often among few lags, and a higher
# pitch still shows, at a multiple of its period.
OWN_PERIODS = (0.6, 1.7)
PITCH_FRAMES = 500
DECIMATION = 2


def periodicity(voice: np.ndarray, sfreq: float, step: int, loud: np.ndarray) -> np.ndarray:
    """For each frame, the best correlation of two windows a period apart, at most 1.

    `voice` is low-passed sound, and `loud` marks the frames in which to look for the usual pitch.
    """
    sfreq /= DECIMATION
    window = round(WINDOW_SECONDS * sfreq)
    lags = np.arange(int(sfreq / PITCH_HZ[1]), int(sfreq / PITCH_HZ[0]) + 1)
    frames = framed(voice, DECIMATION * (2 * window + lags[-1]), step)[:, ::DECIMATION]
    chosen = np.flatnonzero(loud)
    period = _usual_period(frames[chosen[:: len(chosen) // PITCH_FRAMES + 1]], lags, 2 * window)
    if period:
        lags = lags[(lags > OWN_PERIODS[0] * period) & (lags < OWN_PERIODS[1] * period)]
    best = np.zeros(len(frames))
    for lag in lags.tolist():
        best = np.maximum(best, _correlation(frames, lag, window))
    return best


def _usual_period(frames: np.ndarray, lags: np.ndarray, window: int) -> float | None:
    correlations = np.column_stack([_correlation(frames, lag, window) for lag in lags])
    clear = correlations[correlations.max(axis=1) > 0.9]
    if not len(clear):
        return None
    # Multiples of the period correlate as well, so take the first lag that is nearly the best.
    first = (clear > 0.95 * clear.max(axis=1, keepdims=True)).argmax(axis=1)
    return float(np.median(lags[first]))


def _correlation(frames: np.ndarray, lag: int, window: int) -> np.ndarray:
    start = (frames.shape[1] - window - lag) // 2
    early, late = frames[:, start : start + window], frames[:, start + lag : start + lag + window]
    both, first, second = (
        np.einsum("ij,ij->i", *pair).astype(float)
        for pair in ((early, late), (early, early), (late, late))
    )
    return both / (np.sqrt(first * second) + TINY)
