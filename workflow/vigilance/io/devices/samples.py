"""What each format's reader finds in a file, before it is laid on a timeline."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

import numpy as np
import pandas as pd

from vigilance.io.devices.timeline import BURST_SECONDS
from vigilance.io.events import Event
from vigilance.io.gaps import GAP


class Marker(NamedTuple):
    row: float
    name: str
    end: float | None = None  # the row after its last, if it lasts


@dataclass
class Samples:
    format: str
    names: list[str]  # '' for a channel that the file does not name
    data: np.ndarray  # channels × rows, as the file has them
    volts: float | np.ndarray | None  # per unit of the data, for all channels or each
    rates: Sequence[float] = ()  # the header's rate, or those that the device can have
    times: np.ndarray | None = None  # seconds
    counter: np.ndarray | None = None
    markers: list[Marker] = field(default_factory=list)
    timed_markers: list[Event] = field(default_factory=list)  # on the clock of `times`
    lost: np.ndarray | None = None  # the rows that the recorder made up
    bad: dict[int, str] = field(default_factory=dict)  # channel -> why
    types: Sequence[str] = ()  # MNE's, if the file states them
    fixed_unit: bool = False  # whether the format leaves no doubt about the unit
    keep_offset: bool = False
    low_rate_advice: str = "Export the raw signal, or check the time column."
    warnings: list[str] = field(default_factory=list)
    start: datetime | None = None  # if the header gives it
    columns: list[tuple[str, str]] = field(default_factory=list)  # of a table: name, and its use

    def keep_rows(self, keep: np.ndarray) -> None:
        """Drop the other rows. Their markers move to the next sample."""
        if keep.all():
            return
        moved = np.r_[0, np.cumsum(keep)]
        self.markers = [
            Marker(moved[int(row)], name, None if end is None else moved[int(end)])
            for row, name, end in self.markers
        ]
        self.data = self.data[:, keep]
        self.times, self.counter, self.lost = (
            None if rows is None else rows[keep] for rows in (self.times, self.counter, self.lost)
        )

    def break_before(self, rows: Iterable[int]) -> None:
        """Mark breaks without length, unless the timestamps jump there and so show a gap."""
        for row in rows:
            if not 0 < row < self.data.shape[1]:
                continue
            if self.times is None or not abs(self.times[row] - self.times[row - 1]) > BURST_SECONDS:
                self.markers.append(Marker(row, GAP))

    def drop_rows_without_signal(
        self, marked_only: bool = False, channels: Sequence[bool] | None = None
    ) -> None:
        """A row that only carries a marker, or another sensor's values, is no sample."""
        empty = np.isnan(self.data)[slice(None) if channels is None else list(channels)].all(axis=0)
        if marked_only:
            marked = np.isin(np.arange(len(empty)), [marker.row for marker in self.markers])
            empty &= marked if self.times is None else marked | np.isnan(self.times)
        self.keep_rows(~empty)


def markers_from_cells(names: pd.Series) -> list[Marker]:
    """From the filled cells of a column, by row. One held over several rows is a single marker."""
    rows, labels = names.index.to_numpy(int), names.to_numpy()
    if not len(rows):
        return []
    firsts = np.flatnonzero(np.r_[True, (np.diff(rows) > 1) | (labels[1:] != labels[:-1])])
    lengths = np.diff(firsts, append=len(rows))
    return [
        Marker(rows[first], str(labels[first]), rows[first] + length if length > 1 else None)
        for first, length in zip(firsts, lengths, strict=True)
    ]


def markers_from_codes(codes: np.ndarray) -> list[Marker]:
    """From a trigger channel, which rests at 0."""
    rows = np.flatnonzero(np.isfinite(codes) & (codes != 0))
    values, which = np.unique(codes[rows], return_inverse=True)  # a held code fills every row
    names = np.array([f"{value:.10g}" for value in values], object)
    return markers_from_cells(pd.Series(names[which], rows, object))
