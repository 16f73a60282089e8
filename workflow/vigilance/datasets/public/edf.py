"""eegmat, eegmmidb and fat-wake: one EDF file for each recording."""

from pathlib import Path

import mne

from vigilance.datasets.registry import SourceFile
from vigilance.preprocessing.names import is_site, standard_name, type_from_name


def read(origin: Path, file: SourceFile) -> mne.io.BaseRaw:
    """Keep the scalp channels and the ECG; drop ear-to-ear, pulse, posture and the like."""
    raw = mne.io.read_raw_edf(origin, preload=True, verbose="error").set_annotations(None)
    types = {
        name: "eeg" if is_site(name) or name == "EEG" else type_from_name(name)
        for name in raw.ch_names
    }
    kept = {name: kind for name, kind in types.items() if kind}
    return raw.pick(list(kept)).set_channel_types(kept).rename_channels(standard_name)
