"""Stretches without signal. They become `BAD_gap` annotations, which nothing later spans."""

import mne
import numpy as np

from vigilance.io.gaps import GAP, annotated, runs

FROZEN_SECONDS = 0.5
_BREAKS = ("bad_gap", "bad_acq_skip", "bad boundary", "edge", "boundary")


def mark_gaps(raw: mne.io.BaseRaw) -> None:
    """Annotate the gaps, bridge them with a line, and take out each channel's offset.

    A gap is a marked break, a sample that is not finite, or a time in which every EEG channel
    stands still, as in the padding that ends an EDF file. Without its offset, a channel makes no
    filter ring.
    """
    gap = annotated(raw, *_BREAKS)
    frozen = np.ones(raw.n_times - 1, bool)
    for pick in mne.pick_types(raw.info, eeg=True, exclude=[]):
        channel = raw.get_data(pick)[0]
        finite = np.isfinite(channel)
        if finite.mean() >= 0.5:  # otherwise the fault is the channel's, and it will be flat
            gap |= ~finite
            frozen &= channel[1:] == channel[:-1]
    for start, stop in runs(frozen):
        if stop - start >= FROZEN_SECONDS * raw.info["sfreq"]:
            gap[start + 1 : stop + 1] = True

    raw.apply_function(_bridge, picks="all", gap=gap, verbose="error")
    marks = raw.annotations
    marks.delete(
        [i for i, name in enumerate(marks.description) if name.lower().startswith(_BREAKS)]
    )
    for start, stop in np.divide(runs(gap), raw.info["sfreq"]):
        marks.append(raw.first_time + start, stop - start, GAP)


def _bridge(channel: np.ndarray, gap: np.ndarray) -> np.ndarray:
    finite = np.isfinite(channel)
    known = np.flatnonzero(finite & ~gap)
    if finite.mean() < 0.5 or not len(known):
        return np.zeros_like(channel)
    return np.interp(np.arange(len(channel)), known, channel[known] - np.median(channel[known]))
