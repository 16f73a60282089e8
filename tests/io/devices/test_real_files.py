"""Real exports. The expected figures were counted in the files with other tools."""

import mne
import numpy as np
import pandas as pd
import pytest

from tests.support.device_files import centred, microvolts, spans
from vigilance.errors import InputError
from vigilance.io.devices.read import read_device_file
from vigilance.io.devices.reading import ReadOptions

# format, rate, seconds, EEG channels, markers, bad channels
EXPECTED = {
    "devices/bluemuse.csv": ("bluemuse", 256, 20.6, 4, 0, 0),
    "devices/emotiv-testbench.edf": ("emotiv-testbench-edf", 128, 105, 14, 0, 2),
    "devices/emotivpro.csv": ("emotivpro-csv", 128, 15.8, 14, 10, 0),
    "devices/emotivpro.edf": ("emotivpro-edf", 128, 100, 14, 0, 0),
    "devices/emotivpro_no-contact.csv": ("emotivpro-csv", 128, 30.9, 14, 10, 14),
    "devices/labrecorder.xdf": ("xdf", 250, 267.8, 8, 50, 1),
    "devices/mind-monitor_256hz.zip": ("mind-monitor", 256, 58.6, 4, 18, 0),
    "devices/muse-lsl_column-appears.csv": ("muse-lsl", 256, 200.7, 4, 44, 0),
    "devices/openbci_railed.txt": ("openbci", 250, 14.3, 8, 0, 6),
    "devices/openbci_v5.txt": ("openbci", 250, 90, 8, 0, 0),
    "muse-eyes/p4_open.csv": ("muse-lsl", 256, 199.2, 4, 0, 0),
    "emotiv-p300/run1_raw.fif": ("fif", 256, 63.4, 14, 200, 0),
    "eeglab-attention/eeglab_data.set": ("eeglab", 128, 238.3, 30, 154, 0),
    "blinks/driving_raw.fif": ("fif", 100, 1200, 1, 57, 0),
    "fat-wake/UmindSleep_04_WAK.edf": ("edf", 256, 910, 1, 0, 0),
}


@pytest.mark.parametrize("name", EXPECTED)
def test_what_each_file_holds(mirror, name):
    reading = read_device_file(mirror / name)
    counts = len(reading.eeg_channels), sum(reading.events.values()), len(reading.raw.info["bads"])
    assert (reading.format, reading.sfreq, round(reading.duration, 1), *counts) == EXPECTED[name]
    assert bool(spans(reading, "BAD_gap")) == ("bluemuse" in name)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("mind-monitor_1hz.csv", "Constant"),
        ("labrecorder_empty-streams.xdf", "no stream of type EEG"),
        ("table_emotiv-eye-state.csv", "--sfreq"),
        ("emotivpro.marker.json", "Name the CSV or EDF file"),
    ],
)
def test_refusals(mirror, name, message):
    with pytest.raises(InputError, match=message):
        read_device_file(mirror / "devices" / name)


def test_the_eye_state_table(mirror):
    path = mirror / "devices/table_emotiv-eye-state.csv"
    reading, table = read_device_file(path, ReadOptions(128, "uV")), pd.read_csv(path)
    np.testing.assert_allclose(microvolts(reading), centred(table.to_numpy().T[:14]), atol=1e-6)
    assert sum(length for _, length in spans(reading, "1")) == table["class"].sum()


@pytest.mark.parametrize(
    ("name", "count"), [("eegmat/Subject00_2.edf", 19), ("eegmmidb/S001R01.edf", 64)]
)
def test_edf_equals_mnes_reading(mirror, name, count):
    reading, theirs = (
        read_device_file(mirror / name),
        mne.io.read_raw(mirror / name, verbose="error"),
    )
    assert len(reading.eeg_channels) == count
    np.testing.assert_allclose(reading.raw.get_data("eeg"), theirs.get_data()[:count], atol=1e-12)


def test_restored_testbench_channels_are_as_smooth_as_the_others(mirror):
    steps = np.diff(microvolts(read_device_file(mirror / "devices/emotiv-testbench.edf"))).std(
        axis=1
    )
    assert steps[1::2].max() < steps[::2].max() < 70  # wrapped, they reach 135 µV


def test_an_eyelink_file_has_no_eeg(mirror):
    reading = read_device_file(mirror / "eyelink/binoRemote250.asc.gz")
    assert (reading.format, reading.sfreq, reading.eeg_channels) == ("eyelink", 250, [])
    assert (reading.events["SYNCTIME"], len(spans(reading, "BAD_gap"))) == (4, 3)


def test_the_long_gap_in_muse_states(mirror):
    reading = read_device_file(mirror / "muse-states/subjectb-relaxed-2.csv")
    assert round(max(length for _, length in spans(reading, "BAD_gap")) / 256) == 700
