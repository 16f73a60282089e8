"""Python runs this as it starts. If it is to run one of our scripts, the warm server does so."""

import os
import sys


def _is_our_job() -> bool:
    arguments = sys.orig_argv[1:]
    if len(arguments) != 1 or "/.snakemake/scripts/" not in f"/{arguments[0]}":
        return False
    with open(arguments[0], "rb") as script:  # noqa: PTH123 - pathlib is slow to import
        return b"from vigilance.job import" in script.read()


def _hand_over(address: str) -> None:
    """Exit as the job does, or return if the server does not take it."""
    import json
    import socket
    import struct

    request = {
        "python": sys.executable,
        "script": sys.orig_argv[1],
        "folder": os.getcwd(),  # noqa: PTH109
        "environment": dict(os.environ),
    }
    with socket.socket(socket.AF_UNIX) as server:
        try:
            server.connect(address)
            # Where an inherited address has gone or never was, another user could listen on it.
            peer = server.getsockopt(socket.SOL_SOCKET, socket.SO_PEERCRED, struct.calcsize("iII"))
            if struct.unpack("iII", peer)[1] != os.geteuid():
                return
            socket.send_fds(server, [b"\n"], [1, 2])
            server.sendall(json.dumps(request).encode() + b"\n")
            answers = server.makefile("rb")
            if answers.readline() != b"started\n":
                return
        except OSError:
            return
        os._exit(int(answers.readline() or 1))


def _run_the_hidden_one() -> None:
    """Only the first sitecustomize on the path runs, and this installation may have its own."""
    from importlib.machinery import PathFinder
    from importlib.util import module_from_spec

    others = [folder for folder in sys.path if not folder.endswith("/vigilance/warm/hook")]
    if (spec := PathFinder.find_spec("sitecustomize", others)) and spec.loader:
        spec.loader.exec_module(module_from_spec(spec))


_address = os.environ.get("VIGILANCE_WARM_SOCKET")
if _address and os.environ.get("OMP_NUM_THREADS") == "1" and _is_our_job():
    _hand_over(_address)
_run_the_hidden_one()
