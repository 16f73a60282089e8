"""Run the workflow in the current folder. Takes Snakemake's options, such as --configfile."""

import os
import sys
from pathlib import Path

from vigilance.config.file import readable_copy
from vigilance.errors import InputError
from vigilance.project import ROOT

_CONFIG_OPTIONS = ("--configfile", "--configfiles")


def main(argv: list[str]) -> int:
    snakefile = ROOT / "Snakefile"
    if not snakefile.is_file():
        raise InputError(
            f"{snakefile}: not found, so this copy of vigilance has no workflow. "
            "Install it from a checkout with `pip install -e .`."
        )
    # The environment need not be active, but the jobs must find its programs.
    path = os.pathsep.join([str(Path(sys.executable).parent), *os.get_exec_path()])
    command = [sys.executable, "-m", "snakemake", "--snakefile", str(snakefile)]
    command += _with_readable_configs(argv)
    # Snakemake takes this process's place, so that signals reach it and its status is ours.
    os.execve(sys.executable, command, os.environ | {"PATH": path})


def _with_readable_configs(argv: list[str]) -> list[str]:
    """Snakemake reads a config before the workflow can look at it, and only as plain UTF-8."""
    arguments, option = [], ""
    for argument in argv:
        if argument.startswith(tuple(f"{name}=" for name in _CONFIG_OPTIONS)):
            option, _, argument = argument.partition("=")
            arguments.append(option)
        if argument.startswith("-"):
            option = argument
        elif option in _CONFIG_OPTIONS:
            if arguments[-1] != option and not Path(argument).is_file():
                raise InputError(f"{argument}: no such config. Name targets before {option}.")
            argument = str(readable_copy(Path(argument), Path(".snakemake", "configs")))
        arguments.append(argument)
    return arguments
