"""eegmat, eegmmidb and fat-wake: one EDF file for each recording."""

from pathlib import Path

import mne

from vigilance.datasets.registry import SourceFile
from vigilance.io.devices.read import read_device_file


def read(origin: Path, file: SourceFile) -> mne.io.BaseRaw:
    """The files' own annotations only repeat the task."""
    return read_device_file(origin).raw.set_annotations(None)
