import numpy as np
import pytest

from tests.support import device_files as make
from tests.support.device_files import microvolts, saved, spans, warned
from vigilance.errors import InputError
from vigilance.io.devices.read import read_device_file
from vigilance.io.muse import read_muse_csv

EEG = make.signal(5, 1024)[:4]


def read(folder, text):
    return read_device_file(saved(folder, text))


@pytest.mark.parametrize("column", ["Marker", "Marker0", "stim"])
def test_four_channels_in_volts_with_markers_named_by_code(tmp_path, column):
    text = make.muse_lsl(make.muse_rows(), {100: "1.000", 356: 2, 700: "target"}, column)
    raw = read_muse_csv(saved(tmp_path, text))
    assert (raw.ch_names, raw.info["sfreq"]) == (make.MUSE, 256)
    np.testing.assert_allclose(raw.get_data(), EEG * 1e-6)
    assert list(raw.annotations.description) == ["1", "2", "target"]
    np.testing.assert_allclose(raw.annotations.onset * 256, [100, 356, 700], atol=0.01)


def test_another_file_is_refused_by_name(tmp_path):
    with pytest.raises(InputError, match=r"recording\.dat: not a muse-lsl CSV"):
        read_muse_csv(saved(tmp_path, "a,b\n1,2\n"))


def test_a_column_that_appears_mid_file_holds_markers(tmp_path):
    rows = [row + [5 * (i == 800)] * (i >= 600) for i, row in enumerate(make.muse_rows())]
    reading = read(tmp_path, make.muse_lsl(rows))
    np.testing.assert_allclose(microvolts(reading), EEG)
    assert spans(reading, "5") == [(800, 0)]


def test_a_marker_row_without_signal_is_no_sample(tmp_path):
    rows = make.muse_rows()
    rows.insert(500, [rows[500][0], *[""] * 5])
    reading = read(tmp_path, make.muse_lsl(rows, {500: 9}))
    np.testing.assert_allclose(microvolts(reading), EEG)
    assert (spans(reading, "9"), spans(reading, "BAD_gap")) == ([(500, 0)], [])


def test_packets_saved_twice_count_once_and_keep_their_markers(tmp_path):
    packets = [make.muse_rows()[first : first + 12] for first in range(0, 240, 12)]
    rows = [row for packet in packets for row in packet * 2] + make.muse_rows()[240:]
    reading = read(tmp_path, make.muse_lsl(rows, {15: 1, 740: 2}))
    np.testing.assert_allclose(microvolts(reading), EEG)
    assert (spans(reading, "1"), spans(reading, "2")) == ([(3, 0)], [(500, 0)])
    assert warned(reading, "repeats or late scraps: 240")


def test_a_jump_of_700_seconds_is_a_gap_and_markers_stay_with_their_samples(tmp_path):
    times = np.arange(1024) / 256 + 700 * (np.arange(1024) >= 400)
    reading = read(tmp_path, make.muse_lsl(make.muse_rows(times=times), {410: 2}))
    assert (reading.sfreq, reading.duration) == (256, 704)
    assert spans(reading, "BAD_gap") == [(400, 700 * 256)]
    assert spans(reading, "2") == [(410 + 700 * 256, 0)]
    np.testing.assert_allclose(microvolts(reading)[:, -624:], EEG[:, 400:])


@pytest.mark.parametrize("cell", ["", "nan", "inf", "-inf", "#N/A"])
def test_a_sample_that_is_no_number_is_a_gap(tmp_path, cell):
    rows = make.muse_rows()
    rows[300][2] = cell
    reading = read(tmp_path, make.muse_lsl(rows))
    assert spans(reading, "BAD_gap") == [(300, 1)]
    assert np.isfinite(microvolts(reading)).all()


def test_an_empty_channel_is_bad_and_no_gap(tmp_path):
    reading = read(tmp_path, make.muse_lsl([[*r[:2], "", *r[3:]] for r in make.muse_rows()]))
    assert (reading.raw.info["bads"], spans(reading, "BAD_gap")) == (["AF7"], [])


def test_bluemuse_without_its_late_scraps(tmp_path):
    rows = [[round(float(row[0]) * 1000), *row] for row in make.muse_rows()]
    scraps = [[*row[:3], "", "", "", ""] for row in rows[360:372]]
    header = ["unix_ms", "lsl_unix_ts", *make.MUSE, "Right AUX"]
    reading = read(tmp_path, make.csv(header, rows[:360] + rows[372:504] + scraps + rows[504:]))
    assert (reading.format, reading.duration) == ("bluemuse", 4)
    assert spans(reading, "BAD_gap") == [(360, 12)]
