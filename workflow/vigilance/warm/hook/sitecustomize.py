"""Python runs this as it starts. If it is to run one of our scripts, the warm server does so."""

import os
import sys

TYPE_CHECKING = False  # without importing `typing`
if TYPE_CHECKING:
    from typing import BinaryIO


def _is_our_job() -> bool:
    arguments = sys.orig_argv[1:]
    if len(arguments) != 1 or "/.snakemake/scripts/" not in f"/{arguments[0]}":
        return False
    with open(arguments[0], "rb") as script:  # noqa: PTH123 - pathlib is slow to import
        return b"from vigilance.job import" in script.read()


def _hand_over(address: str) -> None:
    """Exit as the job does, or return if the server does not take it."""
    import _socket  # `socket` and `json` would double the time that this Python lives

    request = {
        "python": sys.executable,
        "script": sys.orig_argv[1],
        "folder": os.getcwd(),  # noqa: PTH109
        "environment": dict(os.environ),
    }
    streams = b"".join(number.to_bytes(4, sys.byteorder) for number in (1, 2))
    server = _socket.socket(_socket.AF_UNIX)
    try:
        server.connect(address)
        # Where an inherited address has gone or never was, another user could listen on it.
        peer = server.getsockopt(_socket.SOL_SOCKET, _socket.SO_PEERCRED, 12)  # pid, uid, gid
        if int.from_bytes(peer[4:8], sys.byteorder) != os.geteuid():
            return
        server.sendmsg([b"\n"], [(_socket.SOL_SOCKET, _socket.SCM_RIGHTS, streams)])
        server.sendall(ascii(request).encode() + b"\n")
        with open(server.fileno(), "rb", closefd=False) as answers:
            if answers.readline() == b"started\n":
                os._exit(_status_in(answers))
    except OSError:
        return
    finally:
        server.close()


def _status_in(answers: "BinaryIO") -> int:
    """A job that has started must not start again here, even if the server has gone."""
    try:
        return int(answers.readline() or 1)
    except OSError:
        return 1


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
