"""Peaks of an event-related potential, each with what is needed to doubt it."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import nan

import numpy as np
from scipy import special

SIGNS = {"positive": 1, "negative": -1}
RESAMPLES = 1000
NOISE_LEVEL = 0.95
_ROUNDING_SECONDS = 1e-9


@dataclass(frozen=True)
class Peak:
    """Amplitudes are in the trials' unit, and latencies in that of their times."""

    trials: int
    amplitude: float = nan
    amplitude_se: float = nan
    latency: float = nan
    latency_se: float = nan
    noise: float = nan  # noise alone gives a larger peak in this window one time in twenty
    on_edge: bool = False  # the average still rises where the window ends, so it is no true peak
    within_noise: bool = False


def average(
    trials: np.ndarray, subtracted: np.ndarray | None = None
) -> tuple[np.ndarray, np.ndarray]:
    """The mean of trials × times, less that of `subtracted`, and its standard error."""
    groups = [trials] if subtracted is None else [trials, subtracted]
    mean = trials.mean(axis=0) - (0 if subtracted is None else subtracted.mean(axis=0))
    return mean, np.sqrt(sum(group.var(axis=0, ddof=1) / len(group) for group in groups))


def find_peak(
    trials: np.ndarray,
    times: np.ndarray,
    window: Sequence[float],
    polarity: str,
    rng: np.random.Generator,
    subtracted: np.ndarray | None = None,
) -> Peak:
    """The most positive or negative sample of the average within `window`, both ends included.

    `trials` is trials × times. With `subtracted`, such as the non-targets, the peak is that of the
    difference of the two averages. Fewer than two trials give a peak without numbers.
    """
    inside = (times >= window[0] - _ROUNDING_SECONDS) & (times <= window[1] + _ROUNDING_SECONDS)
    if not inside.any():
        raise ValueError(f"No sample lies between {window[0]:g} and {window[1]:g}.")
    groups = [np.asarray(g[:, inside], float) for g in (trials, subtracted) if g is not None]
    fewest = min(map(len, groups))
    if fewest < 2:
        return Peak(len(trials))
    sign, times = SIGNS[polarity], times[inside]
    mean, error = average(*groups)
    index = int(np.argmax(sign * mean))

    # The largest of many noisy samples often exceeds two standard errors, so the peak is compared
    # with the largest that resampled noise reaches in the same window.
    noise = _resampled_noise(groups[0], rng) - sum(_resampled_noise(g, rng) for g in groups[1:])
    ceiling = np.quantile((sign * noise).max(axis=1), NOISE_LEVEL) * _few_trials_factor(fewest)
    return Peak(
        trials=len(trials),
        amplitude=float(mean[index]),
        amplitude_se=float(error[index]),
        latency=float(times[index]),
        latency_se=float(times[np.argmax(sign * (mean + noise), axis=1)].std(ddof=1)),
        noise=float(ceiling),
        on_edge=index in (0, len(times) - 1),
        within_noise=bool(sign * mean[index] <= ceiling),
    )


def _resampled_noise(trials: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Bootstrap averages less the real one: what chance alone adds to an average."""
    n = len(trials)
    weights = rng.multinomial(n, np.full(n, 1 / n), RESAMPLES) / n
    return weights @ (trials - trials.mean(axis=0)) * np.sqrt(n / (n - 1))


def _few_trials_factor(n: int) -> float:
    """Student's widening, since the noise is itself estimated from these trials."""
    return float(special.stdtrit(n - 1, NOISE_LEVEL) / special.ndtri(NOISE_LEVEL))
