"""Peak saccadic velocity from a video of a face or an eye."""

from dataclasses import dataclass

import cv2
import numpy as np
import pandas as pd

from vigilance.errors import InputError
from vigilance.features.eye_corners import corners_in_close_up, corners_on_face
from vigilance.features.eye_view import EYE_PATCH_PIXELS, CloseUp, Face, transform
from vigilance.features.iris import centre_prior, clean, iris_centre, locate_irises, resample
from vigilance.features.iris_outline import Outline, fit_outline
from vigilance.features.iris_track import clear_of_blinks, find_saccades, kalman_track, speeds
from vigilance.features.media_settings import media_settings
from vigilance.io.atomic import StrPath
from vigilance.io.video import Video
from vigilance.project import Settings

FACE_SAMPLES = 5
EYE_SAMPLES = 15
SAMPLE_WITHIN_FRAMES = 3000
COARSE = 3  # the Timm-Barth search only starts the fit, so it runs on a smaller patch
MIN_ROUNDNESS = 0.6
MIN_CONTRAST = 1.0  # grey levels a pixel
MIN_USUAL_CONTRAST = 0.35  # of the clip's median
MAX_BRIGHTENING = 3.0  # pixels of the usual slope, about half an edge: more is skin, not iris
MIN_SEEN = 0.1
WARN_SEEN = 0.7
WARN_SACCADES = 3

STRIP_FRAMES = 8
STRIP_ZOOM = 2
SEEN_RGB, BRIDGED_RGB, CORNER_RGB = (0, 230, 90), (255, 150, 0), (60, 150, 255)

View = CloseUp | Face


@dataclass(frozen=True)
class EyeVideo:
    track: pd.DataFrame  # time, x y (pixels), horizontal vertical (eye widths), speed, seen
    saccades: pd.DataFrame  # onset duration amplitude peak_velocity
    peak_velocity: float  # the median over saccades, in eye widths a second; NaN without any
    frame_rate: float
    view: str
    seen: float  # the share of frames in which the iris was found
    corners: np.ndarray  # in the first frame in which the eye was found
    warnings: list[str]
    strip: np.ndarray  # RGB: some frames side by side, with what was tracked drawn in
    strip_times: list[float]


def measure_video(
    path: StrPath, settings: Settings | None = None, *, frame_rate: float | None = None
) -> EyeVideo:
    """Track one iris through a video file or a folder of frames, holding one frame at a time.

    The frame rate is that of the settings, or else `frame_rate`, or else the file's.
    """
    settings = media_settings("video", settings)
    video = Video(path, settings["frame_rate"] or frame_rate)
    rate = video.frame_rate
    view = _choose_view(video, settings)
    still, typical = _calibrate(video, view, settings)
    outlines, placements = _follow(video, view, typical.radius, settings)
    seen = _seen(outlines)
    clear = clear_of_blinks(seen, rate)
    if clear.mean() < MIN_SEEN or _restless(outlines[seen]):
        raise _no_iris(video, view)

    warnings: list[str] = []
    corners = _corners(view, still, typical, placements[0], settings, warnings)
    centres = kalman_track(np.where(clear[:, None], outlines[["x", "y"]], np.nan), rate)
    position = (centres - corners[0]) / np.hypot(*(corners[1] - corners[0]))
    speed = speeds(position, clear, rate)
    saccades = find_saccades(position, speed, rate, settings)
    x, y = np.einsum("kij,kj->ik", placements[:, :2], np.c_[centres, np.ones(len(centres))])
    track = pd.DataFrame({"time": np.arange(len(seen)) / rate, "x": x, "y": y})
    track = track.assign(horizontal=position[:, 0], vertical=position[:, 1], speed=speed, seen=seen)

    tiles = {
        index / rate: _tile(
            resample(frame, placements[index], view.shape), centres[index], corners, seen[index]
        )
        for index, frame in video.frames_at(_strip_indices(seen))
    }
    return EyeVideo(
        track=track,
        saccades=saccades,
        peak_velocity=float(saccades["peak_velocity"].median()),
        frame_rate=rate,
        view=view.name,
        seen=float(seen.mean()),
        corners=transform(placements[0], corners),
        warnings=_warnings(video, seen, len(saccades), settings) + warnings,
        strip=np.hstack(list(tiles.values())),
        strip_times=list(tiles),
    )


def _samples(video: Video, count: int) -> np.ndarray:
    length = min(video.length or SAMPLE_WITHIN_FRAMES, SAMPLE_WITHIN_FRAMES)
    return np.unique(np.linspace(0, length - 1, count).astype(int))


def _choose_view(video: Video, settings: Settings) -> View:
    first = next(video.frames(), None)
    if first is None:
        raise InputError(f"{video.path}: holds no frame that can be decoded. Export it again.")
    if settings["view"] == "eye":
        return CloseUp(first)
    frames = [frame for _, frame in video.frames_at(_samples(video, FACE_SAMPLES))]
    found = [(frame, locate_irises(frame, settings)) for frame in frames]
    faces = [(frame, irises) for frame, irises in found if irises is not None]
    if settings["view"] == "auto" and len(faces) <= len(frames) / 3:
        return CloseUp(first)
    if not faces:
        raise InputError(
            f"{video.path}: no face was found. Film it upright and from the front, or set "
            "`video.view: eye` for a close-up."
        )
    # The frame with the most typical pair of irises is unlikely to hold a blink or a miss.
    spans = np.array([irises[1] - irises[0] for _, irises in faces])
    reference, irises = faces[np.abs(spans - np.median(spans, axis=0)).sum(axis=1).argmin()]
    return Face(reference, irises, settings)


def _outline(
    patch: np.ndarray, view: View, radii: tuple[float, float], settings: Settings
) -> Outline:
    cleaned = clean(patch, settings)
    coarse = cv2.resize(cleaned, None, fx=1 / COARSE, fy=1 / COARSE, interpolation=cv2.INTER_AREA)
    prior = centre_prior(coarse.shape) if isinstance(view, Face) else 1.0
    centre = iris_centre(coarse, prior, (radii[0] / COARSE, radii[1] / COARSE))
    return fit_outline(cleaned, COARSE * (centre + 0.5) - 0.5, radii)


def _calibrate(video: Video, view: View, settings: Settings) -> tuple[np.ndarray, Outline]:
    """A typical patch with the eye open, and the typical outline."""
    frames = video.frames_at(_samples(video, EYE_SAMPLES))
    placed = ((frame, view.follow(frame)) for _, frame in frames)
    patches = [resample(frame, at, view.shape) for frame, at in placed if at is not None]
    found = [_outline(patch, view, view.radii, settings) for patch in patches]
    outlines = pd.DataFrame(found, columns=Outline._fields, dtype=float)
    seen = _seen(outlines)
    if not seen.any():
        raise _no_iris(video, view)
    typical = Outline(*outlines[seen].quantile(0.5, interpolation="lower"))
    return np.median(np.array(patches)[seen], axis=0), typical


def _follow(
    video: Video, view: View, radius: float, settings: Settings
) -> tuple[pd.DataFrame, np.ndarray]:
    """Each frame's outline in the patch, and the matrix that places the patch in the frame."""
    radii = (0.7 * radius, 1.4 * radius)  # so that the fit cannot hop between pupil and iris

    columns = 9 + len(Outline._fields)

    def row(frame: np.ndarray) -> np.ndarray:
        at = view.follow(frame)
        if at is None:
            return np.full(columns, np.nan)
        return np.r_[at.ravel(), _outline(resample(frame, at, view.shape), view, radii, settings)]

    rows = np.fromiter(map(row, video.frames()), np.dtype((float, columns)))
    placements = pd.DataFrame(rows[:, :9]).ffill().bfill().to_numpy().reshape(-1, 3, 3)
    return pd.DataFrame(rows[:, 9:], columns=Outline._fields), placements


def _seen(outlines: pd.DataFrame) -> np.ndarray:
    contrast = outlines["contrast"]
    disk = (outlines["roundness"] >= MIN_ROUNDNESS) & (contrast >= MIN_CONTRAST)
    usual = outlines[disk].median()
    dark = outlines["inside"] <= usual["inside"] + MAX_BRIGHTENING * usual["contrast"]
    return (disk & dark & (contrast >= MIN_USUAL_CONTRAST * usual["contrast"])).to_numpy()


def _restless(outlines: pd.DataFrame) -> bool:
    """An eye mostly rests. Noise has a dark spot in every frame too, but each somewhere else."""
    steps = np.hypot(outlines["x"].diff(), outlines["y"].diff()) / outlines["radius"]
    return bool((steps > 1).mean() > 0.5)


def _no_iris(video: Video, view: View) -> InputError:
    return InputError(
        f"{video.path}: no iris could be followed (view: {view.name}). Check that the video shows "
        "an open, well-lit eye or a face from the front, and the setting `video.view`."
    )


def _corners(
    view: View,
    still: np.ndarray,
    iris: Outline,
    first_placement: np.ndarray,
    settings: Settings,
    warnings: list[str],
) -> np.ndarray:
    """In the patch, the left one first."""
    if settings["corners"]:
        return transform(np.linalg.inv(first_placement), np.array(sorted(settings["corners"])))
    if isinstance(view, Face):
        return corners_on_face(still, iris, EYE_PATCH_PIXELS)
    found = corners_in_close_up(still, iris)
    if found is not None:
        return found
    warnings.append(
        "The eye's corners were not found in the frame, so the frame's width stands in for the "
        "eye's. Velocities compare only between clips filmed alike. `video.corners` gives them."
    )
    return np.array([[-0.5, iris.y], [view.shape[1] - 0.5, iris.y]])


def _warnings(video: Video, seen: np.ndarray, saccades: int, settings: Settings) -> list[str]:
    warnings = []
    if video.frame_rate < settings["min_frame_rate"]:
        warnings.append(
            f"The frame rate is {video.frame_rate:.4g} frames a second, below "
            f"{settings['min_frame_rate']:g}: a saccade spans too few frames, so its peak "
            "velocity is underestimated."
        )
    if len(seen) < 0.98 * video.length - 1:
        warnings.append(
            f"Only {len(seen)} of {video.length} frames could be read: the file may be cut short."
        )
    if seen.mean() < WARN_SEEN:
        warnings.append(f"The iris was found in only {100 * seen.mean():.0f} % of the frames.")
    if not saccades:
        warnings.append("No saccade was found, so there is no peak velocity.")
    elif saccades < WARN_SACCADES:
        warnings.append(f"The peak velocity rests on fewer than {WARN_SACCADES} saccades.")
    return warnings


def _strip_indices(seen: np.ndarray) -> np.ndarray:
    """Evenly spaced frames, one of them moved to a frame without an iris if there is any."""
    indices = np.linspace(0, len(seen) - 1, STRIP_FRAMES).astype(int)
    hidden = np.flatnonzero(~seen)
    if len(hidden) and seen[indices].all():
        middle = hidden[len(hidden) // 2]
        indices[np.abs(indices - middle).argmin()] = middle
    return indices


def _tile(patch: np.ndarray, iris: np.ndarray, corners: np.ndarray, seen: bool) -> np.ndarray:
    tile = cv2.cvtColor(cv2.resize(patch, None, fx=STRIP_ZOOM, fy=STRIP_ZOOM), cv2.COLOR_GRAY2RGB)
    centre, *ends = np.round(STRIP_ZOOM * (np.vstack([iris, corners]) + 0.5)).astype(int).tolist()
    cv2.drawMarker(tile, centre, SEEN_RGB if seen else BRIDGED_RGB, cv2.MARKER_CROSS, 28, 3)
    for end in ends:
        cv2.circle(tile, end, 6, CORNER_RGB, cv2.FILLED, cv2.LINE_AA)
    return np.pad(tile, ((0, 0), (2, 2), (0, 0)), constant_values=255)
