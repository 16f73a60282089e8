"""A peak-to-peak limit that autoreject learns from the epochs. Needs the extra `autoreject`."""

import math
from collections.abc import Sequence
from importlib.metadata import version

import mne
import numpy as np
import xarray as xr

from vigilance.config.extras import require
from vigilance.errors import listing
from vigilance.project import Settings

MIN_EPOCHS = 20  # four in each of autoreject's five folds
MAX_EPOCHS, MAX_VALUES = 1000, 20_000_000  # of a session's sample, to bound time and memory


def sample_of(epochs: xr.Dataset, share: float = 1) -> np.ndarray:
    """Evenly spaced epochs, epoch × channel × time, that fill at most this share of a sample."""
    count, channels, length = (epochs.sizes[name] for name in ("epoch", "channel", "time"))
    most = math.ceil(share * np.clip(MAX_VALUES // (channels * length), MIN_EPOCHS, MAX_EPOCHS))
    rows = np.linspace(0, count, min(count, most), endpoint=False).astype(int)
    if "eeg" in epochs:
        return epochs["eeg"].values[rows]
    ticks = epochs["sample"].values[rows, None] + np.arange(length)  # trials, stored as one signal
    return epochs["signal"].values[:, ticks].swapaxes(0, 1)


def learn_limit(
    samples: Sequence[np.ndarray], names: Sequence[str], rng: np.random.Generator
) -> Settings:
    """One limit for these recordings, blind to their states. None if there are too few epochs."""
    require("autoreject")  # a saved model may meet an installation without it
    from autoreject import get_rejection_threshold

    # Shuffled, or each fold would hold one state, and the limit would depend on their order.
    eeg = rng.permutation(np.concatenate(samples))
    learnt = {"recordings": list(names), "epochs": len(eeg), "limit_uv": None}
    if len(eeg) < MIN_EPOCHS:
        return learnt
    info = mne.create_info(eeg.shape[1], sfreq=1, ch_types="eeg")  # the rate plays no part
    epochs = mne.EpochsArray(eeg.astype(float) * 1e-6, info, verbose="error")
    found = get_rejection_threshold(epochs, random_state=int(rng.integers(2**31)), verbose=False)
    # The limit is the size of an epoch that is to stay, so it is rounded up.
    return learnt | {"limit_uv": math.floor(found["eeg"] * 1e6) + 1}


def with_limit(settings: Settings, learnt: Settings) -> Settings:
    """The `epochs` settings, with the lower of the user's limit and autoreject's."""
    limits = filter(None, [settings["reject_uv"], learnt["limit_uv"]])
    return settings | {"reject_uv": min(limits, default=None)}


def credited(counts: list[Settings], learnt: Settings) -> list[Settings]:
    """The counts, with autoreject named where its limit dropped the epochs."""
    own = f"dropped: above {learnt['limit_uv']} µV peak to peak"
    return [
        row | {"outcome": f"{own} (autoreject)"} if row["outcome"] == own else row for row in counts
    ]


def notes_on(learnt: Settings, bad_channels: Sequence[str]) -> list[str]:
    """For the QC page. `bad_channels` are those that the study analyses as they are."""
    source = f"{learnt['epochs']} epochs of {listing(learnt['recordings'])}"
    if learnt["limit_uv"] is None:
        return [f"autoreject dropped nothing: it needs {MIN_EPOCHS} epochs, and had {source}."]
    limit = f"a limit of {learnt['limit_uv']} µV peak to peak"
    notes = [f"autoreject {version('autoreject')} set {limit}, from {source}."]
    if bad_channels:
        notes.append(
            f"Bad channels ({listing(bad_channels)}) count towards that limit. Interpolate or "
            "exclude them, or they may decide it."
        )
    return notes
