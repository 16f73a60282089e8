"""What is no EEG, filler and stray timestamps, through each kind of file."""

import json

import mne
import numpy as np
import pytest

from tests.support import device_files as make
from tests.support.device_files import START, microvolts, saved, spans, warned
from tests.support.exports import vigilance
from vigilance.errors import InputError
from vigilance.io.devices.read import read_device_file
from vigilance.io.devices.reading import ReadOptions

ROWS = np.arange(1280)
EEG = make.signal(2, len(ROWS))
CODES = 7 * (ROWS == 900)


def table(folder, columns, header=True):
    rows = np.transpose(list(columns.values()))
    return saved(folder, make.csv(list(columns) if header else None, rows))


def xdf(folder, columns, times=100 + ROWS / 128):
    values = np.transpose(list(columns.values()))
    return saved(folder, make.xdf(make.xdf_stream(1, "EEG", times, values, 128, list(columns))))


def edf(folder, columns):
    return saved(folder, make.edf({name: values % 16000 for name, values in columns.items()}))


def fif(folder, columns):
    info = mne.create_info(list(columns), 128, "eeg")
    raw = mne.io.RawArray(np.array(list(columns.values())) * 1e-6, info, verbose="error")
    raw.save(folder / "a_raw.fif", verbose="error")
    return folder / "a_raw.fif"


def read(path, **options):
    return read_device_file(path, ReadOptions(**options))


@pytest.mark.parametrize("write", [table, xdf, edf, fif])
def test_counters_and_markers_with_any_name_are_put_to_use(tmp_path, write):
    counter = (ROWS + 20 * (ROWS >= 500)) % 256
    columns = {"ch1": counter, "ch2": EEG[0] + 200, "Cz": EEG[1] + 200, "ch4": CODES}
    options = {"sfreq": 128, "unit": "uV"} if write is table else {}
    reading = read(write(tmp_path, columns), **options)
    assert reading.raw.ch_names == ["ch2", "Cz"]
    assert (spans(reading, "BAD_gap"), spans(reading, "7")) == ([(500, 20)], [(920, 0)])
    assert warned(reading, "ch1 (counter), ch4 (markers)")


def test_a_dead_electrode_is_bad_and_gives_no_markers(tmp_path):
    reading = read(xdf(tmp_path, {"Fz": CODES, "Cz": EEG[0], "Pz": EEG[1]}))
    assert (reading.raw.info["bads"], reading.events) == (["Fz"], {})


@pytest.mark.parametrize(
    ("labels", "eeg"),
    [("Fz Cz", "Fz Cz"), ("- Fz Cz -", "Fz Cz"), ("- Fz Cz Oz", "Fz Cz Oz")],
)
def test_labels_are_for_the_eeg_or_for_every_column(tmp_path, labels, eeg):
    file = table(tmp_path, dict(enumerate([ROWS, *EEG, CODES])), header=False)
    reading = read(file, sfreq=128, unit="uV", channels=labels.split())
    assert reading.eeg_channels == eeg.split()


def test_a_counter_that_begins_anew_is_a_break(tmp_path):
    columns = {"packet": np.r_[5000:5700, :580], "Fz": EEG[0]}
    reading = read(table(tmp_path, columns), sfreq=128, unit="uV")
    assert (reading.raw.n_times, spans(reading, "BAD_gap")) == (len(ROWS), [(700, 0)])


def test_a_clock_gives_the_rate_unless_another_is_stated(tmp_path):
    file = table(tmp_path, {"zeit": ROWS / 200 + (ROWS >= 600), "Fz (µV)": EEG[0]})
    found = read(file)
    assert (found.sfreq, found.eeg_channels, spans(found, "BAD_gap")) == (200, ["Fz"], [(600, 200)])
    stated = read(file, sfreq=128)
    assert (stated.sfreq, stated.columns[0]) == (128, ("zeit", "clock, left out"))
    with pytest.raises(InputError, match=r"--time-column or .* --sfreq"):
        read(file, time_column="none")
    with pytest.raises(InputError, match=r"no column 'ziet'. Did you mean 'zeit'"):
        read(file, time_column="ziet")


def test_inspect_and_import_say_what_each_column_became(tmp_path, capsys):
    columns = {"tick": ROWS * 4, "n": ROWS % 64, "Fz": EEG[0], "ECG": EEG[1], "x": CODES}
    file = table(tmp_path, columns | {"battery": ROWS * 0 + 90})
    said = "time: tick; counter: n; EEG: Fz; ECG: ECG; markers: x; left out: battery"
    options = ["--unit", "uV", "--time-column", "1"]
    assert said in vigilance(capsys, "inspect", file, *options).out
    summary = json.loads(vigilance(capsys, "inspect", file, *options, "--json").out)
    assert (summary["sfreq"], summary["columns"][1]) == (250, {"name": "n", "use": "counter"})
    rows = f"file,subject,task,unit,time_column\n{file.name},01,rest,uV,tick\n"
    manifest = saved(tmp_path, rows, "manifest.csv")
    done = vigilance(capsys, "import", "--manifest", manifest, "--bids-root", tmp_path / "bids")
    assert (done.status, said in done.err) == (0, True)


@pytest.mark.parametrize("name", ["Interpolate", "EEG.Interpolated", "Validation Indicator"])
@pytest.mark.parametrize("kind", ["table", "words", "muse", "xdf"])
def test_flagged_filler_is_a_gap(tmp_path, kind, name):
    flags = ((ROWS >= 300) & (ROWS < 400)) ^ name.startswith("Valid")
    columns = dict(zip(make.MUSE, make.signal(4, len(ROWS)), strict=True))
    columns |= {name: flags.astype(str) if kind == "words" else flags}
    columns |= {"timestamps": START + ROWS / 128} if kind == "muse" else {}
    reading = read((xdf if kind == "xdf" else table)(tmp_path, columns), sfreq=128, unit="uV")
    assert (reading.raw.ch_names, spans(reading, "BAD_gap")) == (make.MUSE, [(300, 100)])


def timed(folder, kind, times):
    columns = dict(zip(make.MUSE, make.signal(4, len(ROWS)), strict=True))
    if kind == "xdf":
        return read(xdf(folder, columns, times))
    return read(table(folder, {kind: times} | columns), sfreq=128, unit="uV")


@pytest.mark.parametrize("kind", ["timestamps", "time", "xdf"])
@pytest.mark.parametrize("error", [-START, -3600, -5, 9, 1e8])
@pytest.mark.parametrize("row", [0, 640, -1], ids=["first", "before a gap", "last"])
def test_a_row_with_a_stray_timestamp_is_dropped(tmp_path, kind, error, row):
    times = START + ROWS / 128 + 2 * (ROWS > 640)
    times[row] += error
    reading = timed(tmp_path, kind, times)
    gap = {0: (640, 256), 640: (640, 257), -1: (641, 256)}[row]
    assert (spans(reading, "BAD_gap"), reading.raw.n_times) == ([gap], 1535 + (row == 640))
    assert warned(reading, "dropped, for a stray timestamp: 1")


@pytest.mark.parametrize("rows", [[1], [500], [500, 502], [500, 540], range(500, 512), [-2]])
@pytest.mark.parametrize("error", [-START, -0.6, 3600])
def test_stray_timestamps_between_sound_ones_cost_no_sample(tmp_path, rows, error):
    times = START + ROWS / 128
    times[list(rows)] += error
    reading = timed(tmp_path, "time", times)
    assert not spans(reading, "BAD_gap")
    assert warned(reading, f"stray timestamp, placed by their order: {len(rows)}")
    np.testing.assert_allclose(microvolts(reading), make.signal(4, len(ROWS)))


def test_a_packet_between_two_gaps_is_no_stray(tmp_path):
    times = START + ROWS / 128 + 5 * (ROWS >= 12) + 5 * (ROWS >= 600) + 5 * (ROWS >= 612)
    reading = timed(tmp_path, "time", times)
    assert spans(reading, "BAD_gap") == [(12, 640), (1240, 640), (1892, 640)]
