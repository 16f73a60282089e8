"""Each epoch is a window, as it is: the estimators make their own features."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import xarray as xr

from vigilance import left_out
from vigilance.errors import InputError, listing
from vigilance.features.windows import feature_set, pool_files, window_table, without_windows


def extract(epochs: xr.Dataset) -> xr.Dataset:
    variables = {"eeg": (("window", "channel", "time"), epochs["eeg"].values, {"units": "µV"})}
    states, firsts = epochs["state"].values.tolist(), epochs["sample"].values.tolist()
    windows = feature_set(epochs, variables, states, firsts, epochs.sizes["time"])
    return windows.assign_coords(channel=epochs["channel"].values)


@dataclass(frozen=True)
class Sample:
    """All that the estimators are trained and tested on."""

    x: np.ndarray  # window × channel × time in µV, or window × feature
    windows: pd.DataFrame
    classes: list[str]
    sfreq: float | None = None
    channels: list[str] | None = None
    left_out: dict[str, str] = field(default_factory=dict)  # a recording or state -> why
    timed: bool = True  # if not, `start` and `stop` only number the windows

    @classmethod
    def load(
        cls,
        files: Sequence[str],
        recordings: Sequence[str],
        states: Sequence[str],
        unlabelled: bool = False,
    ) -> "Sample":
        """A state without a window is left out, if two others remain."""
        _check_rates(files)
        pooled = pool_files(files, unlabelled)
        windows = window_table(pooled)
        present = [state for state in states if (windows["state"] == state).any()]
        classes = present if len(present) > 1 else list(states)
        unused = without_windows(pooled, recordings) | {
            f"state {state}": "no recording holds a whole window of it"
            for state in states
            if state not in classes
        }
        # In single precision, the mean of covariance matrices does not converge.
        x, channels = pooled["eeg"].values.astype(float), pooled["channel"].values.tolist()
        return cls(x, windows, classes, float(pooled.attrs["sfreq"]), channels, unused)


def _check_rates(files: Sequence[str]) -> None:
    rates = set()
    for file in left_out.usable(files):
        with xr.open_dataset(file, engine="h5netcdf", decode_timedelta=False) as stored:
            rates.add(float(stored.attrs["sfreq"]))
    if len(rates) > 1:
        raise InputError(
            f"the recordings have different rates ({listing(f'{r:g}' for r in sorted(rates))} Hz), "
            f"so their windows differ in shape. Set `preprocess.resample` to {min(rates):g}."
        )
