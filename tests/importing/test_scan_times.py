"""When a recording was made goes into scans.tsv, which gives the order of recordings."""

from pathlib import Path

import mne
import numpy as np
import pytest

from tests.support.exports import vigilance, write_muse

SCANS = Path("bids/sub-01/sub-01_scans.tsv")


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run_import(file, task, *options, dates=True):
        labels = ("--subject", "01", "--task", task, *["--dates"] * dates)
        done = vigilance(capsys, "import", file, "--bids-root", "bids", *labels, *options)
        assert done.status == 0, done.err
        return done.err

    return run_import


def write_dated(name, date):
    noise = np.random.default_rng(date or 0).normal(0, 1e-5, (1, 400))
    raw = mne.io.RawArray(noise, mne.create_info(["Cz"], 100, "eeg"), verbose="error")
    raw.set_meas_date(date)
    (raw.save if name.endswith(".fif") else raw.export)(name, overwrite=True, verbose="error")
    return name


def times():
    return [line.split("\t")[1] for line in SCANS.read_text().splitlines()[1:]]


def test_timestamps_and_headers_give_the_time(run):
    run(write_dated("undated.edf", None), "a")
    assert not SCANS.exists()
    write_muse("muse.csv")
    run("muse.csv", "b")
    run(write_dated("c.edf", 10**9), "c")
    run(write_dated("d_raw.fif", 10**9 + 60), "d")
    run("muse.csv", "e", dates=False)
    assert times() == ["2023-11-14T22:13:20", "2001-09-09T01:46:40", "2001-09-09T01:47:40", "n/a"]


def test_a_shifted_time_stays_until_the_recording_is_replaced(run):
    run(write_dated("a.edf", 10**9), "a")
    SCANS.write_text(SCANS.read_text().replace("2001", "1901"))
    run("a.edf", "a")
    assert times() == ["1901-09-09T01:46:40"]
    run(write_dated("a.edf", 10**9 + 1), "a", "--overwrite")
    assert times() == ["2001-09-09T01:46:41"]


def test_a_table_of_one_s_own_gets_no_new_column(run):
    SCANS.parent.mkdir(parents=True)
    SCANS.write_text("filename\tnote\n")
    assert "Add it, with 2001-09-09T01:46:40" in run(write_dated("a.edf", 10**9), "a")
    assert times() == ["n/a"]
