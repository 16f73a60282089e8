import gzip
import struct

import numpy as np
import pytest

from tests.support import device_files as make
from tests.support.device_files import microvolts, saved, spans, warned, xdf_eeg, xdf_stream
from vigilance.errors import InputError
from vigilance.io.devices.read import read_device_file
from vigilance.io.devices.reading import ReadOptions


def read(folder, *streams, **options):
    return read_device_file(saved(folder, make.xdf(*streams)), ReadOptions(**options))


def test_markers_from_other_clocks_land_on_their_samples(tmp_path):
    texts = xdf_stream(2, "Markers", [5001.0, 5002.0], ["go", "stop"], offset=-4900)
    codes = xdf_stream(3, "Markers", [103.0], np.array([[7.0]]))
    empty = xdf_stream(4, "EEG", [], np.zeros((0, 2)), 250)
    reading = read(tmp_path, xdf_eeg(labels=["Fz", "Cz", "Right AUX"]), texts, codes, empty)
    assert (reading.format, reading.sfreq, reading.raw.ch_names) == ("xdf", 250, ["Fz", "Cz"])
    assert [spans(reading, n) for n in ("go", "stop", "7")] == [[(250, 0)], [(500, 0)], [(750, 0)]]
    assert warned(reading, "Empty streams were skipped: 1")
    np.testing.assert_allclose(microvolts(reading), make.signal(3, 1000)[:2], atol=1e-4)


def test_markers_follow_a_drifting_clock_across_a_gap(tmp_path):
    times = 100 + np.r_[:1000, 1100:3000] / 249
    marker = xdf_stream(2, "Markers", [100 + 2500 / 249], ["go"])
    reading = read(tmp_path, xdf_eeg(times=times), marker)
    assert (spans(reading, "BAD_gap"), spans(reading, "go")) == ([(1000, 100)], [(2500, 0)])


def test_a_trigger_line_gives_one_marker_for_each_pulse(tmp_path):
    line = np.zeros((1000, 1))
    line[500:520] = 4
    trigger = xdf_stream(2, "Trigger", 100 + np.arange(1000) / 250, line, 250)
    assert spans(read(tmp_path, xdf_eeg(), trigger), "4") == [(500, 0)]


def test_missing_labels_are_asked_for(tmp_path):
    assert warned(read(tmp_path, xdf_eeg(labels=())), "--channels")
    reading = read(tmp_path, xdf_eeg(labels=()), channels=["O1", "Oz", "O2"])
    assert reading.eeg_channels == ["O1", "Oz", "O2"]


def test_marker_clocks_that_do_not_overlap_are_refused(tmp_path):
    streams = xdf_eeg(), xdf_stream(2, "Markers", [make.START], ["go"])
    with pytest.raises(InputError, match=r"do not overlap: their clocks are 1,699,999,896 s"):
        read(tmp_path, *streams)
    assert read(tmp_path, *streams, marker_column="none").events == {}


def test_two_eeg_streams_need_a_choice(tmp_path):
    streams = xdf_eeg(), xdf_eeg(2, labels=["O1"])
    with pytest.raises(InputError, match=r"several streams.*2 'stream2'.*--stream"):
        read(tmp_path, *streams)
    for choice in ("2", "Stream2"):
        assert read(tmp_path, *streams, stream=choice).eeg_channels == ["O1"]


def test_only_empty_streams_are_refused(tmp_path):
    with pytest.raises(InputError, match="no stream of type EEG with samples"):
        read(tmp_path, xdf_eeg(n=0))


def test_the_streams_unit_is_used_and_a_wrong_one_is_caught(tmp_path):
    expected = make.signal(3, 1000)
    in_volts = read(tmp_path, xdf_eeg(scale=1e-6, unit="V"))
    np.testing.assert_allclose(microvolts(in_volts), expected, atol=1e-4)
    with pytest.raises(InputError, match="give --unit uV"):
        read(tmp_path, xdf_eeg(unit="V"))
    mended = read(tmp_path, xdf_eeg(unit="V"), unit="uV")
    np.testing.assert_allclose(microvolts(mended), expected, atol=1e-4)


def test_a_gzipped_file_that_was_cut_short_gives_its_whole_chunks(tmp_path):
    reading = read_device_file(saved(tmp_path, gzip.compress(make.xdf(xdf_eeg())[:-1000])))
    assert reading.raw.n_times == 900
    assert warned(reading, "cut short")


@pytest.mark.parametrize("rate", [0, 1, 100])
def test_a_code_that_is_sent_again_is_another_marker(tmp_path, rate):
    codes = xdf_stream(2, "Markers", [100.5, 101.5, 102.5, 103.5], np.c_[[1, 1, 2, 2]], rate)
    reading = read(tmp_path, xdf_eeg(), codes)
    assert (spans(reading, "1"), reading.events) == ([(125, 0), (375, 0)], {"1": 2, "2": 2})


def test_pulses_that_are_sent_without_the_rest_between_them(tmp_path):
    times = 100 + np.r_[250:255, 500:505] / 250
    reading = read(tmp_path, xdf_eeg(), xdf_stream(2, "Markers", times, np.ones((10, 1)), 250))
    assert spans(reading, "1") == [(250, 0), (500, 0)]


def test_eeg_in_unix_time_is_blamed_on_its_streamer(tmp_path):
    eeg = xdf_eeg(times=make.START + np.arange(1000) / 250)
    with pytest.raises(InputError, match=r"muse-lsl's --lsltime.*BlueMuse's primary timestamp"):
        read(tmp_path, eeg, xdf_stream(2, "Markers", [101.0], ["go"]))


def test_a_stream_that_was_started_again_is_one_recording(tmp_path):
    again = xdf_eeg(2, times=106 + np.arange(1000) / 250).replace(b"stream2", b"stream1")
    reading = read(tmp_path, xdf_eeg(), again)
    assert (reading.raw.n_times, spans(reading, "BAD_gap")) == (2500, [(1000, 500)])


def test_reading_carries_on_at_the_boundary_after_damage(tmp_path):
    stream, start = xdf_eeg(), struct.pack("<BIHI", 4, 2111, 3, 1)  # of a chunk of 100 samples
    chunks = stream.split(start)
    boundary = b"\1\x12\5\0" + bytes.fromhex("43A546DCCBF5410FB30ED5467383CBE4")
    damaged = start.join(chunks[:4]) + bytes(999) + start.join([boundary, *chunks[6:]])
    reading = read(tmp_path, damaged)
    assert (reading.raw.n_times, spans(reading, "BAD_gap")) == (1000, [(300, 200)])
    assert warned(reading, "damaged")


def test_a_clock_that_was_reset_is_followed_by_its_offsets(tmp_path):
    """The sender's computer restarts after 40 s, and is back 10 s later with its clock at 5 s."""
    times = np.r_[1000 + np.arange(2000) / 50, 5 + np.arange(2000) / 50]
    values = make.signal(1, len(times)).T
    stream = xdf_stream(1, "EEG", times, values, 50, ["Fz"])[: -3 * 27]  # without its offsets
    for first, offset in ((1000, 0), (5, 1045)):
        for time in range(first, first + 40, 5):
            stream += struct.pack("<BIHIdd", 4, 22, 4, 1, time, offset)
    reading = read(tmp_path, stream, xdf_stream(2, "Markers", [1060.0], ["go"]))
    assert (spans(reading, "BAD_gap"), spans(reading, "go")) == ([(2000, 500)], [(3000, 0)])
