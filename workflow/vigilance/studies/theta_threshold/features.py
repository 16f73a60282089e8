"""The paper's feature, theta power in windows that do not overlap, and the blinks in each."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from vigilance.features.windows import Stretch, check_below_nyquist, feature_set, stretches
from vigilance.signals.blinks import detect_blinks
from vigilance.signals.spectra import band_power


def extract(
    epochs: xr.Dataset, window: float, band: Sequence[float], blinks: bool = True
) -> xr.Dataset:
    """Power is the mean over the channels, and a blink in any of them counts."""
    check_below_nyquist(band[1], epochs, "features.band")
    sfreq = epochs.attrs["sfreq"]
    length = round(window * sfreq)
    power: list[float] = []
    blinked: list[bool] = []
    states: list[str] = []
    firsts: list[int] = []
    calibrating = 0
    for stretch in stretches(epochs, length):
        calibrating += stretch.calibration
        if count := len(windows := stretch.windows(length, length)):
            power += theta_power(windows, sfreq, band).tolist()
            blinked += _blinked(stretch, sfreq, length, count) if blinks else []
            states += [stretch.state] * count
            firsts += [stretch.first_sample + length * index for index in range(count)]
    variables: dict = {"theta": ("window", np.array(power, float), {"units": "µV²"})}
    if blinks:
        variables["blink"] = ("window", np.array(blinked, bool))
    return feature_set(epochs, variables, states, firsts, length, calibrating)


def theta_power(windows: np.ndarray, sfreq: float, band: Sequence[float]) -> np.ndarray:
    """From window × channel × time in µV to one value for each window, in µV²."""
    return band_power(windows, sfreq, (band[0], band[1])).mean(axis=1)


def _blinked(stretch: Stretch, sfreq: float, length: int, count: int) -> list[bool]:
    """A blink on the border of two windows is in both."""
    starts = np.arange(count)[:, None] * length / sfreq
    touched = np.zeros(count, bool)
    for channel in stretch.signal:
        onset, duration = detect_blinks(channel, sfreq)[["onset", "duration"]].to_numpy().T
        touched |= ((onset < starts + length / sfreq) & (onset + duration > starts)).any(axis=1)
    return touched.tolist()
