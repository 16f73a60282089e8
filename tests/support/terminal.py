"""Run a command on a pseudo-terminal, and read what a person would see."""

import fcntl
import os
import pty
import select
import signal
import struct
import subprocess
import sys
import termios
from typing import NamedTuple

RUN = [sys.executable, "-m", "vigilance", "run"]

_PATIENCE_SECONDS = 180


class Seen(NamedTuple):
    status: int
    lines: list[str]  # what stays on the screen
    frames: list[str]  # what was drawn and then wiped


def on_terminal(command, folder, columns=100, when=None, env=None):
    """`when` is a text and a function, which gets the process and the keyboard once it shows."""
    ours, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, columns, 0, 0))
    process = subprocess.Popen(
        list(map(str, command)),
        cwd=folder,
        env=os.environ | {"TERM": "xterm"} | (env or {}),
        preexec_fn=lambda: os.login_tty(theirs),
        pass_fds=[theirs],
    )
    os.close(theirs)
    written = b""
    while chunk := _read(ours, process):
        written += chunk
        if when and when[0].encode() in written:
            when[1](process, ours)
            when = None
    status = process.wait()
    os.close(ours)
    rows = [row.split("\r\033[K") for row in written.decode().split("\r\n")]
    frames = [frame for row in rows for frame in row[:-1] if frame]
    return Seen(status, [row[-1] for row in rows if row[-1]], frames)


def _read(terminal, process):
    if not select.select([terminal], [], [], _PATIENCE_SECONDS)[0]:
        os.killpg(process.pid, signal.SIGKILL)
        raise TimeoutError(f"{process.args} has gone silent")
    try:
        return os.read(terminal, 65536)
    except OSError:  # Linux's way to say that the other end has closed
        return b""
