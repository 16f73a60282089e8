"""BrainFlow's own library describes the boards and writes the files."""

from importlib.resources import files

import numpy as np
import pandas as pd
import pytest
from brainflow import board_shim, data_filter
from brainflow.board_shim import BoardIds, BoardShim
from brainflow.data_filter import DataFilter

from tests.support import device_files as make
from tests.support.device_files import START, microvolts, spans
from vigilance.errors import InputError
from vigilance.io.devices.brainflow_boards import BOARDS
from vigilance.io.devices.read import read_device_file
from vigilance.io.devices.reading import ReadOptions

# On Python 3.11 it would look for its libraries with pkg_resources, which setuptools has dropped.
board_shim.files = data_filter.files = lambda _: files("brainflow")

DESCRIBED = {
    board.name.replace("_BOARD", ""): BoardShim.get_board_descr(board.value)
    for board in BoardIds
    if board.value >= BoardIds.SYNTHETIC_BOARD
}
WITH_EEG = [board.name for board in BOARDS if board.eeg]


def rows_of(name, n=300, rate=None):
    board = DESCRIBED[name]
    data = make.signal(board["num_rows"], n)
    data[board["package_num_channel"]] = np.arange(n) % 256
    data[board["timestamp_channel"]] = START + np.arange(n) / (rate or board["sampling_rate"])
    data[board["marker_channel"]] = 3 * np.isin(np.arange(n), [200, 201])
    return data


def read(folder, data, **options):
    DataFilter.write_file(np.ascontiguousarray(data), str(folder / "a.csv"), "w")
    return read_device_file(folder / "a.csv", ReadOptions(**options))


def test_the_table_is_the_librarys():
    def layout(board):
        keys = ("num_rows", "sampling_rate", "package_num_channel", "timestamp_channel")
        return (*map(board.get, keys), board["marker_channel"], *board.get("eeg_channels", []))

    ours = {b.name: (b.width, b.rate, b.counter, b.time, b.marker, *b.eeg) for b in BOARDS}
    assert ours == {name: layout(DESCRIBED[name]) for name in ours}
    assert set(ours.values()) == set(map(layout, DESCRIBED.values()))
    for board in BOARDS:
        assert board.electrodes in (
            "",
            DESCRIBED[board.name].get("eeg_names", "").replace(",", " "),
        )


@pytest.mark.parametrize("name", WITH_EEG)
def test_every_board_gives_its_eeg_and_markers(tmp_path, name):
    data, eeg = rows_of(name), DESCRIBED[name]["eeg_channels"]
    reading = read(tmp_path, data, channels=[f"E{column}" for column in eeg])
    assert (reading.format, reading.sfreq) == ("brainflow", DESCRIBED[name]["sampling_rate"])
    assert spans(reading, "3") == [(200, 0), (201, 0)]
    np.testing.assert_allclose(microvolts(reading), data[eeg], atol=1e-5)


def test_electrodes_are_named_only_where_the_headset_fixes_them(tmp_path):
    assert read(tmp_path, rows_of("MUSE_2")).eeg_channels == make.MUSE
    for name in ("CYTON", "EXPLORE_4_CHAN"):  # the latter's file is like a BrainBit's
        assert read(tmp_path, rows_of(name)).eeg_channels[0] == "EEG1"


def test_boards_that_differ_in_their_eeg_need_labels(tmp_path):
    with pytest.raises(InputError, match=r"BRAINBIT with 4, .* with 8.*--channels"):
        read(tmp_path, rows_of("BRAINBIT"))


def test_files_without_eeg_are_refused(tmp_path):
    with pytest.raises(InputError, match="GFORCE_DUAL, which records no EEG"):
        read(tmp_path, rows_of("GFORCE_DUAL"))
    with pytest.raises(InputError, match="other sensors, at 64 Hz"):
        read(tmp_path, rows_of("SYNCHRONI_TRIO_3_CHANNELS", rate=64))


def test_package_numbers_show_a_loss_that_the_bursts_hide(tmp_path):
    data = rows_of("GANGLION", 2000)
    data[0], data[13] = np.arange(2000) // 2 % 100, START + np.arange(2000) // 100 / 2
    reading = read(tmp_path, np.delete(data, range(810, 820), axis=1))
    assert (reading.sfreq, spans(reading, "BAD_gap")) == (200, [(810, 10)])


def test_it_may_have_gone_through_pandas_or_be_read_as_a_table(tmp_path):
    data = rows_of("GANGLION")
    pd.DataFrame(data.T).to_csv(tmp_path / "b.csv")
    np.testing.assert_allclose(microvolts(read_device_file(tmp_path / "b.csv")), data[1:5])
    plain = read(tmp_path, data, time_column="14", unit="uV")
    assert (plain.format, len(plain.eeg_channels), plain.events) == ("table", 12, {"3": 1})
