"""The paper's features: a binned Blackman spectrogram with a running mean, in dB."""

import numpy as np
import xarray as xr
from numpy.lib.stride_tricks import sliding_window_view

from vigilance.features.windows import check_below_nyquist, feature_set, stretches
from vigilance.signals.spectra import bin_edges, binned_density, decibels

_SAMPLES_AT_ONCE = 2**16  # overlapping windows are copied a few at a time, which stay in the cache


def extract(
    epochs: xr.Dataset,
    window: float,
    step: float,
    smoothing: float,
    bin_width: float,
    max_frequency: float,
) -> xr.Dataset:
    check_below_nyquist(max_frequency, epochs, "features.max_frequency")
    sfreq, edges = epochs.attrs["sfreq"], bin_edges(bin_width, max_frequency)
    length, hop, averaged = framing(sfreq, window, step, smoothing)
    span = length + hop * (averaged - 1)

    power = [np.empty((0, epochs.sizes["channel"], len(edges) - 1), np.float32)]
    states: list[str] = []
    firsts: list[int] = []
    for stretch in stretches(epochs, span):
        windows = stretch.windows(length, hop)
        if len(windows) >= averaged:
            batches = np.array_split(
                windows, min(windows.size // _SAMPLES_AT_ONCE + 1, len(windows))
            )
            spectrogram = np.concatenate([binned_density(batch, sfreq, edges) for batch in batches])
            power.append(smoothed_decibels(spectrogram, averaged))
            states += [stretch.state] * len(power[-1])
            firsts += [stretch.first_sample + hop * index for index in range(len(power[-1]))]

    values = np.concatenate(power)
    variables = {"power": (("window", "channel", "frequency"), values, {"units": "dB re 1 µV²/Hz"})}
    features = feature_set(epochs, variables, states, firsts, span)
    return features.assign_coords(
        channel=epochs["channel"].values,
        frequency=("frequency", edges[:-1] + bin_width / 2, {"units": "Hz"}),
    )


def framing(sfreq: float, window: float, step: float, smoothing: float) -> tuple[int, int, int]:
    """The samples of one spectrum, those from one to the next, and how many are averaged."""
    return round(window * sfreq), max(round(step * sfreq), 1), max(round(smoothing / step), 1)


def smoothed_decibels(spectrogram: np.ndarray, averaged: int) -> np.ndarray:
    """Time is the first axis."""
    mean = sliding_window_view(spectrogram, averaged, axis=0).mean(axis=-1)
    return decibels(mean).astype(np.float32)
