import numpy as np
import pytest

from tests.support import device_files as make
from tests.support.device_files import microvolts, saved, spans, warned
from vigilance.errors import InputError
from vigilance.io.devices.read import read_device_file
from vigilance.io.devices.reading import ReadOptions

EEG = make.signal(3, 500)
NAMES = ["Fz", "Cz", "Pz"]
PLAIN = make.csv(NAMES, EEG.T)

SAVED_AS = {
    "clean": lambda text: text,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16, tabs": lambda text: text.replace(",", "\t").encode("utf-16"),
    "Latin-1 title": lambda text: f"Séance 3, en µV\n\n{text}".encode("latin-1"),
    "decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "quoted": lambda t: '"' + t[:-1].replace(",", '","').replace("\n", '"\n"') + '"\n',
    "padded, CRLF": lambda text: text.replace(",", " , ").replace("\n", " \r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "empty rows": lambda text: text.replace("\n", "\n,,\n\n", 3) + ",,\n",
    "trailing commas": lambda text: text.replace("\n", ",,\n"),
    "lower case": str.lower,
    "no last line end": str.rstrip,
    "header again": lambda t: (
        t.replace("\n", "\n@", 9).replace("@", "", 8).replace("@", t[: t.index("\n") + 1])
    ),
}


def read(folder, text, **options):
    options = {"sfreq": 250, "unit": "uV"} | options
    return read_device_file(saved(folder, text), ReadOptions(**options))


@pytest.mark.parametrize("way", SAVED_AS)
@pytest.mark.parametrize(
    "clean", [PLAIN, make.muse_lsl(make.muse_rows(500), {9: 2})], ids=["table", "muse"]
)
def test_however_it_was_saved_the_result_is_the_same(tmp_path, clean, way):
    expected, reading = read(tmp_path, clean), read(tmp_path, SAVED_AS[way](clean))
    assert (reading.raw.ch_names, reading.events) == (expected.raw.ch_names, expected.events)
    np.testing.assert_allclose(microvolts(reading), microvolts(expected))


def test_rate_and_unit_are_asked_for_at_once(tmp_path):
    with pytest.raises(InputError, match=r"--sfreq and its unit with --unit"):
        read(tmp_path, PLAIN, sfreq=None, unit=None)


@pytest.mark.parametrize(("unit", "scale"), [("V", 1e-6), ("mV", 1e-3), ("µV", 1), ("nV", 1e3)])
def test_units(tmp_path, unit, scale):
    reading = read(tmp_path, make.csv(NAMES, EEG.T * scale), unit=unit)
    assert (reading.format, reading.sfreq, reading.eeg_channels) == ("table", 250, NAMES)
    np.testing.assert_allclose(microvolts(reading), EEG)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"unit": "V"}, "give --unit uV"),
        ({"unit": "mV"}, "give --unit uV"),
        ({"unit": "volt-ish"}, "one of V, mV, uV, nV"),
        ({"sfreq": 0}, "--sfreq is 0"),
        ({"sfreq": float("nan")}, "--sfreq is nan"),
        ({"marker_column": "Cx"}, "no column 'Cx'. Did you mean 'Cz'"),
    ],
)
def test_wrong_options_are_explained(tmp_path, options, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, PLAIN, **options)


@pytest.mark.parametrize(
    ("name", "step"),
    [("Time (s)", 0.005), ("time_ms", 5), ("timestamp", 5000), ("time", 0.005 / 86400)],
)
def test_a_time_column_and_units_in_the_header_need_no_options(tmp_path, name, step):
    header = ["", name, *(f"{channel} (µV)" for channel in NAMES), "AccX", "subject"]
    rows = [[i, 45_000 + i * step, *values, 0.98, 7] for i, values in enumerate(EEG.T)]
    reading = read(tmp_path, make.csv(header, rows), sfreq=None, unit=None)
    assert (reading.sfreq, reading.raw.ch_names) == (200, NAMES)
    np.testing.assert_allclose(microvolts(reading), EEG)


@pytest.mark.parametrize("separator", [",", "\t", "   "])
def test_a_table_without_a_header(tmp_path, separator):
    rows = [[*values, 4 * (i == 77)] for i, values in enumerate(EEG.T)]
    reading = read(tmp_path, make.csv(None, rows, separator), channels=NAMES, marker_column="4")
    assert (reading.eeg_channels, spans(reading, "4")) == (NAMES, [(77, 0)])
    np.testing.assert_allclose(microvolts(reading), EEG)


@pytest.mark.parametrize("states", [("0", "1"), ("rest", "=SUM(A1) <script>")])
def test_a_column_of_states_gives_events_that_last(tmp_path, states):
    rows = [[*values, states[i >= 200]] for i, values in enumerate(EEG.T)]
    reading = read(tmp_path, make.csv([*NAMES, "class"], rows))
    assert [spans(reading, state) for state in states] == [[(0, 200)], [(200, 300)]]
    assert reading.eeg_channels == NAMES


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("1.5,oops,2", "line 302: Cz is 'oops'"),
        ("#DIV/0!,1,2", "line 302: Fz is '#DIV/0!'"),
        ("1,5,2,5,3,5", "line 302: 6 cells"),
        ('1.5,"2,3', "line 302: cannot be split"),
    ],
)
def test_a_damaged_line_is_named(tmp_path, row, message):
    lines = PLAIN.split("\n")
    lines[301] = row
    with pytest.raises(InputError, match=message):
        read(tmp_path, "\n".join(lines))


def test_a_row_of_totals_is_named(tmp_path):
    with pytest.raises(InputError, match="line 502: timestamps is 'Total'"):
        read(tmp_path, make.muse_lsl([*make.muse_rows(500), ["Total", 1, 2, 3, 4, 5]]))


def test_a_header_that_only_counts_the_columns_is_no_sample(tmp_path):
    text = make.csv(["", 0, 1, 2], [[i, *values] for i, values in enumerate(EEG.T)])
    np.testing.assert_allclose(microvolts(read(tmp_path, text)), EEG)


def test_a_signal_with_a_markers_name_gives_no_markers(tmp_path):
    reading = read(tmp_path, make.csv(["Fz", "Cz", "trigger"], EEG.T))
    assert (reading.eeg_channels, reading.events) == (["Fz", "Cz"], {})
    assert warned(reading, "as fast as a signal")


def test_a_last_line_that_was_cut_short_is_left_out(tmp_path):
    reading = read(tmp_path, PLAIN + "12.5,3")
    assert reading.raw.n_times == 500
    assert warned(reading, "cut short")
