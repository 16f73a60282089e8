"""What a starting run clears. tests/workflow/test_nothing_lost.py kills real runs."""

import errno
import fcntl
import os
import socket
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import psutil
import pytest

from tests.support.workflow import run_workflow
from vigilance import recovery

RUN = """
import sys
from vigilance import recovery
recovery.clear_after_kill("results")
if sys.argv[1] == "local":
    recovery.note_run()
print(flush=True)
sys.stdin.read()
"""
NOTES = Path(".snakemake/vigilance-runs")
REMAINS = [Path(".snakemake/locks/0.output.lock"), Path("results/lab/.partial-x/scores.tsv")]


@pytest.fixture(autouse=True)
def work_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def leave_remains():
    for file in REMAINS:
        file.parent.mkdir(parents=True, exist_ok=True)
        file.touch()


@contextmanager
def live_run(kind="local"):
    """It is killed at the end."""
    with subprocess.Popen([sys.executable, "-c", RUN, kind], stdin=-1, stdout=-1) as run:
        assert run.stdout.readline()
        leave_remains()
        yield run
        run.kill()


def kill_a_run(kind="local"):
    with live_run(kind):
        pass


@contextmanager
def starting_run():
    try:
        recovery.clear_after_kill("results")
        yield
    finally:
        os.close(recovery._held_file())
        recovery._held_file.cache_clear()


def next_run_clears():
    with starting_run():
        (is_left,) = {file.exists() for file in REMAINS}
    return not is_left


def test_a_run_is_cleared_only_once_it_is_dead(monkeypatch):
    def unseen(pid):  # as from a container, with process numbers of its own
        raise psutil.NoSuchProcess(pid)

    monkeypatch.setattr(psutil, "Process", unseen)
    with live_run():
        assert not next_run_clears()
    assert next_run_clears()
    assert [file.name for file in NOTES.iterdir()] == ["held"]


def test_a_dry_run_clears_nothing():
    kill_a_run()
    config = {"datasets": {"d": {"source": "simulated-theta", "studies": {"theta_threshold": {}}}}}
    run_workflow(Path.cwd(), config, "--dry-run")
    assert all(file.exists() for file in REMAINS)
    assert next_run_clears()


def test_a_cluster_run_is_never_cleared():
    with live_run("cluster"):
        assert not next_run_clears()
    assert not next_run_clears()


def test_a_live_cluster_run_is_safe_from_a_killed_local_one():
    with live_run("cluster"):
        kill_a_run()
        assert not next_run_clears()


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux numbers its boots")
@pytest.mark.parametrize("changed", [["name"], ["boot"], ["name", "boot"]], ids="+".join)
def test_a_new_container_or_a_restart_is_the_same_machine(changed, monkeypatch):
    kill_a_run()
    if "name" in changed:
        monkeypatch.setattr(socket, "gethostname", lambda: "another")
    if "boot" in changed:
        Path("boot").write_text("another boot\n")
        monkeypatch.setattr(recovery, "_BOOT_ID", Path("boot"))
    assert next_run_clears() == (len(changed) == 1)


def refuse(*_):
    raise OSError(errno.ENOLCK, "No locks available")


@pytest.mark.parametrize("flock", [refuse, lambda *_: None], ids=["refused", "always granted"])
def test_without_locks_nothing_is_cleared_or_noted(flock, monkeypatch):
    monkeypatch.setattr(fcntl, "flock", flock)
    with live_run():
        assert not next_run_clears()
        with starting_run():
            recovery.note_run()
        assert len(list(NOTES.glob("*.note"))) == 1


def note_of_release(pid, host=None):
    NOTES.mkdir(parents=True, exist_ok=True)
    (NOTES / f"{host or socket.gethostname()}@{pid}").touch()
    leave_remains()


def test_a_note_of_the_last_release_counts_only_while_its_run_lives():
    wait = [sys.executable, "-c", "print(flush=True); input()"]
    with subprocess.Popen([*wait, "snakemake"], stdin=-1, stdout=-1) as run:
        run.stdout.readline()
        note_of_release(run.pid)
        assert not next_run_clears()
        run.kill()
    assert next_run_clears()
    with subprocess.Popen(wait, stdin=-1, stdout=-1) as stranger:
        note_of_release(stranger.pid)  # the number was given out again
        assert next_run_clears()
        stranger.kill()


def test_another_machines_note_is_forgotten_after_unlock():
    note_of_release(1, host="another")
    assert not next_run_clears()
    REMAINS[0].unlink()
    kill_a_run()
    assert next_run_clears()
