"""Which stretches of a video or audio file belong to which stage."""

from pathlib import Path

import numpy as np
import xarray as xr

from vigilance.errors import InputError, listing
from vigilance.io.tables import read_table
from vigilance.recording import Recording
from vigilance.studies.multimodal_alertness.stages import Stages

Clip = tuple[str, float, float]  # stage, start and stop in seconds
# A file counts as running beside the EEG if their lengths differ by less than this share.
SAME_LENGTH = 0.02
_ROUNDING_SECONDS = 0.1


def clips_of(
    media: xr.Dataset,
    table: Path | None,
    recording: Recording,
    eeg: xr.Dataset | None,
    stages: Stages,
) -> list[Clip]:
    """By the file's own table; else by the EEG's clock; else the whole file, for one stage."""
    duration = media.attrs["duration"]
    if table:
        return read_clips(table, duration, stages)
    held = stages.held_by(recording)
    if eeg is not None and stages.cuts(recording):
        spans = list(
            zip(*(eeg[f"span_{k}"].values for k in ("stage", "start", "stop")), strict=True)
        )
        if abs(duration / eeg.attrs["duration"] - 1) < SAME_LENGTH:
            return spans
        held = list(dict.fromkeys(stage for stage, _, _ in spans))
    if len(held) == 1:
        return [(held[0], 0, np.inf)]
    eeg_is = "is unusable" if eeg is None else f"lasts {eeg.attrs['duration']:.0f} s"
    raise InputError(
        f"{media.attrs['file']}: lasts {duration:.0f} s and the EEG {eeg_is}, so its stages cannot "
        "be told apart. Put a .tsv of the same name beside it, with onset, duration and stage."
    )


def read_clips(path: Path, duration: float, stages: Stages) -> list[Clip]:
    """Rows of stages that are not analysed are passed over."""
    table = read_table(path, ["onset", "duration", "stage"])
    clips = []
    rows = zip(table.rows.items(), table.numbers("onset"), table.numbers("duration"), strict=True)
    for (line, row), onset, length in rows:
        if onset is None or length is None or onset < 0 or length <= 0:
            raise table.error(line, "needs an onset and a duration. Write both, in seconds.")
        if onset + length > duration * (1 + SAME_LENGTH) + _ROUNDING_SECONDS:
            raise table.error(
                line,
                f"ends at {onset + length:g} s, but the file lasts {duration:.1f} s. "
                "Count seconds from the start of the file.",
            )
        if not row["stage"]:
            raise table.error(line, "the stage is empty. Name it in every row.")
        if stage := stages.match(row["stage"]):
            clips.append((stage, onset, onset + length))
    if not clips:
        known = listing(stages.names or ["1", "2", "3 and so on"])
        raise InputError(f"{path}: no row names a stage. The stages are {known}.")
    return clips


def within(times: xr.DataArray, clips: list[Clip]) -> dict[str, np.ndarray]:
    """For each stage, which of the times lie in it."""
    masks: dict[str, np.ndarray] = {}
    for stage, start, stop in clips:
        inside = (times.values >= start) & (times.values < stop)
        masks[stage] = masks.get(stage, False) | inside
    return masks
