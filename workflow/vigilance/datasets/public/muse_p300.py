"""muse-p300: one muse-lsl CSV file for each run, with a marker at each picture."""

from pathlib import Path

import mne

from vigilance.datasets.registry import SourceFile
from vigilance.io.muse import read_muse_csv

EVENTS = {"1": "nontarget", "2": "target"}


def read(origin: Path, file: SourceFile) -> mne.io.BaseRaw:
    raw = read_muse_csv(origin)
    raw.annotations.rename(EVENTS)
    return raw
