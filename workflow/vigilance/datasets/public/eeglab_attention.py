"""eeglab-attention: EEGLAB's sample recording, a .set file with its .fdt beside it."""

from pathlib import Path

import mne

from vigilance.datasets.registry import SourceFile
from vigilance.io.channel_names import standard_name

EVENTS = {"square": "target", "rt": "response"}


def read(origin: Path, file: SourceFile) -> mne.io.BaseRaw:
    """The file's own positions are dropped: its channel names place the electrodes."""
    raw = mne.io.read_raw_eeglab(origin, eog=["EOG1", "EOG2"], preload=True, verbose="error")
    raw.annotations.rename(EVENTS)
    return raw.set_montage(None).rename_channels(standard_name)
