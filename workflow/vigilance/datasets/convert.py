"""From a published file to a BIDS recording."""

from functools import partial
from importlib import import_module
from pathlib import Path

from vigilance.datasets.registry import SourceFile
from vigilance.io.bids_write import write_recording


def convert(origin: Path, file: SourceFile, root: Path, reader: str, line_frequency: float) -> None:
    """`reader` is a module whose `read(origin, file)` gives the signal.

    If it has `amend_events(origin, file, events)`, that adds to the recording's events table.
    """
    module = import_module(reader)
    raw = module.read(origin, file)
    raw.info["line_freq"] = line_frequency
    # One event for the whole task, so that every recording has the same set of files.
    raw.annotations.append(0, raw.n_times / raw.info["sfreq"], file.recording.labels["task"])
    amend = getattr(module, "amend_events", None)
    write_recording(raw, file.recording, root, amend and partial(amend, origin, file))
