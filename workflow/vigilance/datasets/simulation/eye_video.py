"""A close-up of an eye whose saccades and blinks are known. Lengths are in eye widths."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import cv2
import numpy as np
import pandas as pd

from vigilance.io.atomic import StrPath
from vigilance.io.video import write_video

FRAME_SHAPE = (96, 160)
IRIS_RADIUS, PUPIL_RADIUS = 0.19, 0.075
UPPER_LID, LOWER_LID = 0.19, 0.17  # from the line between the corners, when open
GLINTS = ((0.05, -0.04), (-0.07, 0.05))
GLINT_RADIUS = 0.016
SENSOR_NOISE = 2.0  # grey levels
FIXATION_SECONDS = (0.13, 0.2)
BLINK_SECONDS = 0.16
SACCADES_PER_BLINK = 5


@dataclass(frozen=True)
class PlantedEye:
    peak_velocity: float  # the median over saccades, in eye widths a second
    saccades: pd.DataFrame  # onset duration amplitude peak_velocity
    blinks: pd.DataFrame  # onset duration
    track: pd.DataFrame  # time x y closure: the iris in pixels; closure 1 is shut
    corners: np.ndarray


def render_eye_video(
    path: StrPath,
    rng: np.random.Generator,
    *,
    peak_velocity: float | Sequence[float] = 6.0,
    seconds: float = 2.0,
    frame_rate: float = 200.0,
) -> PlantedEye:
    """Write an MP4 or AVI file, or a folder of frames if the path has no suffix.

    Several velocities give one segment of `seconds` each, one after another.
    """
    velocities = np.atleast_1d(peak_velocity)
    if seconds < 0.5 or velocities.min() < 2 or frame_rate <= 0:
        raise ValueError("Give at least 0.5 s, 2 eye widths a second, and a frame rate above 0.")
    time = np.arange(round(len(velocities) * seconds * frame_rate)) / frame_rate
    gaze, saccades, blinks = _movements(rng, time, velocities, seconds)
    closure = np.zeros(len(time))
    for onset in blinks["onset"]:
        phase = np.clip((time - onset) / BLINK_SECONDS, 0, 1)
        closure += np.minimum(1, 1.3 * np.sin(np.pi * phase) ** 2)

    width = rng.uniform(0.68, 0.78) * FRAME_SHAPE[1]
    middle = np.array(FRAME_SHAPE[::-1]) / 2 + rng.uniform(-4, 4, 2)
    write_video(_frames(rng, gaze, closure, middle, width), frame_rate, path)
    x, y = (middle + width * gaze).T
    track = pd.DataFrame({"time": time, "x": x, "y": y, "closure": closure})
    corners = middle + np.array([[-width / 2, 0], [width / 2, 0]])
    return PlantedEye(float(saccades["peak_velocity"].median()), saccades, blinks, track, corners)


def _movements(
    rng: np.random.Generator, time: np.ndarray, velocities: np.ndarray, seconds: float
) -> tuple[np.ndarray, pd.DataFrame, pd.DataFrame]:
    """Glances from side to side. Speed follows a raised cosine, which peaks at twice its mean."""
    side = rng.choice([-1, 1])
    place = np.array([0.1 * side, 0.0])
    gaze = np.tile(place, (len(time), 1))
    saccades: list[tuple[float, ...]] = []
    blinks = []
    now, segment = 0.1, 0
    while segment < len(velocities):
        side = -np.sign(place[0])
        shift = np.array([side * rng.uniform(0.09, 0.15), rng.uniform(-0.02, 0.02)]) - place
        amplitude, peak = float(np.hypot(*shift)), velocities[segment] * rng.uniform(0.96, 1.04)
        duration = 2 * amplitude / peak
        if now + duration + 0.05 > min((segment + 1) * seconds, time[-1]):
            segment += 1
            now = max(now, segment * seconds + 0.05)
            continue
        phase = np.clip((time - now) / duration, 0, 1)
        gaze += np.outer(phase - np.sin(2 * np.pi * phase) / (2 * np.pi), shift)
        saccades.append((now, duration, amplitude, peak))
        place = place + shift
        now += duration + rng.uniform(*FIXATION_SECONDS)
        if len(saccades) % SACCADES_PER_BLINK == 2 and now + BLINK_SECONDS < time[-1]:
            blinks.append((now - 0.04, BLINK_SECONDS))
            now += BLINK_SECONDS + 0.04
    return (
        gaze,
        pd.DataFrame(saccades, columns=["onset", "duration", "amplitude", "peak_velocity"]),
        pd.DataFrame(blinks, columns=["onset", "duration"], dtype=float),
    )


def _frames(
    rng: np.random.Generator,
    gaze: np.ndarray,
    closure: np.ndarray,
    middle: np.ndarray,
    width: float,
) -> Iterator[np.ndarray]:
    y, x = np.indices(FRAME_SHAPE, np.float32)
    x, y, width = (x - float(middle[0])) / width, (y - float(middle[1])) / width, float(width)
    arch = 1 - 4 * x**2
    light = rng.uniform(0.8, 1.05) * (1 + rng.uniform(-0.2, 0.2) * x)
    skin = 160 + cv2.GaussianBlur(rng.normal(0, 15, FRAME_SHAPE).astype(np.float32), (0, 0), 2)
    iris_grey = rng.uniform(65, 110)

    def paint(under: np.ndarray, grey: np.ndarray | float, depth: np.ndarray) -> np.ndarray:
        """Cover where depth is positive, with an edge one pixel wide."""
        return under + (grey - under) * np.clip(depth * width + 0.5, 0, 1)

    for (gaze_x, gaze_y), shut in zip(gaze.tolist(), closure.tolist(), strict=True):
        distance = np.hypot(x - gaze_x, y - gaze_y)
        image = paint(205 + 20 * arch, iris_grey, IRIS_RADIUS - distance)
        image = paint(image, 22, PUPIL_RADIUS - distance)
        for glint_x, glint_y in GLINTS:  # a reflection moves about half as far as the iris
            from_glint = np.hypot(x - glint_x - gaze_x / 2, y - glint_y - gaze_y / 2)
            image = paint(image, 300, GLINT_RADIUS - from_glint)
        upper = (shut * (UPPER_LID + LOWER_LID) - UPPER_LID) * arch
        outside = np.maximum(np.maximum(upper - y, y - LOWER_LID * arch), np.abs(x) - 0.5)
        image = paint(image, skin, outside)
        image = paint(image, 60, np.minimum(0.012 - np.abs(y - upper), 0.5 - np.abs(x)))  # lashes
        image = cv2.GaussianBlur(image * light, (0, 0), 0.7)
        image += SENSOR_NOISE * rng.standard_normal(FRAME_SHAPE, np.float32)
        yield np.clip(image, 0, 255).astype(np.uint8)
