"""Recordings that were made at once, and the order of the others."""

import json
from datetime import datetime, timedelta

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

import vigilance as api
from tests.support.exports import vigilance
from tests.support.recordings import make_raw, write_bids
from tests.support.trees import names_of, planned, touch, write_times
from vigilance.config.plan import Plan
from vigilance.errors import InputError
from vigilance.recording import Recording
from vigilance.studies.multimodal_alertness.stages import Stages

PSG, BAND = "sub-1_task-a_acq-psg", "sub-1_task-a_acq-band"
PRE, POST = "sub-1_ses-pre_task-a", "sub-1_ses-post_task-a"
HALVES = {"early": {"minutes": [0, 1]}, "late": {"minutes": [1, 2]}}


def tree(root, *names):
    for name in names:
        touch(root, name)
    return root


def picking(*labels):
    return {n: own | {"acq": acq} for (n, own), acq in zip(HALVES.items(), labels, strict=True)}


@pytest.mark.parametrize(
    ("other", "second_start", "states"),
    [
        (BAND, "n/a", None),
        (BAND, "2024-03-01T12:00:00", None),
        (BAND, "2024-03-01T12:09:00", None),
        (BAND, "n/a", picking(["psg", "band"], "psg")),
        ("sub-1_task-a", "n/a", None),
    ],
)
def test_a_state_cannot_take_two_devices_at_once(tmp_path, other, second_start, states):
    write_times(tree(tmp_path, PSG, other), {PSG: "2024-03-01T12:00:00", other: second_start})
    (tmp_path / "task-a_eeg.json").write_text(json.dumps({"RecordingDuration": 600}))
    with pytest.raises(InputError, match=r"states.early: takes both .*`acq: "):
        planned(tmp_path, states)
    assert names_of(planned(tmp_path, picking("psg", "psg"))) == [PSG]
    assert names_of(planned(tmp_path, exclude={"recordings": [PSG]})) == [other]


def test_one_device_after_the_other_is_fine(tmp_path, capsys):
    times = {PSG: "2024-03-01T12:00:00", BAND: "2024-03-01T12:10:00"}
    write_times(tree(tmp_path, PSG, BAND), times)
    (tmp_path / "task-a_eeg.json").write_text(json.dumps({"RecordingDuration": 600}))
    assert names_of(planned(tmp_path)) == [PSG, BAND]
    assert not capsys.readouterr().err


def test_a_device_for_each_state_gets_a_warning(tmp_path, capsys):
    planned(tree(tmp_path, PSG, BAND), picking("psg", "band"))
    assert "tell the devices apart" in capsys.readouterr().err


def test_configure_picks_a_device_and_python_asks_for_one(tmp_path, capsys):
    for acq in ("psg", "band"):
        write_bids(tmp_path, make_raw(("Fz", "Pz"), 240), subject="1", task="a", acquisition=acq)
    done = vigilance(capsys, "configure", tmp_path)
    plan = Plan(yaml.safe_load(done.out))
    assert {tuple(names_of(own)) for own in plan.datasets.values()} == {(BAND,)}
    assert "band, psg" in done.out and "takes both" not in done.out
    with pytest.raises(InputError, match=r"^states.early: takes both"):
        api.load(tmp_path, HALVES)


def test_named_sessions_without_times_warn_once_until_they_are_listed(tmp_path, capsys):
    tree(tmp_path, PRE, POST)
    assert names_of(planned(tmp_path, session_order=["ses-Pre", "post"])) == [PRE, POST]
    assert not capsys.readouterr().err
    assert names_of(planned(tmp_path)) == names_of(planned(tmp_path)) == [POST, PRE]
    assert capsys.readouterr().err.count("`session_order`") == 1


@pytest.mark.parametrize(
    ("order", "said"),
    [(["pre", "psot"], "Did you mean 'post'"), (["pre"], "lacks post"), (["pre"] * 2, "twice")],
)
def test_a_faulty_list_of_sessions_is_refused(tmp_path, order, said):
    with pytest.raises(InputError, match=f"session_order: .*{said}"):
        planned(tree(tmp_path, PRE, POST), session_order=order)


def test_the_sessions_table_counts_before_the_list(tmp_path):
    rows = "Session ID;acq_time\npost;2024-03-02T09:00\npre;2024-03-01T09:00\n"
    (tree(tmp_path, PRE, POST) / "sub-1/sub-1_sessions.tsv").write_text(rows, "utf-16")
    assert names_of(planned(tmp_path, session_order=["post", "pre"])) == [PRE, POST]


@pytest.mark.parametrize("post", ["n/a", "1900-01-01T00:00:00"])
def test_missing_or_equal_times_tell_no_order(tmp_path, capsys, post):
    write_times(tree(tmp_path, PRE, POST), {PRE: "1900-01-01T00:00:00", POST: post})
    planned(tmp_path)
    assert "session_order" in capsys.readouterr().err


@pytest.mark.parametrize("labels", [("2", "10"), ("day2", "day10"), ("1pre", "2post")])
def test_numbers_need_no_times(tmp_path, capsys, labels):
    names = [f"sub-1_ses-{label}_task-a_run-{run}" for label in labels for run in (2, 10)]
    write_times(tree(tmp_path, *names), {names[1]: "2024-03-01T12:00:00"})
    assert names_of(planned(tmp_path)) == names
    assert not capsys.readouterr().err


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.permutations(["pre", "mid", "post"]), st.permutations(["a", "b", "c"]))
def test_the_true_order_is_found(tmp_path_factory, sessions, tasks):
    names = [f"sub-1_ses-{session}_task-{task}" for session in sessions for task in tasks]
    root = tree(tmp_path_factory.mktemp("tree"), *names)
    write_times(root, {n: datetime(2024, 3, 1) + timedelta(hours=i) for i, n in enumerate(names)})
    dataset = planned(root)
    assert names_of(dataset) == [own.name for own in dataset.shown["1"]] == names
    assert Stages.of("sessions", {}, dataset.all_analysed).names == list(sessions)


def test_stages_keep_their_numbers_when_someone_missed_a_session():
    recordings = [Recording(f"sub-{s}_ses-{n}_task-a") for s, n in ("12", "13", "21", "22", "33")]
    assert Stages.of("sessions", {}, recordings).names == ["1", "2", "3"]


def test_the_nights_of_one_person_go_by_time(tmp_path):
    names = [f"sub-{number}_task-a" for number in "123"]
    days = (f"2024-03-0{day}T22:00" for day in (9, 5, 1))
    write_times(tree(tmp_path, *names), dict(zip(names, days, strict=True)))
    (tmp_path / "participants.tsv").write_text("participant_id\tpid\n1\tx\n2\ty\n3\tx\n")
    assert names_of(planned(tmp_path, person="pid")) == names[::-1]


def test_configure_and_python_follow_the_times(tmp_path, capsys):
    for session in ("pre", "post"):
        write_bids(tmp_path, make_raw(("Fz", "Pz"), 120), subject="1", session=session, task="a")
    done = vigilance(capsys, "configure", tmp_path)
    assert done.err.count("session_order") == 1 and "`session_order`" in done.out
    rows = "session_id\tacq_time\nses-post\t2024-03-02T09:00\nses-pre\t2024-03-01T09:00\n"
    (tmp_path / "sub-1/sub-1_sessions.tsv").write_text(rows)
    done = vigilance(capsys, "configure", tmp_path)
    entry = next(iter(yaml.safe_load(done.out)["datasets"].values()))
    assert list(entry["states"]) == ["pre", "post"] and "session_order" not in done.out
    windows = api.load(tmp_path, entry["states"]).windows(30, progress=False)
    assert windows.meta["session"].tolist() == ["pre"] * 4 + ["post"] * 4
