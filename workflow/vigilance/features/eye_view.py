"""A steady patch around one eye, cut from each frame of a close-up or a face."""

import cv2
import numpy as np

from vigilance.features.iris import locate_irises, resample, scaling
from vigilance.project import Settings

CLOSE_UP_PIXELS = 160
# Lengths on a face are in distances between the eyes, from the iris.
EYE_PATCH = np.array([0.8, 0.5])
EYE_PATCH_PIXELS = 160  # to one such distance
HEAD_PATCH = np.array([1.7, 1.2])
ABOVE_EYES = 0.45  # brows move on their own, but slowly, and without them the alignment jitters
IRIS_RANGE = (0.22, 0.13)
HEAD_PATCH_PIXELS = 56
MIN_HEAD_MATCH = 0.7
RETRY_FRAMES = 5  # looking for a lost face costs as much as following it for many frames


class CloseUp:
    """The whole frame. The camera is taken to move with the head."""

    name = "eye"
    radii = (5.0, 45.0)  # of the iris or pupil, in the patch's pixels

    def __init__(self, frame: np.ndarray) -> None:
        scale = max(frame.shape) / CLOSE_UP_PIXELS
        self.shape = tuple(max(8, round(length / scale)) for length in frame.shape)
        self._placement = scaling(scale, np.full(2, (scale - 1) / 2))

    def follow(self, frame: np.ndarray) -> np.ndarray | None:
        """The matrix that takes the patch's pixels to this frame's; None if the eye is lost."""
        return self._placement


class Face:
    """Follows the head by aligning brows, eye corners and nose with a reference frame."""

    name = "face"
    radii = (0.065 * EYE_PATCH_PIXELS, 0.125 * EYE_PATCH_PIXELS)

    def __init__(self, frame: np.ndarray, irises: np.ndarray, settings: Settings) -> None:
        self._settings = settings
        eye = np.array([settings["eye"] == "right", 0.0])
        self.shape = _shape(EYE_PATCH * EYE_PATCH_PIXELS)
        self._eye = scaling(1 / EYE_PATCH_PIXELS, eye - EYE_PATCH / 2)
        self._head = scaling(
            1 / HEAD_PATCH_PIXELS, np.array([0.5 - HEAD_PATCH[0] / 2, -ABOVE_EYES])
        )
        self._pose: np.ndarray | None = _pose(irises)
        shape = _shape(HEAD_PATCH * HEAD_PATCH_PIXELS)
        self._reference = resample(frame, _pose(irises) @ self._head, shape)
        x, y = transform(self._head, np.indices(shape)[::-1].T).T
        in_eye = (np.minimum(np.abs(x), np.abs(x - 1)) < IRIS_RANGE[0]) & (
            np.abs(y) < IRIS_RANGE[1]
        )
        self._mask = (~in_eye).astype(np.uint8)
        self._lost_for = 0

    def follow(self, frame: np.ndarray) -> np.ndarray | None:
        if self._pose is not None:
            self._pose = self._aligned(frame, self._pose)
        if self._pose is None and self._lost_for % RETRY_FRAMES == 0:
            irises = locate_irises(frame, self._settings)
            self._pose = None if irises is None else self._aligned(frame, _pose(irises))
        self._lost_for = self._lost_for + 1 if self._pose is None else 0
        return None if self._pose is None else self._pose @ self._eye

    def _aligned(self, frame: np.ndarray, pose: np.ndarray) -> np.ndarray | None:
        head = resample(frame, pose @ self._head, self._reference.shape)
        stop = (cv2.TERM_CRITERIA_COUNT | cv2.TERM_CRITERIA_EPS, 20, 1e-4)
        start = np.eye(2, 3, dtype=np.float32)
        try:
            match, warp = cv2.findTransformECC(
                self._reference, head, start, cv2.MOTION_AFFINE, stop, self._mask, 3
            )
        except cv2.error:  # how OpenCV says that the images do not match
            return None
        if not match > MIN_HEAD_MATCH:
            return None
        moved = pose @ self._head @ np.vstack([warp, [0, 0, 1]]) @ np.linalg.inv(self._head)
        return _pose(transform(moved, np.array([[0, 0], [1, 0]])))  # without shear or stretch


def transform(matrix: np.ndarray, points: np.ndarray) -> np.ndarray:
    return points @ matrix[:2, :2].T + matrix[:2, 2]


def _pose(irises: np.ndarray) -> np.ndarray:
    """Takes (0, 0) to the left iris and (1, 0) to the right one."""
    (x, y), (dx, dy) = irises[0], irises[1] - irises[0]
    return np.array([[dx, -dy, x], [dy, dx, y], [0, 0, 1]])


def _shape(size: np.ndarray) -> tuple[int, ...]:
    return round(size[1]), round(size[0])
