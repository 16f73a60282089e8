"""The workflow needs a Unix: its shell, its file locks and its signals. Light."""

import sys

from vigilance.errors import InputError

USE_WSL = "On Windows, use WSL: run `wsl --install` in PowerShell, open Ubuntu, and work there."


def is_windows() -> bool:
    return sys.platform in ("win32", "cygwin", "msys")


def require_unix() -> None:
    if is_windows():
        raise InputError(f"the workflow needs Linux or macOS. {USE_WSL}")
