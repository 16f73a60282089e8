"""What a reader of device files is given, and what it gives. Light: commands import this."""

import argparse
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import TYPE_CHECKING

from vigilance.errors import listing

if TYPE_CHECKING:
    import mne


@dataclass(frozen=True)
class ReadOptions:
    """What a file may leave unsaid. Each is the command-line option of the same name."""

    sfreq: float | None = None  # in Hz; timestamps that disagree win
    unit: str | None = None  # of the numbers in the file: V, mV, uV or nV
    channels: Sequence[str] = ()  # a label for each EEG channel, in order; "-" drops one
    stream: str | None = None  # XDF: the EEG stream's name or id
    marker_column: str | None = None  # a table's column or an XDF stream; "none" for no markers
    time_column: str | None = None  # a plain table's; "none" to go by `sfreq` alone
    breaks: Sequence[str] = ()  # names of further markers that mark a break


def read_options(args: argparse.Namespace) -> ReadOptions:
    """From a command's arguments."""
    names = (name.strip() for name in ",".join(args.channels).split(","))
    return ReadOptions(
        sfreq=args.sfreq,
        unit=args.unit,
        channels=tuple(filter(None, names)),
        stream=args.stream,
        marker_column=args.marker_column,
        time_column=getattr(args, "time_column", None),  # a caller's own parser may lack it
        breaks=tuple(getattr(args, "breaks", ())),
    )


def describe_columns(columns: Sequence[Sequence[str]]) -> str:
    """Such as 'time: t; EEG: Fz, Cz; left out: battery'."""
    uses = dict.fromkeys(use for _, use in columns)
    return "; ".join(
        f"{use}: {listing((name for name, own in columns if own == use), 300)}" for use in uses
    )


@dataclass
class Reading:
    """A recording in volts, with no name or serial. Markers and gaps are annotations."""

    format: str
    raw: "mne.io.BaseRaw"
    warnings: list[str]
    start: datetime | None = None  # by the file's own clock; `raw` has no date
    columns: list[tuple[str, str]] = field(default_factory=list)  # of a table: name, and its use

    @property
    def sfreq(self) -> float:
        return float(self.raw.info["sfreq"])

    @property
    def duration(self) -> float:
        """In seconds, gaps included."""
        return float(self.raw.n_times / self.sfreq)

    @property
    def eeg_channels(self) -> list[str]:
        kinds = zip(self.raw.ch_names, self.raw.get_channel_types(), strict=True)
        return [name for name, kind in kinds if kind == "eeg"]

    @property
    def events(self) -> dict[str, int]:
        """How often each marker occurs. Gaps and spikes are not markers."""
        names = map(str, self.raw.annotations.description)
        return dict(sorted(Counter(name for name in names if not name.startswith("BAD_")).items()))
