import numpy as np

from tests.support import device_files as make
from tests.support.device_files import microvolts, saved, spans, warned
from vigilance.io.devices.read import read_device_file

EEG = make.signal(5, 900)
HEADER = "Time,P3,CM,T3,X2,X1:EOG,Trigger,Time_Offset,ADC_Status,ADC_Sequence,Event,Comments"


def read(folder, samples=range(900), notes=None, unit="uV", scale=1, faulty=()):
    """The time counts the rows, so that only the sequence number shows a loss."""
    title = f"# Sample_Frequency_(Hz) =,300\n# Sensor_Data_Units =,{unit}\n"
    notes = {0: "Start Data Acquisition"} | (notes or {})
    rows = [
        [f"{(row + 1) / 300:.4f}", *EEG[:, i] * scale, int(60 <= i < 90), 6 * i, *state]
        for row, i in enumerate(samples)
        for state in [(int(i in faulty), (i + 62) % 256, 0, notes.get(i, ""))]
    ]
    return read_device_file(saved(folder, title + make.csv([HEADER], rows)))


def test_only_the_sensors_are_read_in_the_headers_unit(tmp_path):
    reading = read(tmp_path, notes={500: "eyes closed, at last"}, unit="mV", scale=1e-3)
    assert (reading.format, reading.sfreq) == ("dsi-streamer", 300)
    assert (reading.raw.ch_names, reading.eeg_channels) == (["P3", "T7", "EOG"], ["P3", "T7"])
    assert (reading.events, spans(reading, "1")) == ({"1": 1, "eyes closed": 1}, [(60, 30)])
    np.testing.assert_allclose(microvolts(reading), EEG[[0, 2, 4]])


def test_a_skip_of_the_sequence_and_a_second_start_are_breaks(tmp_path):
    reading = read(tmp_path, np.r_[:180, 210:900], {600: "Start Data Acquisition"}, faulty=[5, 6])
    assert (reading.sfreq, spans(reading, "BAD_gap")) == (300, [(180, 30), (600, 0)])
    assert warned(reading, "ADC_Status is not 0, kept as signal: 2")
