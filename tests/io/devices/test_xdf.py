import gzip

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
