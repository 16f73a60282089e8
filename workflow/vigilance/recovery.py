"""After a run was killed, the next one starts by itself: no `--unlock`, no scraps left over."""

import atexit
import os
import shutil
import socket
from pathlib import Path

import psutil

from vigilance.io.atomic import SCRATCH_PREFIX

_RUNS = Path(".snakemake", "vigilance-runs")
_LOCKS = Path(".snakemake", "locks")


def note_run() -> None:
    """Call once Snakemake holds its lock, and only if jobs run here: a cluster's outlive a kill."""
    _RUNS.mkdir(exist_ok=True)
    note = _RUNS / f"{socket.gethostname()}@{os.getpid()}"
    note.touch()
    atexit.register(note.unlink, missing_ok=True)


def clear_after_kill(results_dir: str) -> None:
    """Does nothing unless every run that left a note was on this machine and is gone."""
    notes = list(_RUNS.glob("*@*"))
    if notes and all(map(_is_gone, notes)):
        for scratch in list(Path(results_dir).rglob(f"{SCRATCH_PREFIX}*")):
            shutil.rmtree(scratch, ignore_errors=True)
        for file in [*_LOCKS.glob("*.lock"), *notes]:
            file.unlink(missing_ok=True)


def _is_gone(note: Path) -> bool:
    host, _, pid = note.name.rpartition("@")
    if host != socket.gethostname():
        return False
    try:
        return int(pid) == os.getpid() or psutil.Process(int(pid)).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
