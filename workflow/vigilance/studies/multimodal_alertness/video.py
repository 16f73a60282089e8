"""One recording's video: the track of the iris, its saccades, and a strip to check them by."""

from collections.abc import Sequence
from math import isfinite

import cv2
import xarray as xr

from vigilance.errors import InputError
from vigilance.features.eye_video import measure_video
from vigilance.io.atomic import atomic
from vigilance.io.text import read_json
from vigilance.project import Settings
from vigilance.studies.multimodal_alertness.media import columns, described, the_only


def track(files: Sequence[str], sidecars: Sequence[str], settings: Settings) -> xr.Dataset:
    """A sidecar's `FrameRate` and `EyeCorners` win over the settings, which serve every video."""
    path = the_only(files, "video")
    for sidecar in sidecars:
        settings = settings | _overrides(sidecar)
    video = measure_video(path, settings)
    variables = columns(video.track, "frame") | columns(video.saccades, "saccade")
    dataset = xr.Dataset(
        variables | {"strip": (("row", "column", "colour"), video.strip)},
        {"strip_time": list(video.strip_times)},
        {"frame_rate": video.frame_rate, "view": video.view},
    )
    return described(dataset, path, len(video.track) / video.frame_rate, video.warnings)


def save_strip(video: xr.Dataset, target: str) -> None:
    with atomic(target) as path:
        path.write_bytes(cv2.imencode(".png", video["strip"].values[..., ::-1])[1].tobytes())


def _overrides(sidecar: str) -> Settings:
    stated = read_json(sidecar)
    rate, corners = stated.get("FrameRate"), stated.get("EyeCorners")
    if rate is not None and not (_is_number(rate) and rate > 0):
        raise InputError(f"{sidecar}: FrameRate is {rate!r}. Write frames a second, such as 200.")
    if corners is not None and not (
        _is_pair(corners) and all(_is_pair(c) and all(map(_is_number, c)) for c in corners)
    ):
        raise InputError(f"{sidecar}: EyeCorners is {corners!r}. Write [[x, y], [x, y]] in pixels.")
    given = {"frame_rate": rate, "corners": corners}
    return {key: value for key, value in given.items() if value is not None}


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and isfinite(value)


def _is_pair(value: object) -> bool:
    return isinstance(value, list) and len(value) == 2
