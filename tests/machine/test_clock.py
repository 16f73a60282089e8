import os
import time

import pytest

from vigilance.machine.clock import Dates

HOUR = 3600


@pytest.fixture
def raw(tmp_path):
    (file := tmp_path / "raw.edf").write_text("signal")
    return str(file)


def test_a_past_date_stands_and_leaves_no_trace(raw, tmp_path, capsys):
    assert Dates(tmp_path / "markers").believable(raw, 1e9) == 1e9
    assert not (tmp_path / "markers").exists() and not capsys.readouterr().err


def test_a_date_ahead_stays_first_sight_when_the_clock_catches_up(raw, tmp_path, monkeypatch):
    now = time.time()
    seen = Dates(tmp_path / "markers").believable(raw, now + HOUR)
    assert now - 1 < seen <= time.time()
    monkeypatch.setattr(time, "time", lambda: now + 2 * HOUR)
    later = Dates(tmp_path / "markers")
    assert later.believable(raw, now + HOUR) == seen
    assert later.believable(raw, now + 1.5 * HOUR) == now + 1.5 * HOUR  # it was edited


def test_another_version_that_is_ahead_too_counts_as_new(raw, tmp_path):
    dates, ahead = Dates(tmp_path / "markers"), time.time() + HOUR
    dates.believable(raw, ahead)
    os.utime(next((tmp_path / "markers").iterdir()), (1e9, 1e9))
    assert dates.believable(raw, ahead) == 1e9
    assert dates.believable(raw, ahead + 1) > 1e9


def test_a_file_server_whose_clock_is_ahead_changes_nothing(raw, tmp_path, monkeypatch, capsys):
    by_server = time.time() - 5
    monkeypatch.setattr(time, "time", lambda: by_server - HOUR)
    assert Dates(tmp_path / "markers").believable(raw, by_server) == by_server
    assert not list((tmp_path / "markers").iterdir()) and not capsys.readouterr().err
