import numpy as np
import pytest

from tests.support import device_files as make
from tests.support.device_files import centred, microvolts, saved, spans, warned
from vigilance.errors import InputError
from vigilance.io.devices.read import read_device_file
from vigilance.io.devices.reading import ReadOptions

BOARDS = {
    "cyton": (8, 250, None),
    "daisy": (16, 125, lambda i: 2 * i % 256),
    "ganglion": (4, 200, lambda i: i % 201),
    "ganglion, pairs": (4, 200, lambda i: 100 + i // 2 % 100),
}


@pytest.mark.parametrize("version", [2, 3, 4, 6])
@pytest.mark.parametrize("board", BOARDS)
def test_every_board_in_every_layout(tmp_path, version, board):
    n_channels, sfreq, counter = BOARDS[board]
    text = make.openbci(version, n_channels, sfreq, counter=counter)
    reading = read_device_file(saved(tmp_path, text))
    assert (reading.format, reading.sfreq, spans(reading, "BAD_gap")) == ("openbci", sfreq, [])
    assert spans(reading, "7") == [(300, 0)] * (version == 6)
    np.testing.assert_allclose(
        microvolts(reading), centred(make.signal(n_channels, 1000)), atol=1e-6
    )


@pytest.mark.parametrize("n", [40, 150, 400, 700])
def test_a_few_bursts_do_not_overrule_the_header(tmp_path, n):
    text = make.openbci(3, n=n).replace(".480\n", ".479\n", 5)
    reading = read_device_file(saved(tmp_path, text))
    assert (reading.sfreq, reading.raw.n_times) == (250, n)


def test_decimal_commas_between_commas(tmp_path):
    reading = read_device_file(saved(tmp_path, make.openbci(3).replace(".", ",")))
    np.testing.assert_allclose(microvolts(reading), centred(make.signal(8, 1000)), atol=1e-6)


def test_the_first_row_of_zeros_is_no_sample(tmp_path):
    lines = make.openbci(4).split("\n")
    lines.insert(3, ",".join(["0.0"] * 14))
    reading = read_device_file(saved(tmp_path, "\n".join(lines)))
    assert (reading.duration, spans(reading, "BAD_gap")) == (4, [])


def test_the_counter_shows_losses_that_the_bursts_hide(tmp_path):
    text = make.openbci(3, keep=np.r_[:100, 101:500, 520:1000])
    reading = read_device_file(saved(tmp_path, text))
    assert (reading.duration, spans(reading, "BAD_gap")) == (4, [(500, 20)])
    assert warned(reading, "20 ms or less at a time: 1.")


def test_flat_and_railed_channels_are_bad_and_a_spike_is_marked(tmp_path):
    data = make.signal(8, 1000)
    data[1], data[2, 100:], data[3, 640] = 0, -187500.02, 90_000
    reading = read_device_file(saved(tmp_path, make.openbci(4, data=data)))
    assert reading.raw.info["bads"] == ["EEG2", "EEG3"]
    assert (spans(reading, "BAD_spike"), reading.events) == ([(640, 1)], {})


def test_labels_name_retype_and_drop_channels(tmp_path):
    path = saved(tmp_path, make.openbci(6, 4, 200))
    assert warned(read_device_file(path), "--channels")
    reading = read_device_file(path, ReadOptions(channels=["FP1", "-", "T3", "VEOG"]))
    assert (reading.raw.ch_names, reading.eeg_channels) == (["Fp1", "T7", "VEOG"], ["Fp1", "T7"])
    expected = centred(make.signal(4, 1000))[[0, 2, 3]]
    np.testing.assert_allclose(microvolts(reading), expected, atol=1e-6)
    for labels in (["Fz", "Cz"], ["Fz", "Fz", "Cz", "Pz"]):
        with pytest.raises(InputError, match="has 4 EEG channels"):
            read_device_file(path, ReadOptions(channels=labels))
