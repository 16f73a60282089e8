"""`epochs.lowpass` and `epochs.reference`."""

import mne
import numpy as np
import pytest

from vigilance.config.schema import config_schema, with_defaults
from vigilance.errors import InputError
from vigilance.preprocessing.stage import epoch_recording
from vigilance.recording import Recording

TIMES = np.arange(5000) / 250
SLOW, FAST, COMMON = (np.sin(2 * np.pi * hertz * TIMES) for hertz in (10, 70, 5))


def epochs_with(**given):
    studies = config_schema()["properties"]["datasets"]["additionalProperties"]["properties"]
    schema = studies["studies"]["properties"]["theta_threshold"]
    settings = with_defaults({"channels": "all", "epochs": given}, schema)
    signals = np.array([SLOW + FAST, -SLOW, 100 * SLOW]) + COMMON
    raw = mne.io.RawArray(signals * 1e-6, mne.create_info(["C3", "C4", "Cz"], 250, "eeg"))
    raw.info["bads"] = ["Cz"]
    sidecar = {"FilterReach": 1.0, "Notes": []}
    sidecar |= dict.fromkeys(["SamplingFrequency", "RecordingDuration", "Settings", "BadChannels"])
    states = {"states": {"rest": {"task": "rest"}}}
    return epoch_recording(raw, Recording("sub-01_task-rest"), sidecar, None, settings | states)[0]


def test_the_low_pass_and_the_good_channels_average_leave_the_slow_difference():
    epochs = epochs_with(lowpass=40, reference="average")
    np.testing.assert_allclose(epochs["eeg"].sel(channel="C3")[5], SLOW[:250], atol=0.01)
    assert epochs.attrs["filter_reach"] > 1.1


def test_by_default_nothing_happens():
    epochs = epochs_with()
    np.testing.assert_allclose(epochs["eeg"][5, 0], (SLOW + FAST + COMMON)[:250], atol=1e-5)
    assert epochs.attrs["filter_reach"] == 1


def test_an_edge_past_half_the_rate_names_its_setting():
    with pytest.raises(InputError, match=r"epochs\.lowpass is 200 Hz"):
        epochs_with(lowpass=200)
