"""After a run was killed, the next one starts by itself: no `--unlock`, no scraps left over.

Every run holds a shared lock on one file, which the system drops however the run ends. So a run
that can lock that file for itself is alone, whichever container the others were started in. A run
also leaves a note that names its machine, since some network file systems keep locks to each node.
"""

import atexit
import os
import shutil
import socket
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path

import psutil

from vigilance.io.atomic import SCRATCH_PREFIX

_RUNS = Path(".snakemake", "vigilance-runs")
_HELD = _RUNS / "held"
_LOCKS = Path(".snakemake", "locks")
_NOTE_SUFFIX = ".note"
_BOOT_ID = Path("/proc/sys/kernel/random/boot_id")


def note_run() -> None:
    """Call once Snakemake holds its lock, and only if jobs run here: a cluster's outlive a kill."""
    if not _lock(_held_file(), alone=False):
        return  # nobody could tell whether this run lives, so it must never count as killed
    handle, name = tempfile.mkstemp(_NOTE_SUFFIX, dir=_RUNS)
    atexit.register(Path(name).unlink, missing_ok=True)
    with os.fdopen(handle, "w", encoding="utf-8") as note:
        note.write("\n".join(_this_machine()))


def clear_after_kill(results_dir: str) -> None:
    """Call as a run starts, unless it is dry. Clears nothing while another run may be alive."""
    held = _held_file()
    if _lock(held, alone=True):
        _clear(results_dir)
    _lock(held, alone=False)


def _clear(results_dir: str) -> None:
    notes = [*_RUNS.glob(f"*{_NOTE_SUFFIX}"), *_RUNS.glob("*@*")]
    locks = list(_LOCKS.glob("*.lock"))
    if notes and all(map(_is_gone, notes)):
        for scratch in list(Path(results_dir).rglob(f"{SCRATCH_PREFIX}*")):
            shutil.rmtree(scratch, ignore_errors=True)
    elif locks:  # else the user has run --unlock, and the notes would only bar the next recovery
        return
    for file in [*locks, *notes]:
        file.unlink(missing_ok=True)


def _is_gone(note: Path) -> bool:
    """Given that no run holds the lock."""
    if "@" in note.name:
        return _is_gone_by_process(note)
    try:
        return not _this_machine().isdisjoint(note.read_text("utf-8", "replace").splitlines())
    except OSError:  # another user's
        return False


def _is_gone_by_process(note: Path) -> bool:
    """Version 0.2 holds no lock, and names its note host@pid. The number may have been reused."""
    host, _, pid = note.name.rpartition("@")
    if host != socket.gethostname() or not pid.isdecimal():
        return False
    try:
        command = " ".join(psutil.Process(int(pid)).cmdline())
    except psutil.Error as error:
        return isinstance(error, psutil.NoSuchProcess)
    return int(pid) == os.getpid() or "snakemake" not in command


def _this_machine() -> set[str]:
    """Its name outlasts a restart, and its kernel's number is the same in every container."""
    names = {socket.gethostname()}
    with suppress(OSError):
        names.add(_BOOT_ID.read_text("ascii").strip())
    return names - {""}


@cache
def _held_file() -> int | None:
    """It stays open until this process ends, and jobs do not inherit it."""
    try:
        _RUNS.mkdir(parents=True, exist_ok=True)
        return os.open(_HELD, os.O_RDWR | os.O_CREAT, 0o666)
    except OSError:
        return None


def _lock(held: int | None, alone: bool) -> bool:
    """Whether the lock is now held, and binding. A shared one waits for a run that is clearing."""
    import fcntl  # not above, so that Windows gets as far as its message

    if held is None:
        return False
    try:
        fcntl.flock(held, fcntl.LOCK_EX | fcntl.LOCK_NB if alone else fcntl.LOCK_SH)
        with _HELD.open("r+b") as rival:  # some file systems grant every lock
            try:
                fcntl.flock(rival, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                return True
    except OSError:  # another run has it, or this file system has no locks
        pass
    return False
