"""A circle through the edge of the iris or pupil.

The Timm-Barth centre is a whole pixel, too coarse for a velocity, and there is one even when the
eye is shut. The circle gives the centre to a fraction of a pixel, and shows whether an iris is there.
"""

from typing import NamedTuple

import cv2
import numpy as np

# The lids hide the top and the bottom of an iris, so no rays go there.
_FAN = np.radians(np.linspace(-50, 60, 20))
RAYS = np.column_stack([np.r_[np.cos(_FAN), -np.cos(_FAN)], np.r_[np.sin(_FAN), np.sin(_FAN)]])
# An edge's distance along a ray: a shift of the centre, the radius, and the two terms of an ellipse,
# which is how a disk looks from the side. Those two are held back where few rays see an edge.
_DESIGN = np.column_stack([RAYS, np.ones(len(RAYS)), RAYS**2 @ [1, -1], 2 * RAYS.prod(axis=1)])
_RIDGE = np.diag([1e-4, 1e-4, 1e-4, 0.5, 0.5])
RAY_STEP = 0.5  # pixels
ON_CIRCLE = 0.12  # of the radius


class Outline(NamedTuple):
    x: float
    y: float
    radius: float
    contrast: float  # grey levels a pixel, across the edge
    roundness: float  # the share of rays whose edge lies on the circle


def fit_outline(image: np.ndarray, centre: np.ndarray, radii: tuple[float, float]) -> Outline:
    """The dark disk around `centre` whose radius lies within `radii`."""
    image = cv2.GaussianBlur(image, (0, 0), 1.0)
    distances = np.arange(0.6 * radii[0], 1.4 * radii[1], RAY_STEP)
    slopes = _slopes(image, centre, distances)
    allowed = (distances >= radii[0]) & (distances <= radii[1])
    # Of two edges that are equally clear take the longer, which a glint disturbs less.
    clarity = np.sqrt(slopes.clip(0)).mean(axis=0) * distances**0.25
    radius = distances[allowed][clarity[allowed].argmax()]
    for reach in (0.35, 0.2):
        distances = np.arange((1 - reach) * radius - 1, (1 + reach) * radius + 1, RAY_STEP)
        edges, strength = _edges(_slopes(image, centre, distances), distances)
        shift, radius, misfit = _circle(edges, strength)
        centre, radius = centre + shift, float(np.clip(radius, *radii))
    on_circle = (np.abs(misfit) < ON_CIRCLE * radius) & (strength > 0)
    return Outline(centre[0], centre[1], radius, _middle(strength), on_circle.mean())


def _middle(values: np.ndarray) -> float:
    """The upper median: on so few values, many times as fast as `np.median`."""
    return float(np.sort(values)[len(values) // 2])


def _slopes(image: np.ndarray, centre: np.ndarray, distances: np.ndarray) -> np.ndarray:
    """Rays × distances: how fast the image brightens outwards."""
    x, y = (centre[:, None, None] + RAYS.T[:, :, None] * distances).astype(np.float32)
    profiles = cv2.remap(image, x, y, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)
    return cv2.Sobel(cv2.GaussianBlur(profiles, (5, 1), 0), cv2.CV_32F, 1, 0, ksize=1) / (
        2 * RAY_STEP
    )


def _edges(slopes: np.ndarray, distances: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each ray's steepest point, from a parabola through three samples, and the slope there."""
    best = slopes[:, 1:-1].argmax(axis=1) + 1
    before, peak, after = slopes[np.arange(len(slopes)), best + np.array([[-1], [0], [1]])]
    offset = (before - after) / (2 * np.minimum(before - 2 * peak + after, -1e-6))
    return distances[best] + RAY_STEP * offset.clip(-1, 1), peak.clip(0)


def _circle(edges: np.ndarray, strength: np.ndarray) -> tuple[np.ndarray, float, np.ndarray]:
    """The shift of the centre, the radius and each edge's misfit, with outliers weighted down."""
    weights = strength / (strength.mean() + 1e-6)
    typical = _middle(edges)
    misfit = excess = edges - typical
    for tolerance in (0.2, 0.08, 0.04):
        weighted = _DESIGN.T * weights / (1 + (misfit / (tolerance * typical)) ** 2) ** 2
        solution = np.linalg.solve(weighted @ _DESIGN + _RIDGE, weighted @ excess)
        misfit = excess - _DESIGN @ solution
    return solution[:2], typical + solution[2], misfit
