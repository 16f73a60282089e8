"""A circle through the edge of the iris or pupil.

The Timm-Barth centre is a whole pixel, too coarse for a velocity, and there is one even when the
eye is shut. The circle gives the centre to a fraction of a pixel and shows if an iris is there.
"""

from typing import NamedTuple

import cv2
import numpy as np

# The lids hide the top and the bottom of an iris, so no rays go there.
_FAN = np.radians(np.linspace(-50, 60, 20))
RAYS = np.column_stack([np.r_[np.cos(_FAN), -np.cos(_FAN)], np.r_[np.sin(_FAN), np.sin(_FAN)]])
# An edge's distance along a ray: a shift of the centre, the radius, and two terms for an ellipse,
# which is how a disk looks from the side. Those two are held back where few rays see an edge.
_DESIGN = np.column_stack([RAYS, np.ones(len(RAYS)), RAYS**2 @ [1, -1], 2 * RAYS.prod(axis=1)])
_RIDGE = np.diag([1e-4, 1e-4, 1e-4, 1, 1])
RAY_STEP = 0.5  # pixels
MAX_PASSES = 4
# Shares of the radius.
REACH = 0.35
SETTLED = 0.05
ON_CIRCLE = 0.12


class Outline(NamedTuple):
    x: float
    y: float
    radius: float
    contrast: float  # grey levels a pixel, across the edge
    inside: float  # the grey level well within the edge
    roundness: float  # the share of rays whose edge lies on the circle


def fit_outline(image: np.ndarray, centre: np.ndarray, radii: tuple[float, float]) -> Outline:
    """The dark disk around `centre` whose radius lies within `radii`."""
    image = cv2.GaussianBlur(image, (0, 0), 1.0)
    distances = np.arange(0.6 * radii[0], 1.4 * radii[1], RAY_STEP)
    slopes = _slopes(image, centre, distances)
    allowed = (distances >= radii[0]) & (distances <= radii[1])
    clarity = np.sqrt(slopes.clip(0)).mean(axis=0)
    radius = distances[allowed][clarity[allowed].argmax()]
    for _ in range(MAX_PASSES):
        distances = np.arange((1 - REACH) * radius - 1, (1 + REACH) * radius + 1, RAY_STEP)
        edges, strength = _edges(_slopes(image, centre, distances), distances)
        shift, radius, misfit = _circle(edges, strength)
        centre, radius = centre + shift, min(max(radius, radii[0]), radii[1])
        if np.hypot(*shift) < SETTLED * radius:
            break
    on_circle = (np.abs(misfit) < ON_CIRCLE * radius) & (strength > 0)
    inside = _middle(_profiles(image, centre, radius * np.array([0.3, 0.6])).ravel())
    return Outline(centre[0], centre[1], radius, _middle(strength), inside, on_circle.mean())


def _middle(values: np.ndarray) -> float:
    """The upper median: on so few values, many times as fast as `np.median`."""
    return float(np.sort(values)[len(values) // 2])


def _profiles(image: np.ndarray, centre: np.ndarray, distances: np.ndarray) -> np.ndarray:
    """The image at rays × distances."""
    x, y = (centre[:, None, None] + RAYS.T[:, :, None] * distances).astype(np.float32)
    return cv2.remap(image, x, y, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)


def _slopes(image: np.ndarray, centre: np.ndarray, distances: np.ndarray) -> np.ndarray:
    """How fast the image brightens outwards along each ray."""
    profiles = cv2.GaussianBlur(_profiles(image, centre, distances), (5, 1), 0)
    return cv2.Sobel(profiles, cv2.CV_32F, 1, 0, ksize=1, scale=0.5 / RAY_STEP)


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
        solution = cv2.solve(weighted @ _DESIGN + _RIDGE, weighted @ excess)[1].ravel()
        misfit = excess - _DESIGN @ solution
    return solution[:2], typical + solution[2], misfit
