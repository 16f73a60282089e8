"""One recording's audio: each frame's label and energy."""

from collections.abc import Sequence

import xarray as xr

from vigilance.features.speech import measure_speech
from vigilance.project import Settings
from vigilance.studies.multimodal_alertness.media import columns, described, the_only


def label(files: Sequence[str], labels: Sequence[str], settings: Settings) -> xr.Dataset:
    """`labels` holds the user's table of voiced and unvoiced stretches, if there is one."""
    path = the_only(files, "audio")
    speech = measure_speech(path, settings, labels=labels[0] if labels else None)
    frames = speech.frames
    dataset = xr.Dataset(
        columns(frames[["time", "energy"]], "frame")
        | {kind: ("frame", (frames["label"] == kind).to_numpy()) for kind in ("voiced", "unvoiced")}
    )
    return described(dataset, path, speech.duration, speech.warnings)
