"""Cuts and stretches without signal become `BAD_gap` annotations, which nothing later spans."""

import mne
import numpy as np

from vigilance.io.gaps import GAP, annotated, cuts, name_breaks, runs

FROZEN_SECONDS = 0.5


def mark_gaps(raw: mne.io.BaseRaw) -> None:
    """Annotate the gaps, bridge them with a line, and take out each channel's offset.

    A gap is a marked break, a sample that is not finite, or a time in which every EEG channel
    stands still, as in the padding that ends an EDF file. Without its offset, a channel makes no
    filter ring.
    """
    name_breaks(raw)
    gap, at = annotated(raw, GAP), cuts(raw)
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
    marks.delete(np.flatnonzero(marks.description == GAP))
    between_samples = [(cut, cut) for cut in at if not gap[cut - 1 : cut + 1].any()]
    if spans := runs(gap) + between_samples:
        starts, stops = np.divide(spans, raw.info["sfreq"]).T
        marks.append(raw.first_time + starts, stops - starts, [GAP] * len(spans))


def _bridge(channel: np.ndarray, gap: np.ndarray) -> np.ndarray:
    finite = np.isfinite(channel)
    known = np.flatnonzero(finite & ~gap)
    if finite.mean() < 0.5 or not len(known):
        return np.zeros_like(channel)
    return np.interp(np.arange(len(channel)), known, channel[known] - np.median(channel[known]))
