"""CSV files as muse-lsl saves them: a timestamp in seconds, then channels in microvolts."""

import io
from pathlib import Path

import mne
import numpy as np
import pandas as pd

from vigilance.errors import InputError
from vigilance.io.text import read_text

CHANNELS = ["TP9", "AF7", "AF8", "TP10"]  # AUX is not EEG
# Bluetooth delivers samples in bursts, so a smaller step between timestamps is only jitter.
GAP_SECONDS = 0.25
MAX_GAP_SECONDS = 4 * 3600


def read_muse_csv(path: str | Path) -> mne.io.RawArray:
    """The EEG on its true timeline: a jump in the timestamps becomes a `BAD_gap` annotation."""
    columns = ["timestamps", *CHANNELS]
    try:
        table = pd.read_csv(io.StringIO(read_text(path)), dtype=float)
        table = table.dropna(subset=columns)
    except (ValueError, KeyError) as error:
        raise InputError(f"{path}: not a muse-lsl CSV ({error}). Export it again.") from None
    times = table["timestamps"].to_numpy()
    jumps = np.flatnonzero(np.abs(np.diff(times)) > GAP_SECONDS) + 1
    sfreq = _fit_rate(max(np.split(times, jumps), key=len), path)

    gap_seconds = times[jumps] - times[jumps - 1]
    if not gap_seconds.clip(0).sum() <= MAX_GAP_SECONDS:
        raise InputError(
            f"{path}: its timestamps skip more than {MAX_GAP_SECONDS // 3600} hours. "
            "Split the file at the jump."
        )
    # The last sample before a gap is held for its length; a step back leaves a gap of one sample.
    lost = np.maximum(np.round(gap_seconds * sfreq).astype(int) - 1, 1)
    repeats = np.ones(len(times), int)
    repeats[jumps - 1] += lost
    volts = np.repeat(table[CHANNELS].to_numpy().T * 1e-6, repeats, axis=1)
    raw = mne.io.RawArray(volts, mne.create_info(CHANNELS, sfreq, "eeg"), verbose="error")
    onsets = jumps + np.cumsum(lost) - lost
    marks = mne.Annotations(onsets / sfreq, lost / sfreq, "BAD_gap")
    samples = np.cumsum(repeats) - repeats
    for _, codes in table.filter(like="Marker").fillna(0).items():
        marked = (codes != 0).to_numpy()
        marks.append(samples[marked] / sfreq, 0.0, [f"{code:g}" for code in codes[marked]])
    return raw.set_annotations(marks)


def _fit_rate(times: np.ndarray, path: str | Path) -> float:
    """The rate from a line through the timestamps, to the nearest hertz."""
    if len(times) > 1 and np.isfinite(times).all():
        step = np.polyfit(np.arange(len(times)), times - times[0], 1)[0]
        if 1e-4 < step < GAP_SECONDS:
            return float(round(1 / step))
    raise InputError(f"{path}: its timestamps give no sampling rate. Export it again.")
