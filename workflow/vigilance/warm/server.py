"""Fork a process for each job, and import afterwards what it imported, for the next ones.

The server only ever imports, and each job changes its own copy, so jobs share no state.
"""

import ast
import contextlib
import ctypes
import gc
import os
import runpy
import select
import signal
import socket
import sys
import traceback
from collections.abc import Sequence
from dataclasses import dataclass
from importlib import import_module
from typing import Any, NoReturn

_STDIN = 0
_FIRST_VARIABLES = set(os.environ)
# Or the first job on each core would import these, and then the server once more.
_NEEDED_BY_ALL = ("snakemake.iocontainers", "scipy.signal", "xarray", "h5netcdf", "mne.io.base")
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3  # from malloc.h


@dataclass
class Job:
    pid: int
    client: socket.socket
    report: int  # a pipe on which the job lists its modules; it closes when the job ends
    abandoned: bool = False


def serve(listener: socket.socket) -> None:
    jobs: list[Job] = []
    while True:
        watched = [job.client for job in jobs if not job.abandoned]
        sources: list[Any] = [_STDIN, listener, *watched, *(job.report for job in jobs)]
        ready = select.select(sources, [], [])[0]
        for job in jobs:
            if _STDIN in ready or job.client in ready:  # Snakemake or the job's own Python is gone
                os.kill(job.pid, signal.SIGKILL)
                job.abandoned = True
        if _STDIN in ready:
            return
        ended = [job for job in jobs if job.report in ready]
        jobs = [job for job in jobs if job not in ended]
        _warm_up([module for job in ended for module in _finish(job)])
        if listener in ready and (started := _start(listener, jobs)):
            jobs.append(started)


def _start(listener: socket.socket, others: list[Job]) -> Job | None:
    client = listener.accept()[0]
    streams: list[int] = []
    try:
        streams = socket.recv_fds(client, 1, 2)[1]
        with client.makefile("rb") as lines:
            request = ast.literal_eval(lines.readline().decode() or "{}")
        if request.get("python") != sys.executable:  # such as that of a conda environment
            client.close()
            return None
        client.sendall(b"started\n")
        report, reporter = os.pipe()
        if not (pid := os.fork()):
            for inherited in (listener, client, *(job.client for job in others)):
                inherited.close()
            _run(request, streams, reporter)
        os.close(reporter)
        return Job(pid, client, report)
    except (OSError, ValueError, SyntaxError):  # the client was killed as it spoke
        client.close()
        return None
    finally:
        for stream in streams:
            os.close(stream)


def _run(request: dict[str, Any], streams: list[int], reporter: int) -> NoReturn:
    status = 1
    try:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        for number, stream in enumerate([os.open(os.devnull, os.O_RDONLY), *streams]):
            os.dup2(stream, number)
        os.chdir(request["folder"])
        set_by_imports = {k: v for k, v in os.environ.items() if k not in _FIRST_VARIABLES}
        os.environ.clear()
        os.environ.update(set_by_imports | request["environment"])
        sys.argv = [request["script"]]
        known = set(sys.modules)
        status = _run_script(request["script"])
        sys.stdout.flush()
        sys.stderr.flush()
        os.write(reporter, " ".join(name for name in sys.modules if name not in known).encode())
    finally:
        os._exit(status)


def _run_script(script: str) -> int:
    try:
        runpy.run_path(script, run_name="__main__")
    except SystemExit as stop:
        if stop.code is None or isinstance(stop.code, int):
            return stop.code or 0
        print(stop.code, file=sys.stderr)
        return 1
    except Exception:
        traceback.print_exc()
        return 1
    return 0


def _finish(job: Job) -> list[str]:
    """Tell the client how its job ended. Returns the modules that were new to the job."""
    with os.fdopen(job.report, encoding="utf-8") as report:
        modules = report.read().split()
    code = os.waitstatus_to_exitcode(os.waitpid(job.pid, 0)[1])
    with job.client, contextlib.suppress(OSError):
        job.client.sendall(b"%d\n" % (code if code >= 0 else 128 - code))  # as a shell has it
    return modules


def _warm_up(modules: Sequence[str]) -> None:
    for name in modules:
        # Some entries are aliases that cannot be imported by name. A job then imports them itself.
        with contextlib.suppress(Exception):
            import_module(name)
    if modules:
        gc.freeze()  # or each job's collector would touch, and so copy, every page


def _keep_freed_memory() -> None:
    """The C library hands each large array back to the kernel, which clears it for the next one.

    A fit makes such arrays at every step. Those over 32 MB still go back, so peaks barely rise.
    """
    with contextlib.suppress(OSError, AttributeError):  # another C library than glibc
        set_option = ctypes.CDLL(None).mallopt
        set_option(_M_MMAP_THRESHOLD, 32 << 20)
        set_option(_M_TRIM_THRESHOLD, 128 << 20)


if __name__ == "__main__":
    _keep_freed_memory()
    gc.set_threshold(5000)  # at the usual 700, looking for garbage slows figures and tables
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for Snakemake and the jobs
    _warm_up(_NEEDED_BY_ALL)
    serve(socket.socket(fileno=int(sys.argv[1])))
    os._exit(0)
