"""What every script does around its work: keep a log, and fail with a clear message."""

import errno
import os
import re
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path
from typing import NamedTuple, TextIO

from vigilance.errors import InputError, SettingsError

ERROR_PREFIX = "vigilance: error: "
WARNING_PREFIX = "vigilance: warning: "
_NO_SPACE = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_USAGE = re.compile(r"^Used ([\d.]+) s of CPU, and (\d+) MB of memory at most\.$", re.MULTILINE)


class UsersCodeError(SettingsError):
    """A user's own code failed. Its cause is their exception, whose traceback they need."""


class Usage(NamedTuple):
    cpu_seconds: float
    peak_mb: int


@contextmanager
def logged(log_file: str) -> Iterator[None]:
    """Send output to the rule's log. Bad input ends the job without a traceback; a bug does not."""
    try:
        with Path(log_file).open("w", encoding="utf-8") as log, _reporting_to(log):
            yield
            print("Used {:.2f} s of CPU, and {} MB of memory at most.".format(*_own_usage()))
    except OSError as error:
        if error.errno not in _NO_SPACE:
            raise
        cause = os.strerror(error.errno)
        sys.exit(f"{ERROR_PREFIX}{log_file}: {cause}. Free some space and run again.")


@contextmanager
def _reporting_to(log: TextIO) -> Iterator[None]:
    try:
        with redirect_stdout(log), redirect_stderr(log):
            yield
    except InputError as error:
        if isinstance(error, UsersCodeError):
            for stream in (log, sys.stderr):
                traceback.print_exception(error.__cause__, file=stream)
        print(f"{ERROR_PREFIX}{error}", file=log)
        sys.exit(f"{ERROR_PREFIX}{error}")
    except Exception:
        traceback.print_exc(file=log)
        raise


@contextmanager
def users_code(what: str) -> Iterator[None]:
    """Whatever goes wrong in here is in `what`, which is the user's, and no bug of ours."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except (Exception, SystemExit) as error:
        said = "".join(str(error).strip().splitlines()[:1])
        raise UsersCodeError(
            f"{what} raised {type(error).__name__}: {said.rstrip('.')}. Its traceback is above "
            "and, in a workflow, in the job's log."
        ) from error


def _own_usage() -> Usage:
    import resource  # not above, since the commands import this module on Windows too

    used = resource.getrusage(resource.RUSAGE_SELF)
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    return Usage(used.ru_utime + used.ru_stime, round(used.ru_maxrss * bytes_per_unit / 1e6))


def usage_by_rule(logs: Path) -> dict[str, list[Usage]]:
    """What each job that ended well wrote on the last line of its log."""
    usage: dict[str, list[Usage]] = {}
    for path in sorted(logs.rglob("*.log")):
        if found := _USAGE.search(path.read_text("utf-8", "replace")):
            rule = path.relative_to(logs).parts[0].removesuffix(".log")
            usage.setdefault(rule, []).append(Usage(float(found[1]), int(found[2])))
    return usage


def messages_since(logs: str, started: float) -> list[str]:
    """The errors and warnings for the user that jobs have logged since a moment, each once."""
    recent = (path for path in sorted(Path(logs).rglob("*.log")) if path.stat().st_mtime >= started)
    lines = (line for path in recent for line in path.read_text("utf-8", "replace").splitlines())
    return list(
        dict.fromkeys(line for line in lines if line.startswith((ERROR_PREFIX, WARNING_PREFIX)))
    )
