"""Feature-level fusion by canonical correlation analysis (CCA).

The weights are the eigenvectors of Eq. 10 and 11 in Abu Farha et al. (2022), and the output is
their Eq. 12. They are found from singular values, so no covariance matrix has to be inverted.
"""

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, TransformerMixin
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted, validate_data

from vigilance.models.scaling import centre_and_scale

_RANK_TOLERANCE = 1e-6  # of the largest singular value; rounding to float32 leaves less


class CCAFusion(ClassNamePrefixFeaturesOutMixin, TransformerMixin, BaseEstimator):
    """Turn two sets of features, side by side in one matrix, into their canonical variates.

    The first `n_first` columns are one set, and the rest are the other. The output has the first
    set's variates and then the second's, each by falling correlation. There are as many pairs as
    the lower of the two ranks, or `n_components` if that is lower still. A missing value counts as
    its column's mean in training.

    Fitting sets `correlations_`, `first_weights_`, `second_weights_` and `mean_`.
    """

    def __init__(self, n_first: int = 1, n_components: int | None = None) -> None:
        self.n_first = n_first
        self.n_components = n_components

    def fit(self, X: ArrayLike, y: object = None) -> "CCAFusion":
        x = validate_data(
            self,
            X,
            dtype=float,
            ensure_all_finite="allow-nan",
            ensure_min_samples=2,
            ensure_min_features=2,
        )
        if not 0 < self.n_first < x.shape[1]:
            raise ValueError(f"n_first must be from 1 to {x.shape[1] - 1}, but is {self.n_first}.")
        if self.n_components is not None and self.n_components < 1:
            raise ValueError(f"n_components must be None or above 0, but is {self.n_components}.")
        self.mean_, scale = centre_and_scale(x)
        scaled = (x - self.mean_) / scale
        scaled[np.isnan(scaled)] = 0
        first, second = scaled[:, : self.n_first], scaled[:, self.n_first :]
        white_first, white_second = _whitening(first), _whitening(second)
        left, correlations, right = np.linalg.svd(
            (first @ white_first).T @ (second @ white_second) / (len(x) - 1), full_matrices=False
        )
        kept = slice(self.n_components)
        on_first, on_second = white_first @ left[:, kept], white_second @ right.T[:, kept]
        # A pair's sign is arbitrary. Fixing it makes results agree between machines.
        signs = np.sign(on_second[np.abs(on_second).argmax(axis=0), range(on_second.shape[1])])
        self.first_weights_ = on_first * signs / scale[: self.n_first, None]
        self.second_weights_ = on_second * signs / scale[self.n_first :, None]
        self.correlations_ = np.minimum(correlations[kept], 1)
        self._n_features_out = 2 * len(self.correlations_)
        return self

    def transform(self, X: ArrayLike) -> np.ndarray:
        check_is_fitted(self, "correlations_")
        x = validate_data(self, X, dtype=float, ensure_all_finite="allow-nan", reset=False)
        return self.project(np.where(np.isnan(x), 0, x - self.mean_))

    def project(self, x: np.ndarray) -> np.ndarray:
        """Eq. 12 as printed, which does not centre."""
        first, second = x[..., : self.n_first], x[..., self.n_first :]
        return np.concatenate([first @ self.first_weights_, second @ self.second_weights_], -1)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        return tags


def _whitening(centred: np.ndarray) -> np.ndarray:
    """Weights that give uncorrelated columns of unit variance, as many as the data's rank."""
    _, values, directions = np.linalg.svd(centred, full_matrices=False)
    kept = values > _RANK_TOLERANCE * max(values[0], 1)
    return directions[kept].T / values[kept] * np.sqrt(len(centred) - 1)
