"""The two corners of an eye in a still patch, the left one first."""

import cv2
import numpy as np
from scipy import ndimage

from vigilance.features.iris_outline import Outline

MIN_WIDTH_RADII = 3.5  # an eye is about 5 iris radii wide; anything much narrower is the iris
# In distances between the eyes.
USUAL_WIDTH = 0.46
WIDTH_SD = 0.03
GAZE_SD = 0.05
LID_MARGIN = 0.05


def corners_in_close_up(patch: np.ndarray, iris: Outline) -> np.ndarray | None:
    """The ends of the area that the lids' edges enclose; None if it runs out of the patch."""
    slope = np.hypot(*np.gradient(cv2.GaussianBlur(patch.astype(np.float32), (0, 0), 1.0)))
    row, column = np.clip([round(iris.y), round(iris.x)], 0, np.array(patch.shape) - 1)
    for share in (0.15, 0.25, 0.35):  # skin with more texture needs a higher threshold
        edges = np.pad(slope > share * np.percentile(slope, 99), 4, "edge")
        enclosed = ndimage.binary_fill_holes(ndimage.binary_closing(edges, iterations=2))
        # The opening strips lashes and creases, which are thin.
        areas = ndimage.label(ndimage.binary_opening(enclosed, iterations=2)[4:-4, 4:-4])[0]
        y, x = np.nonzero(areas == areas[row, column])
        if areas[row, column] and x.min() > 0 and x.max() < patch.shape[1] - 1:
            corners = np.array([[end, y[x == end].mean()] for end in (x.min(), x.max())])
            wide = np.ptp(x) > max(MIN_WIDTH_RADII * iris.radius, 1.3 * np.ptp(y))
            return corners if wide else None
    return None


def corners_on_face(patch: np.ndarray, iris: Outline, eye_distance: float) -> np.ndarray:
    """The pair of points, about an eye's width apart, at which the lids' dark line best ends.

    The eye is too few pixels wide here, and too shaded, for its edges to enclose an area.
    """
    margin = round(LID_MARGIN * eye_distance)
    smooth = cv2.GaussianBlur(patch.astype(np.float32), (0, 0), margin / 4)
    line = ndimage.black_tophat(smooth, size=(2 * margin + 1, 1))
    line = ndimage.uniform_filter1d(line, margin, axis=1)
    beyond = ndimage.maximum_filter1d(line, margin, axis=0)
    y = np.arange(len(patch))[:, None]
    near_iris = np.exp(-0.5 * ((y - iris.y - margin / 2) / margin) ** 2)
    scores, heights = [], []
    for side in (-1, 1):
        ends = np.roll(line, side * margin // 2, 1) - np.roll(beyond, -side * margin // 2, 1)
        ends = (ends.clip(0) + 0.1) * near_iris
        scores.append(ends.max(axis=0))
        heights.append(ends.argmax(axis=0).tolist())
    left, right = np.ogrid[: patch.shape[1], : patch.shape[1]]
    width = ((right - left) / eye_distance - USUAL_WIDTH) / WIDTH_SD
    gaze = ((right + left) / 2 - iris.x) / eye_distance / GAZE_SD
    pairs = np.outer(*scores) * np.exp(-0.5 * (width**2 + gaze**2))
    first, last = divmod(int(pairs.argmax()), len(pairs))
    return np.array([[first, heights[0][first]], [last, heights[1][last]]], float)
