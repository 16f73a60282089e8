"""Start jobs from an interpreter that has its imports behind it. See docs/development.md.

Most jobs compute for less time than NumPy, SciPy and MNE take to import. With this, a job's Python
hands its script to a server (hook/sitecustomize.py), which forks a process for it (server.py).
Wherever no server answers, the job simply starts cold.
"""

import atexit
import hashlib
import os
import select
import shutil
import socket
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from pathlib import Path

from vigilance.project import IS_INSTALLED, LIBRARY

HERE = Path(__file__).resolve().parent
SOCKET_VARIABLE = "VIGILANCE_WARM_SOCKET"
OFF_VARIABLE = "VIGILANCE_COLD_START"
# Libraries size their thread pools on import, so the server takes one-thread jobs only.
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMEXPR_NUM_THREADS"), "1"
)


def prepare_jobs(at_once: bool = False) -> None:
    """Make this copy of the library the one that jobs import, and offer them a warm start.

    `at_once` lets the server import while Snakemake plans, where jobs are sure to follow.
    """
    if library_folder := _library_alone() if IS_INSTALLED else LIBRARY.parent:
        _put_on_path(library_folder)
    os.environ.pop(SOCKET_VARIABLE, None)  # a cluster job inherits that of another machine
    if sys.platform != "linux" or os.environ.get(OFF_VARIABLE):  # elsewhere, fork is not safe
        return
    # Not in the work folder, whose path may be too long for a socket, or on a network.
    folder = tempfile.mkdtemp(prefix="vigilance-")  # only its owner can enter it
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    listener = socket.socket(socket.AF_UNIX)
    try:
        listener.bind(f"{folder}/jobs")
    except OSError:  # a path too long for a socket, or a file system without them
        return
    listener.listen(socket.SOMAXCONN)
    _put_on_path(HERE / "hook")
    os.environ[SOCKET_VARIABLE] = f"{folder}/jobs"
    threading.Thread(target=_serve, args=(listener, at_once), daemon=True).start()


def folder_of_run() -> Path | None:
    """For a job: a private folder on this machine, which goes when the run ends."""
    folder = Path(os.environ.get(SOCKET_VARIABLE, "")).parent
    with suppress(OSError):
        if folder.is_absolute() and folder.stat().st_uid == os.geteuid():
            return folder
    return None


def _library_alone() -> Path | None:
    """A folder with only the library: the packages beside it would hide a conda environment's.

    It is in the work folder, since a cluster's nodes inherit the path. In their temporary folders
    it would be missing, and anyone could supply it.
    """
    key = hashlib.sha256(os.fsencode(LIBRARY)).hexdigest()[:8]
    link = Path(".snakemake", f"vigilance-library-{key}", LIBRARY.name).absolute()
    with suppress(OSError):  # it is there already, or this file system has no links
        link.parent.mkdir(parents=True, exist_ok=True)
        link.symlink_to(LIBRARY)
    # Syncing a work folder can turn the link into a copy, which goes stale. Without the link, jobs
    # find the library where it is installed.
    return link.parent if link.resolve() == LIBRARY else None


def _put_on_path(folder: Path) -> None:
    if os.pathsep in str(folder):  # it would count as two other folders
        return
    others = [
        p for p in os.getenv("PYTHONPATH", "").split(os.pathsep) if p not in ("", str(folder))
    ]
    os.environ["PYTHONPATH"] = os.pathsep.join([str(folder), *others])


def _serve(listener: socket.socket, at_once: bool) -> None:
    """A run with nothing to do starts no server. One that does ends when its stdin closes."""
    with listener:
        if not at_once:
            select.select([listener], [], [])
        server = subprocess.Popen(
            [sys.executable, "-P", "-m", "vigilance.warm.server", str(listener.fileno())],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            pass_fds=[listener.fileno()],
            env=os.environ | _ONE_THREAD,
        )
    server.wait()
