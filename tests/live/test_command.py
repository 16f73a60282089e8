import socket
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from tests.live.support import SFREQ, read_log, saved, theta
from tests.support.exports import vigilance, write_eyelink
from vigilance.studies.attention_svm.saved import load_model, save_model

FORMATS = Path(__file__).parents[1] / "formats"
ATTENTION = FORMATS / "attention_model_v1.nc"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    saved("a_raw.fif", theta(*[1] * 6, 2, 0.5, 0.5))


def replay(capsys, *arguments, file="a_raw.fif", speed=100000):
    return vigilance(capsys, "monitor", "--replay", file, "--speed", speed, *arguments)


def test_speed_changes_nothing_and_the_last_window_is_there(capsys):
    done = replay(capsys, "--log", "fast.tsv", "--alarm-after", 2, "--no-page")
    assert (done.status, done.out) == (0, "")
    for text in ("Close your eyes", "no held-out score", "no safety device", "ALARM: 2 low"):
        assert text in done.err
    replay(capsys, "--log", "new/slow.tsv", "--no-page", speed=50)
    assert Path("fast.tsv").read_text() == Path("new/slow.tsv").read_text()
    rows = read_log("fast.tsv")
    assert rows.columns.tolist() == ["time", "value", "threshold", "state"]
    assert rows.iloc[-1][["time", "state"]].tolist() == [45, "non_vigilant"]


def test_each_change_gets_a_line_or_on_a_terminal_the_same_line(capsys, monkeypatch):
    arguments = ["--alarm-after", 2, "--no-page"]
    lines = [line for line in replay(capsys, *arguments).err.split("\n") if line.startswith("0:00")]
    states = [line.split()[1] for line in lines]
    assert states[-4:] == ["calibrating", "vigilant", "non_vigilant", "non_vigilant"]
    assert ("Open your eyes" in lines[-4], "ALARM" in lines[-1]) == (True, True)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    last = replay(capsys, *arguments).err.split("\n")[-2]
    assert all(text in last for text in ("calibrating", "  vigilant", "ALARM", "\r", "\a"))


def test_a_model_without_a_score_says_so(capsys):
    save_model(replace(load_model(ATTENTION), held_out={}), "model.nc")
    file = saved("b_raw.fif", theta(1, channels=2), ["Pz", "Fz"])
    done = replay(capsys, "--model", "model.nc", "--no-page", file=file)
    assert (done.status, "It has no held-out score" in done.err) == (0, True)


def test_the_thresholds_settings_can_be_changed(capsys):
    replay(capsys, "--log", "log.tsv", "--baseline", 10, "--factor", 0.7, "--no-page")
    expected = ["calibrating"] * 2 + ["vigilant"] * 5 + ["non_vigilant"] * 2
    assert read_log("log.tsv")["state"].tolist() == expected


def test_a_wrong_unit_is_no_signal_and_its_remedy_is_named(capsys):
    saved("volts_raw.fif", theta(0, 1, 1) * 1e-6 * (np.arange(15 * SFREQ) >= 5 * SFREQ))
    done = replay(capsys, "--log", "log.tsv", "--no-page", file="volts_raw.fif")
    assert set(read_log("log.tsv")["state"]) == {"no_signal"}
    assert "give --unit V" in done.err


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["--log", "a_raw.fif"], 1, "exists already"),
        (["--log", "a_raw.fif/log.tsv"], 1, "cannot be written"),
        (["--record", "a_raw.fif"], 1, "is a file"),
        (["--record", "bids", "--subject", "../x"], 1, "not a BIDS label"),
        (["--replay", "absent.edf"], 1, "absent.edf"),
        (["--replay", "eye.asc"], 1, "holds no EEG"),
        (["--model", "a_raw.fif"], 1, "not a model"),
        (["--model", ATTENTION, "--log", "log.tsv"], 1, "lacks the model's channels Fz, Pz"),
        (["--model", ATTENTION, "--low", "wrok"], 1, "Did you mean 'work'"),
        (["--model", "ica.nc"], 1, "trained with `ica`"),
        (["--token", "short"], 1, "could be guessed"),
        (["--model", ATTENTION, "--factor", 2], 2, "a model has its own"),
        (["--alarm-after", 0], 2, "whole number"),
        (["--duration", 60], 2, "needs --protocol"),
        (["--protocol", "cued", "--cue-every", 4], 2, "whole number from 5"),
        (["--protocol", "tagged", "--cue-every", 10], 2, "needs --protocol cued"),
        (["--protocol", "cued", "--model", ATTENTION], 2, "does not go with --model"),
        (["--protocol", "cued", "--alarm-after", 2], 2, "has no alarm"),
        (["--protocol", "cued", "--record", "a_raw.fif"], 1, "is a file"),
    ],
)
def test_what_will_not_do_is_refused_and_leaves_nothing(capsys, arguments, status, message):
    write_eyelink(Path("eye.asc"))
    model = load_model(ATTENTION)
    save_model(replace(model, settings=model.settings | {"ica": {"enabled": True}}), "ica.nc")
    before = {file: file.read_bytes() for file in Path().iterdir()}
    done = replay(capsys, "--port", 0, *arguments)
    assert (done.status, message in done.err) == (status, True), done.err
    assert {file: file.read_bytes() for file in Path().iterdir()} == before


def test_a_port_in_use_is_refused_unless_it_is_only_the_default(capsys, monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        done = replay(capsys, "--port", port)
        assert (done.status, f"port {port} is in use" in done.err) == (1, True)
        monkeypatch.setattr("vigilance.live.launch.DEFAULT_PORT", port)
        done = replay(capsys)
    assert (done.status, "Page: http://127.0.0.1:" in done.err) == (0, True)
    assert f":{port}/" not in done.err
