"""An EyeLink file as a recording without EEG."""

from pathlib import Path

import mne
import numpy as np

from vigilance.io.devices import limits
from vigilance.io.devices.reading import Reading
from vigilance.io.eyelink import read_eyelink
from vigilance.io.gaps import GAP, runs


def read(path: Path) -> Reading:
    """Gaze and pupil in the tracker's own units. A lost eye is NaN, and a pause is a gap."""
    track = read_eyelink(path)
    signals = {
        f"{name}_{side}": values
        for side, eye in track.eyes.items()
        for name, values in eye._asdict().items()
    }
    positions = np.round(track.times * track.sfreq).astype(int)
    limits.check_values(path, len(signals), positions[-1] + 1)
    data = np.full((len(signals), positions[-1] + 1), np.nan)
    data[:, positions] = list(signals.values())
    paused = np.ones(data.shape[1], bool)
    paused[positions] = False

    events = [(a / track.sfreq, (b - a) / track.sfreq, GAP) for a, b in runs(paused)]
    # Messages before the first sample and after the last are kept, at the recording's edges.
    last = positions[-1] / track.sfreq
    events += [(min(max(onset, 0), last), length, name) for onset, length, name in track.markers]
    raw = mne.io.RawArray(data, mne.create_info([*signals], track.sfreq, "misc"), verbose="error")
    if events:
        raw.set_annotations(mne.Annotations(*zip(*events, strict=True)), verbose="error")
    return Reading("eyelink", raw, list(track.warnings))
