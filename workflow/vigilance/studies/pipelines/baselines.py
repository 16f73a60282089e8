"""The two baselines that a new method should beat."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from pyriemann.estimation import Covariances
from pyriemann.tangentspace import TangentSpace
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils import Tags, gen_batches

from vigilance.errors import InputError
from vigilance.features.covariances import POWER_FLOOR, band_covariances
from vigilance.models.quick_logistic import QuickLogistic

BANDS = ((1, 4), (4, 8), (8, 13), (13, 30))
_WINDOWS_AT_ONCE = 64


class BandPower(TransformerMixin, BaseEstimator):
    """Turn windows into the natural logarithm of each channel's power in each band.

    It takes window × channel × time, and gives window × (band, channel). It learns nothing.

    Parameters
    ----------
    sfreq : float
        The sampling rate in Hz, such as ``windows.sfreq``.
    bands : sequence of (float, float)
        Lower and upper edges in Hz, the upper excluded. By default delta, theta, alpha and beta.
    segment : float
        Seconds in each segment of Welch's method.
    """

    def __init__(
        self, sfreq: float, bands: Sequence[Sequence[float]] = BANDS, segment: float = 2.0
    ) -> None:
        self.sfreq = sfreq
        self.bands = bands
        self.segment = segment

    def fit(self, X: ArrayLike, y: object = None) -> "BandPower":
        """Do nothing, and return the transformer."""
        return self

    def transform(self, X: ArrayLike) -> np.ndarray:
        """Return a row of log powers for each window of `X`."""
        x = np.asarray(X)
        if x.ndim != 3:
            raise InputError(f"BandPower takes window × channel × time, but got shape {x.shape}.")
        if not self.sfreq or max(low for low, _ in self.bands) >= self.sfreq / 2:
            raise InputError(f"BandPower: at sfreq={self.sfreq}, some of its bands hold nothing.")
        # Each channel goes as a signal of its own, so that no pairs are computed.
        batches = (x[rows, :, None] for rows in gen_batches(len(x), _WINDOWS_AT_ONCE))
        power = [band_covariances(own, self.sfreq, self.bands, self.segment) for own in batches]
        return np.log(np.concatenate(power).swapaxes(1, 2).reshape(len(x), -1) + POWER_FLOOR)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.requires_fit = False
        return tags


def band_power(sfreq: float) -> Pipeline:
    """Make the first baseline: log band power, standardised, with logistic regression.

    Parameters
    ----------
    sfreq : float
        The sampling rate in Hz.

    Returns
    -------
    sklearn.pipeline.Pipeline
        A classifier of window × channel × time.
    """
    bands = [band for band in BANDS if band[0] < sfreq / 2]
    return make_pipeline(BandPower(sfreq, bands), StandardScaler(), QuickLogistic())


def tangent_space() -> Pipeline:
    """Make the second baseline: covariances in the tangent space, with logistic regression.

    Returns
    -------
    sklearn.pipeline.Pipeline
        A classifier of window × channel × time.
    """
    metric = {"mean": "logeuclid", "map": "riemann"}  # this mean has a closed form
    return make_pipeline(Covariances("oas"), TangentSpace(metric), QuickLogistic())
