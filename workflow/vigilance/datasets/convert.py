"""From a published file to a BIDS recording."""

from importlib import import_module
from pathlib import Path

from vigilance.datasets.registry import SourceFile
from vigilance.io.bids_write import write_recording


def convert(origin: Path, file: SourceFile, root: Path, reader: str, line_frequency: float) -> None:
    """`reader` is a module whose `read(origin, file)` gives the signal."""
    raw = import_module(reader).read(origin, file)
    raw.info["line_freq"] = line_frequency
    # One event for the whole task, so that every recording has the same set of files.
    raw.annotations.append(0, raw.n_times / raw.info["sfreq"], file.recording.labels["task"])
    write_recording(raw, file.recording, root)
