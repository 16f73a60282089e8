from pathlib import Path

import pytest

from vigilance.config.plan import Plan
from vigilance.datasets import registry

NOON = 1709294400  # 2024-03-01T12:00:00Z, by `date -u +%s`
REST, WORK = "sub-01_ses-1_task-rest", "sub-01_ses-1_task-work"


def dataset(root: Path, rest="n/a", work="n/a", sessions=None, **settings):
    folder = root / "sub-01/ses-1/eeg"
    folder.mkdir(parents=True)
    for name in (REST, WORK):
        (folder / f"{name}_eeg.edf").touch()
    scans = f"filename\tacq_time\neeg/{REST}_eeg.edf\t{rest}\neeg/{WORK}_eeg.edf\t{work}\n"
    (folder.parent / "sub-01_ses-1_scans.tsv").write_text(scans)
    if sessions:
        (root / "sub-01/sub-01_sessions.tsv").write_text(sessions)
    states = {"rest": {"task": "rest"}, "work": {"task": "work"}}
    entry = {"bids_root": str(root), "states": states, "studies": {"attention_svm": {}}}
    return Plan({"datasets": {"lab": entry | settings}}).datasets["lab"]


@pytest.mark.parametrize(
    ("spelling", "late"),
    [
        ("2024-03-01T12:00:00", 0),
        ("2024-03-01 12:00", 0),
        ("2024-03-01 9:00:00", -3 * 3600),
        ("2024-03-01T12:00:00.250000Z", 0.25),
        ("2024-03-01T13:00:01+01:00", 1),
    ],
)
def test_iso_spellings_give_the_start(tmp_path, spelling, late):
    assert dataset(tmp_path, spelling).started == {REST: NOON + late}


def test_the_session_stands_in_for_a_scan_without_a_time(tmp_path):
    sessions = "Session ID;acq_time\n01;2024-03-01T12:00:00\n2;2024-03-02T12:00:00\n"
    found = dataset(tmp_path, work="2024-03-01T12:01:00", sessions=sessions)
    assert found.started == {REST: NOON, WORK: NOON + 60}


@pytest.mark.parametrize(
    ("rest", "said"),
    [("01/03/2024 11:00", "line 2: acq_time is '01/03"), ("2024-03-01T11:00:00", "time zone")],
)
def test_an_ambiguous_start_warns_and_is_unknown(tmp_path, capsys, rest, said):
    found = dataset(tmp_path, rest, "2024-03-01T12:00:00Z")
    assert not capsys.readouterr().err  # planning has not read the tables
    assert found.started == {WORK: NOON}
    assert said in capsys.readouterr().err


def test_two_rows_that_disagree_are_not_chosen_between(tmp_path, capsys):
    sessions = "session_id\tacq_time\nses-1\t2024-03-01T12:00\nses-1\t2024-03-02T12:00\n"
    assert dataset(tmp_path, sessions=sessions).started == {}
    assert capsys.readouterr().err.count("in line 2 too") == 1


def test_counterbalanced_comes_from_the_config_or_else_the_registry(tmp_path, monkeypatch):
    assert not dataset(tmp_path / "a").counterbalanced
    assert dataset(tmp_path / "b", counterbalanced=True).counterbalanced
    entry = registry.describe("simulated-attention") | {"counterbalanced": True}
    monkeypatch.setattr(registry, "describe", lambda source: entry)
    given = {"source": "simulated-attention", "studies": {"attention_svm": {}}}
    plan = Plan({"datasets": {"a": given, "b": given | {"counterbalanced": False}}})
    assert [found.counterbalanced for found in plan.datasets.values()] == [True, False]
