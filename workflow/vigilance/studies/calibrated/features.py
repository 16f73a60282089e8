"""Each window's covariances in each band. They become features once a person is calibrated."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr

from vigilance.features.covariances import band_covariances
from vigilance.features.windows import (
    check_below_nyquist,
    feature_set,
    pool,
    stretches,
    window_table,
    without_windows,
)
from vigilance.io import store
from vigilance.left_out import reasons, usable


def extract(
    epochs: xr.Dataset, window: float, step: float, segment: float, bands: list[list[float]]
) -> xr.Dataset:
    check_below_nyquist(max(high for _, high in bands), epochs, "features.bands")
    sfreq, channels = epochs.attrs["sfreq"], epochs["channel"].values
    length, hop = round(window * sfreq), max(round(step * sfreq), 1)
    matrices, states, firsts = [], [], []
    calibrating = 0
    for stretch in stretches(epochs, length, hop):
        calibrating += stretch.calibration
        for index, signal in enumerate(stretch.windows(length, hop)):
            matrices.append(band_covariances(signal, sfreq, bands, segment).astype(np.float32))
            states.append(stretch.state)
            firsts.append(stretch.first_sample + hop * index)
    values = np.array(matrices, np.float32).reshape(-1, len(bands), len(channels), len(channels))
    variables = {"covariance": (("window", "band", "channel", "partner"), values, {"units": "µV²"})}
    return feature_set(epochs, variables, states, firsts, length, calibrating).assign_coords(
        band=[f"{low:g}-{high:g} Hz" for low, high in bands], channel=channels, partner=channels
    )


@dataclass(frozen=True)
class Cohort:
    """The windows of several recordings, in the order of the recordings and then of time."""

    windows: pd.DataFrame
    covariances: np.ndarray  # window × band × channel × channel
    channels: list[str]
    left_out: dict[str, str]  # a recording that gave no window -> why

    @classmethod
    def of(
        cls,
        parts: Sequence[xr.Dataset],
        left_out: dict[str, str] | None = None,
        unlabelled: bool = False,
    ) -> "Cohort":
        # Pooling matches one axis of channels, and these have two.
        numbered = (p.assign_coords(row=("window", np.arange(p.sizes["window"]))) for p in parts)
        pooled = pool((part.drop_dims("partner") for part in numbered), unlabelled)
        windows = window_table(pooled)
        rows = {
            name: pooled["row"].values[own]
            for name, own in windows.groupby("recording").indices.items()
        }
        channels = pooled["channel"].values.tolist()
        unused = without_windows(pooled, [part.attrs["recording"] for part in parts])
        matrices = [
            part["covariance"].sel(channel=channels, partner=channels).values[rows[name]]
            for part in parts
            if (name := part.attrs["recording"]) not in unused
        ]
        covariances = np.concatenate(matrices) if matrices else np.empty((0, 0, 0, 0))
        return cls(windows, covariances, channels, (left_out or {}) | unused)

    @classmethod
    def load(cls, files: Sequence[str], unlabelled: bool = False) -> "Cohort":
        return cls.of([store.load(file) for file in usable(files)], reasons(files), unlabelled)
