"""One epoch for each trial, which ends just before its stimulus."""

from collections import Counter
from collections.abc import Sequence

import mne
import numpy as np
import xarray as xr

from vigilance.io.gaps import GAP, annotated, crosses, cuts
from vigilance.labels.trials import Trial
from vigilance.preprocessing.epochs import KEPT, assemble, count_rows, microvolts, outcome_of
from vigilance.project import Settings

OUTSIDE = "dropped: its window is not wholly within the recording"
_ROUNDING_SAMPLES = 1e-6


def make_trial_epochs(
    raw: mne.io.BaseRaw,
    channels: list[str],
    labelled: Sequence[tuple[Trial, str]],
    window: Settings,
    settings: Settings,
) -> tuple[xr.Dataset, list[Settings]]:
    """As `make_epochs`, for trials with their states. `window` comes from `fit_study`.

    Long windows overlap many times over. So if the window is `continuous`, the signal is stored
    once, in place of `eeg`, and `features.windows.stretches` cuts it to any length.
    """
    sfreq = raw.info["sfreq"]
    length = max(round(window["length"] * sfreq), 1)
    data, gap, marked = microvolts(raw, channels), annotated(raw, GAP), annotated(raw, "bad")
    at = cuts(raw)
    kept, onsets, counts = [], [], Counter[tuple[str, str]]()
    for trial, state in labelled:
        stop = int(np.floor(trial.onset * sfreq + _ROUNDING_SAMPLES))
        piece, outcome = slice(stop - length, stop), OUTSIDE
        if length <= stop <= raw.n_times:
            broken, limit = gap[piece] | crosses(piece, at), settings["reject_uv"]
            outcome = outcome_of(state, data[:, piece], broken, marked[piece], limit)
        counts[state, outcome] += 1
        if outcome == KEPT:
            kept.append((piece.start, state, ""))
            onsets.append(trial.onset)

    times = np.arange(-length, 0) / sfreq
    if window["continuous"]:
        epochs = assemble(data[:0], [], kept, times, settings).drop_vars(["eeg", "channel"])
        epochs = epochs.assign_coords(channel=channels).assign(
            signal=(("channel", "tick"), data.astype(np.float32), {"units": "µV"}),
            unusable=("tick", gap | marked),
        )
        if len(at):
            epochs["cuts"] = ("cut", at)
    else:
        epochs = assemble(data, channels, kept, times, settings)
    epochs = epochs.assign_coords(
        onset=("epoch", np.array(onsets, float), {"units": "s"}),
        stretch=("epoch", np.arange(len(kept))),
    )
    about = {"sfreq": sfreq, "lead_in": window["lead_in"], "reject_uv": settings["reject_uv"] or 0}
    return epochs.assign_attrs(about), count_rows(counts, {}, gap, length, sfreq)


def trial_notes(trials: Sequence[Trial], length: float) -> list[str]:
    """For the QC page."""
    if not trials:
        return ["It has no trials."]
    crowded = sum(trial.quiet < length for trial in trials)
    return [
        f"Each trial is one window of {length:g} s that ends at its stimulus. In {crowded} of "
        f"{len(trials)} trials, it holds an earlier trial's stimulus or response."
    ]
