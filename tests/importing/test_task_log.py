"""`vigilance import --task-log`, from the programs' files to the events table."""

import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.support.bids import validate
from tests.support.exports import snapshot, vigilance, write_muse
from tests.support.task_logs import session
from vigilance.errors import InputError
from vigilance.io.events import aliases, read_events
from vigilance.io.task_logs.log import LogOptions
from vigilance.io.task_logs.read import read_task_log

ONE = ("--subject", "01", "--task", "watch")
EVENTS = Path("bids/sub-01/eeg/sub-01_task-watch_events.tsv")
OWN = session(2, 40, jitter=0.4, targets=0.4)


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run_import(*arguments, status=0):
        arguments = arguments or ("eeg.csv", *ONE, "--task-log", "log.csv")
        done = vigilance(capsys, "import", "--bids-root", "bids", *arguments)
        assert done.status == status, done.err
        return done.out + done.err

    return run_import


def record(onsets, codes):
    codes = np.broadcast_to(codes, len(onsets)).astype(int)
    write_muse("eeg.csv", max(onsets) + 2, markers=dict(zip(onsets, codes, strict=True)))


def events():
    return pd.read_csv(EVENTS, sep="\t", dtype={"trial_type": str})


def plain(**columns):
    return pd.DataFrame({"onset": OWN.onsets + 100, "rt": OWN.times, **columns}).round(4)


def test_pebl_s_clock_tells_a_miss_from_a_tick_and_a_false_alarm(run):
    skip, pressed = OWN.target.astype(int), OWN.target.copy()
    missed, alarm = np.flatnonzero(OWN.target)[3], np.flatnonzero(~OWN.target)[3]
    pressed[[missed, alarm]] = False, True
    waited = np.where(pressed, 300 + 7 * np.arange(40), 600)
    shown = (OWN.onsets * 1000).round().astype(int) + 54321
    log = {"subnum": "SECRET", "trial": range(1, 41), "ticker": 0, "sec": 0, "skip": skip}
    log |= {"resp": pressed * 1, "corr": (pressed == skip) * 1, "starttime": shown + waited}
    pd.DataFrame(log | {"rt": waited, "curtime": shown + 600}).to_csv("log.csv", index=False)
    record(OWN.onsets, 7)
    assert "40 of 40 trials matched" in run()
    table = events()
    np.testing.assert_allclose(table["response_time"], np.where(pressed, waited / 1000, np.nan))
    assert table["target"].tolist() == table["skip"].tolist() == skip.tolist()
    assert set(table.index[table["correct"] == 0]) == {missed, alarm}
    names = [aliases(event.name) for event in read_events(EVENTS)[0]]
    assert [("target" in own, "7" in own) for own in names] == [(t, True) for t in OWN.target]
    about = json.loads(EVENTS.with_suffix(".json").read_text())
    assert about.keys() >= set(table.columns) and about["response_time"]["Units"] == "s"
    assert "SECRET" not in EVENTS.read_text()
    validate("bids")


def test_pebl_s_pvt_has_no_stimulus_after_a_false_start(run):
    isi = np.random.default_rng(0).uniform(1000, 4000, 14).round(2)
    times = 250 + 31 * np.arange(14)
    times[[4, 6]] = -800, 90
    lengths = 400 + np.where(times > 0, isi + times, -times) + 2000
    starts = (np.cumsum(lengths) - lengths).round()
    log = {"sub": 1, "block": 1, "trial": range(1, 15), "ISI": isi, "ISIbin": isi // 1000 * 1000}
    log |= {"abstime": starts + 9000, "rt": times, "type": np.digitize(times, [150, 500]) + 1}
    pd.DataFrame(log).to_csv("log.csv", index=False)
    record(((starts + 400 + isi) / 1000)[times > 0], 1)
    said = run()
    assert "13 of 13 trials" in said and "False starts" in said
    np.testing.assert_allclose(events()["response_time"], times[times > 0] / 1000)
    assert events().query("correct == 0")["trial"].tolist() == [7]
    np.testing.assert_allclose(events()["ISI"], isi[times > 0])


@pytest.mark.parametrize("coded", [False, True])
def test_real_psychopy_logs_fit_their_own_markers_and_not_each_other_s(run, mirror, coded):
    one, two = (mirror / f"task-logs/psychopy-mackworth-{number}.csv" for number in (1, 2))
    trials = pd.read_csv(two).dropna(subset="picture")
    skips = (trials["corrAns"] == "space").to_numpy()
    record(trials["thisRow.t"].to_numpy()[3:] + 2, 1 + coded * skips[3:])
    assert "was refused" in run("eeg.csv", *ONE, "--task-log", one, status=1)
    assert not Path("bids").exists()
    assert "87 of 90 trials" in run("eeg.csv", *ONE, "--task-log", two)
    table = events()
    np.testing.assert_allclose(table["response_time"], trials["response_low.rt"][3:], atol=1e-6)
    scored = trials["response_low.corr"].fillna(trials["response_high.corr"])
    assert table["correct"].tolist() == scored[3:].tolist()
    assert table["target"].tolist() == skips[3:].tolist()
    assert "picture" in table and not {"participant", "date", "expStart"} & set(table)
    never_pressed = read_task_log(one)
    assert np.isnan(never_pressed.response_time).all() and never_pressed.target.sum() == 29


def test_psychopy_with_two_keyboards_and_lists_of_keys(tmp_path):
    log = pd.DataFrame({"go.keys": ["['a', 'b']", "None", "[]"], "go.rt": ["[0.4, 0.9]", "", "[]"]})
    log = log.assign(**{"go.started": [1, 2, 3], "rate.keys": "5", "rate.started": [1.5, 2.5, 3.5]})
    log.to_csv(path := tmp_path / "log.csv", index=False)
    with pytest.raises(InputError, match="--log-keyboard"):
        read_task_log(path)
    read = read_task_log(path, LogOptions(keyboard="go"))
    np.testing.assert_array_equal(read.response_time, [0.4, np.nan, np.nan])
    assert read.columns["key"] == ["a", "", ""]


@pytest.mark.parametrize(
    ("names", "factors", "dialect"),
    [
        (("onset", "rt"), (1, 1), {}),
        (("Onset", "RT"), (1000, 1000), {"sep": "\t", "encoding": "utf-16", "na_rep": "-1"}),
        (("Time (s)", "Reaction time [ms]"), (1, 1000), {"sep": ";", "decimal": ","}),
        (("stimulus_onset", "response_time"), (1000, 1), {"na_rep": "None"}),
        (("onset", "rt_ms"), (1, 1000), None),
    ],
)
def test_a_plain_table_reads_alike_however_it_is_saved(tmp_path, names, factors, dialect):
    table = (plain() * list(factors)).round(4).set_axis(names, axis=1).assign(contrast=0.25)
    path = tmp_path / "log.xlsx"
    if dialect is None:
        table.to_excel(path, index=False, startrow=2)
    else:
        table.to_csv(path, index=False, **dialect)
    log = read_task_log(path)
    np.testing.assert_allclose(log.response_time, OWN.times, atol=1e-4)
    np.testing.assert_allclose(log.onsets, OWN.onsets + 100, atol=1e-4)
    assert log.columns == {"contrast": ["0.25"] * 40}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("marker,rt\n1,40\n2,50\n", "seconds or milliseconds. Say which with --log-unit"),
        ("marker,rt_s\n1,400\n", "400 s cannot be right"),
        ("marker;rt\n1;400\n1;1.250\n1;500\n", "line 3: .* may mark thousands"),
        ("marker,rt\n1,fast\n", "line 2: rt is 'fast'"),
        ("onset,rt\n2,0.4\n1,0.4\n", "line 3: this trial starts no later"),
        ("onset,rt\n1,0.4\n,0.4\n", "line 3: onset is empty"),
        ("marker,rt,response_time\n1,1,1\n", "could each be the reaction time"),
        ("trial,rt\n1,0.4\n", "nothing places its trials"),
        ("onset,speed\n1,0.4\n", "Name that column rt"),
        ("onset,rt\n", "no trials"),
        pytest.param("marker,rt\n" + "1,1\n" * 20_001, "the limit", id="long"),
    ],
)
def test_a_faulty_log_is_named_with_its_cause(tmp_path, text, message):
    (tmp_path / "log.csv").write_text(text)
    with pytest.raises(InputError, match=rf"log\.csv.*{message}"):
        read_task_log(tmp_path / "log.csv")


def test_one_sure_decimal_comma_settles_the_others(tmp_path):
    (tmp_path / "log.csv").write_text("onset;rt\n102,274;0,412\n104,118;1,250\n")
    log = read_task_log(tmp_path / "log.csv")
    assert (log.onsets.tolist(), log.response_time.tolist()) == ([102.274, 104.118], [0.412, 1.25])


def test_a_manifest_gives_logs_and_their_options(run):
    pd.DataFrame({"marker": 1, "rt": np.arange(20, 60)}).to_csv("log.csv", index=False)
    record(OWN.onsets[2:], 1)
    rows = "file,subject,task,task_log,log_unit,first_trial\neeg.csv,01,watch,log.csv,s,"
    Path("files.csv").write_text(rows)
    assert "ambiguous" in run("--manifest", "files.csv", status=1)
    Path("files.csv").write_text(rows + "3")
    run("--manifest", "files.csv")
    assert events()["response_time"].tolist() == list(range(22, 60))


def test_markers_beyond_the_log_are_no_misses_and_text_stays_text(run):
    plain(duration="long", note="=1+1")[:30].to_csv("log.csv", index=False)
    record(OWN.onsets[4:], 5)
    said = run()
    assert "26 of 30 trials" in said and "4 before the first match" in said
    assert [event.name for event in read_events(EVENTS)[0]] == ["5"] * 26 + ["unlogged_5"] * 10
    assert events().loc[0, ["duration", "log_duration", "note"]].tolist() == [0, "long", "'=1+1"]


def test_a_log_can_join_later_and_replaces_no_other(run):
    plain().to_csv("log.csv", index=False)
    record(OWN.onsets, 5)
    run("eeg.csv", *ONE)
    assert ": imported" in run()
    assert events()["response_time"].count() == OWN.target.sum()
    before = snapshot("bids")
    assert "already there" in run()
    assert "Kept the tree's own" in run("eeg.csv", *ONE)
    plain(rt=0.5).to_csv("log.csv", index=False)
    assert "--overwrite" in run(status=1)
    assert snapshot("bids") == before
    run("eeg.csv", *ONE, "--task-log", "log.csv", "--overwrite")
    assert set(events()["response_time"]) == {0.5}


def test_a_log_needs_markers_and_one_recording(run):
    plain().to_csv("log.csv", index=False)
    write_muse("eeg.csv")
    assert "has no markers" in run(status=1)
    shutil.copy("eeg.csv", "more.csv")
    assert "one FILE" in run("eeg.csv", "more.csv", *ONE, "--task-log", "log.csv", status=2)
