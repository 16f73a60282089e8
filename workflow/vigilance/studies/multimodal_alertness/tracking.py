"""What the video and speech chains saw in each file, for quality control."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd
import xarray as xr

from vigilance.studies.multimodal_alertness.media import warnings_of

STRIPS_SHOWN = 4
COLUMNS = [
    "file",
    "seconds",
    "frame_rate",
    "iris_seen",
    "saccades",
    "voiced",
    "unvoiced",
    "warnings",
]


def quality_row(media: xr.Dataset) -> dict:
    row = {
        "file": Path(media.attrs["file"]).name,
        "seconds": media.attrs["duration"],
        "warnings": " ".join(warnings_of(media)) or None,
    }
    if "strip" not in media:
        return row | {kind: float(media[kind].mean()) for kind in ("voiced", "unvoiced")}
    return row | {
        "frame_rate": media.attrs["frame_rate"],
        "iris_seen": float(media["seen"].mean()),
        "saccades": media["onset"].size,
    }


def worst_tracked(quality: pd.DataFrame) -> list[str]:
    return (
        quality.dropna(subset="iris_seen").sort_values("iris_seen")["file"][:STRIPS_SHOWN].tolist()
    )


def side_by_side(videos: Mapping[str, xr.Dataset]) -> xr.Dataset:
    """Several videos in one data set, each variable and dimension ending in the video's index."""
    parts = [
        video.rename({name: f"{name}_{index}" for name in {*video.variables, *video.dims}})
        for index, video in enumerate(videos.values())
    ]
    return xr.merge(parts, combine_attrs="drop").assign_coords(
        file=pd.Index(list(videos), "str").to_numpy(str)
    )


def each_video(joined: xr.Dataset) -> dict[str, dict]:
    """The reverse of `side_by_side`, as arrays by name."""
    return {
        str(file): {
            str(name).rpartition("_")[0]: variable.values
            for name, variable in joined.variables.items()
            if str(name).endswith(f"_{index}")
        }
        for index, file in enumerate(joined["file"].values)
    }
