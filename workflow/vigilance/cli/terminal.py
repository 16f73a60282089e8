"""What the commands share: their parsers' look, and messages. Messages go to standard error."""

import argparse
import sys

from vigilance.errors import one_line
from vigilance.job import ERROR_PREFIX, WARNING_PREFIX


def command_parser(name: str, description: str | None) -> argparse.ArgumentParser:
    return argparse.ArgumentParser(
        prog=f"vigilance {name}",
        description=description,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,  # or a new option could break a user's script
    )


def say(message: object) -> None:
    print(one_line(message), file=sys.stderr, flush=True)


def say_warning(message: object) -> None:
    say(f"{WARNING_PREFIX}{message}")


def say_error(message: object) -> None:
    say(f"{ERROR_PREFIX}{message}")
