"""Where a recorder says that it stopped, put in the terms of `Samples`."""

from collections.abc import Iterable

import numpy as np

from vigilance.io.devices.assemble import BRIDGED_SECONDS
from vigilance.io.devices.headed import HeadedSamples
from vigilance.io.devices.samples import Marker, Samples
from vigilance.io.gaps import GAP


def mark_break(samples: Samples, start: int, stop: int | None = None) -> None:
    """The rows from `start` to before `stop` hold no signal. Without any, it is a cut."""
    if stop is not None and stop > start:
        if samples.lost is None:
            samples.lost = np.zeros(samples.data.shape[1], bool)
        samples.lost[max(start, 0) : stop] = True
        if stop - start > BRIDGED_SECONDS * samples.rates[0]:
            return
    if 0 < start < samples.data.shape[1]:  # also where a gap is so short that it gets bridged
        samples.markers.append(Marker(start, GAP))


def mark_segments(samples: HeadedSamples, segments: Iterable[tuple[int, float]]) -> None:
    """Each segment is its first row, and its start in seconds after the recording's."""
    skipped = 0
    for row, seconds in segments:
        if not 0 < row < samples.data.shape[1]:
            continue
        if (missing := round(seconds * samples.rates[0]) - row - skipped) > 0:
            samples.pauses[row] = samples.pauses.get(row, 0) + missing
            skipped += missing
        else:
            mark_break(samples, row)


def whole_rows(stated: int, present: int, warnings: list[str]) -> int:
    """How many rows to read from a file that may end before its header says."""
    if present < stated:
        warnings.append(f"The file ends early, after {present:,} of its {stated:,} samples.")
    return min(stated, present) if stated > 0 else present
