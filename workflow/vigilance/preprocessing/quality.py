"""Measurements for the QC pages."""

import mne
import numpy as np
import xarray as xr

from vigilance.io.gaps import GAP, annotated, cuts
from vigilance.preprocessing.channels import eeg_names
from vigilance.signals.spectra import mean_density

MAX_FREQUENCY = 100.0


def spectrum(raw: mne.io.BaseRaw, stage: str) -> xr.Dataset:
    """Each EEG channel's mean density outside the gaps, as a variable named after the stage."""
    names = eeg_names(raw)
    valid, at = ~annotated(raw, GAP), cuts(raw)
    # One by one, to save memory.
    signals = (raw.get_data(raw.ch_names.index(name)) for name in names)
    sfreq, top = raw.info["sfreq"], MAX_FREQUENCY + 1
    each = [mean_density(own, sfreq, valid, up_to=top, cuts=at) for own in signals]
    frequencies, density = each[0][0], [own[0] for _, own in each]
    # One grid for every sampling rate, so that the stages line up.
    grid = np.arange(0.5, min(MAX_FREQUENCY, frequencies[-1]), 0.5)
    values = [np.interp(grid, frequencies, channel * 1e12) for channel in density]
    return xr.Dataset(
        {stage: (("channel", "frequency"), np.array(values, np.float32), {"units": "µV²/Hz"})},
        {"channel": names, "frequency": ("frequency", grid, {"units": "Hz"})},
    )
