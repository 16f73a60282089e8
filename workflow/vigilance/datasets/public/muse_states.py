"""muse-states: one muse-lsl CSV file for each recording."""

from pathlib import Path

import mne

from vigilance.datasets.registry import SourceFile
from vigilance.io.muse import read_muse_csv


def read(origin: Path, file: SourceFile) -> mne.io.BaseRaw:
    return read_muse_csv(origin)
