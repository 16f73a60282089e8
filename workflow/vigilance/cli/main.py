"""The `vigilance` command.

Each module in `commands/` is a sub-command. Its docstring's first line is its entry in `--help`,
and its `main(argv)` returns the exit status. Only the one that is used gets imported.
"""

import argparse
import ast
import errno
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from vigilance.cli.terminal import say_error, say_warning
from vigilance.errors import InputError
from vigilance.machine.windows import USE_WSL, is_windows, require_unix

FAILED = 1
INTERRUPTED = 130
_OF_THE_PATH = (errno.ENAMETOOLONG, errno.ELOOP, errno.ENOSPC, errno.EROFS)  # never our bug


def main(argv: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if argv is None else argv)
    commands = _commands()
    if is_windows() and arguments[:1] != ["run"]:
        say_warning(f"only Linux and macOS are supported, and the workflow needs them. {USE_WSL}")
    if not arguments or arguments[0] not in commands:
        parser = _overview(commands)
        parser.parse_args(arguments[:1])
        parser.error("name a command first")
    if isinstance(sys.stdout, io.TextIOWrapper):  # a config or JSON is UTF-8 in any locale
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        if arguments[0] == "run":
            require_unix()
        module = import_module(f"vigilance.cli.commands.{commands[arguments[0]].stem}")
        status = module.main(arguments[1:])
        sys.stdout.flush()
    except InputError as error:
        say_error(error)
        return FAILED
    except KeyboardInterrupt:
        say_error("interrupted")
        return INTERRUPTED
    except BrokenPipeError:  # as under `| head`; Python would flush once more on its way out
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAILED
    except OSError as error:
        if not isinstance(error, PermissionError) and error.errno not in _OF_THE_PATH:
            raise
        say_error(f"{error.filename or 'output'}: {error.strerror}. Check the path and its disk.")
        return FAILED
    return status


def _commands() -> dict[str, Path]:
    """By name. A module whose name Python reserves ends in an underscore."""
    files = sorted((Path(__file__).parent / "commands").glob("[a-z]*.py"))
    return {file.stem.rstrip("_"): file for file in files}


def _overview(commands: dict[str, Path]) -> argparse.ArgumentParser:
    from importlib.metadata import PackageNotFoundError, version

    parser = argparse.ArgumentParser(
        prog="vigilance",
        description="Measure vigilance from EEG: import recordings, configure studies, run them.",
        epilog="`vigilance COMMAND --help` explains a command.",
    )
    try:
        release = version("vigilance")
    except PackageNotFoundError:
        release = "(not installed)"
    parser.add_argument("--version", action="version", version=f"vigilance {release}")
    choices = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, file in commands.items():
        docstring = ast.get_docstring(ast.parse(file.read_bytes())) or name
        choices.add_parser(name, help=docstring.splitlines()[0])
    return parser
