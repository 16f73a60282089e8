"""How a stretch without signal is marked, and finding marked stretches."""

import mne
import numpy as np

GAP = "BAD_gap"


def runs(mask: np.ndarray) -> list[tuple[int, int]]:
    """The start and the exclusive stop of each run of True."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def annotated(raw: mne.io.BaseRaw, *prefixes: str) -> np.ndarray:
    """The samples under annotations that start so, in any letter case; at least one for each."""
    mask = np.zeros(raw.n_times, bool)
    sfreq, marks = raw.info["sfreq"], raw.annotations
    for onset, duration, name in zip(marks.onset, marks.duration, marks.description, strict=True):
        if name.lower().startswith(tuple(prefix.lower() for prefix in prefixes)):
            first = max(round((onset - raw.first_time) * sfreq), 0)
            mask[first : first + max(round(duration * sfreq), 1)] = True
    return mask
