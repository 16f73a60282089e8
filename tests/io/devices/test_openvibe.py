import numpy as np
import pytest

from tests.support import device_files as make
from tests.support.device_files import microvolts, saved, spans, warned
from vigilance.errors import InputError
from vigilance.io.devices.read import read_device_file

EEG = make.signal(2, 1024)
HEADER = ["Time:128Hz", "Epoch", "Fz", "Cz", "Event Id", "Event Date", "Event Duration"]


def read(folder, events=None, samples=range(1024), header=HEADER):
    rows = [
        [f"{i / 128:.10f}", row // 32, *EEG[:, i], (events or {}).get(i, ",,")]
        for row, i in enumerate(samples)
    ]
    return read_device_file(saved(folder, make.csv(header, rows)))


def test_events_have_their_own_dates_and_may_share_a_row(tmp_path):
    reading = read(tmp_path, {0: "32769,0.00,0.00", 640: "32773:770,5.0:5.25,0:1.5"})
    assert (reading.format, reading.sfreq, reading.eeg_channels) == ("openvibe", 128, ["Fz", "Cz"])
    found = {name: spans(reading, name) for name in reading.events}
    assert found == {"32769": [(0, 0)], "32773": [(640, 0)], "770": [(672, 192)]}
    np.testing.assert_allclose(microvolts(reading), EEG)


def test_epochs_that_lie_apart_leave_a_gap(tmp_path):
    assert spans(read(tmp_path, samples=np.r_[:512, 640:1024]), "BAD_gap") == [(512, 128)]


def test_epochs_that_overlap_give_each_sample_once(tmp_path):
    samples = np.concatenate([np.arange(first, first + 32) for first in range(0, 993, 16)])
    reading = read(tmp_path, {256: "769,2.0,0"}, samples)
    assert (reading.events, spans(reading, "BAD_gap")) == ({"769": 1}, [])
    np.testing.assert_allclose(microvolts(reading), EEG)


@pytest.mark.parametrize("duration", [0.5, 0])
def test_samples_that_the_drift_correction_added_are_a_gap(tmp_path, duration):
    events = {256: f"33553,2.0,{duration}", 320: "33554,2.5,0", 512: "33552,4.0,0"}
    reading = read(tmp_path, events)
    assert (reading.events, spans(reading, "BAD_gap")) == ({}, [(257, 64)])
    assert warned(reading, "cut samples")


def test_a_row_of_units_and_a_column_of_remarks_change_nothing(tmp_path):
    rows = [["", "", "", "", "", "", "", "unit"]]
    rows += [[i / 128, i // 32, *values, ",,", "checked"] for i, values in enumerate(EEG.T)]
    reading = read_device_file(saved(tmp_path, make.csv([*HEADER, "Remarks"], rows)))
    np.testing.assert_allclose(microvolts(reading), EEG)


def test_what_is_no_signal_or_no_event_is_refused(tmp_path):
    with pytest.raises(InputError, match="spectra or features"):
        read(tmp_path, header=["Time:2x64:128", "End Time", *HEADER[2:]])
    with pytest.raises(InputError, match="'1:2' at 2 s do not each have a date"):
        read(tmp_path, {256: "1:2,2.0,0"})
