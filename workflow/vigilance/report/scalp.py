"""Many small scalp maps at once. For a single large one, mne.viz.plot_topomap does more."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import RBFInterpolator

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PIXELS = 48
_HEAD_CENTRE_M = (0.0, 0.015, 0.04)  # in MNE's head frame, which lies through the ears


def scalp_images(positions: np.ndarray, maps: ArrayLike) -> np.ndarray:
    """Map × y × x, seen from above with the nose up; NaN outside the head."""
    x, y, z = (positions - _HEAD_CENTRE_M).T
    from_top, azimuth = np.arctan2(np.hypot(x, y), z), np.arctan2(y, x)
    flat = (from_top / max(from_top.max(), np.pi / 2) * [np.cos(azimuth), np.sin(azimuth)]).T
    grid = np.stack(np.meshgrid(*[np.linspace(-1, 1, _PIXELS)] * 2), axis=-1).reshape(-1, 2)
    values = RBFInterpolator(flat, np.transpose(maps), kernel="linear", smoothing=1e-6)(grid)
    values[np.hypot(*grid.T) > 1.01] = np.nan
    return values.T.reshape(-1, _PIXELS, _PIXELS)


def draw_head(ax: "Axes", image: np.ndarray, x: float, y: float) -> None:
    """A head of radius 1 around (x, y), for values from -1 to 1."""
    extent = (x - 1, x + 1, y - 1, y + 1)
    ax.imshow(image, "RdBu_r", vmin=-1, vmax=1, origin="lower", extent=extent, interpolation="none")
    angles = np.linspace(0, 2 * np.pi, 49)
    radius = np.where(np.arange(49) == 12, 1.14, 1)  # the nose
    ax.plot(x + radius * np.cos(angles), y + radius * np.sin(angles), color="black", linewidth=0.9)
