"""Run the workflow in the current folder. Takes Snakemake's options, such as --configfile."""

import argparse
import os
import sys
from pathlib import Path

from vigilance.config.file import readable_copy
from vigilance.errors import InputError
from vigilance.machine.home import cache_variables
from vigilance.project import DEMO_CONFIG, ROOT

_CONFIG_OPTIONS = ("--configfile", "--configfiles")


def main(argv: list[str]) -> int:
    command = [sys.executable, "-m", "vigilance.cli.progress"]  # Snakemake, with a progress bar
    command += ["--snakefile", str(ROOT / "Snakefile")]
    command += _prepared(argv)
    # Snakemake takes this process's place, so that signals reach it and its status is ours.
    os.execve(sys.executable, command, _environment(argv))


def _environment(argv: list[str]) -> dict[str, str]:
    # The environment need not be active, but the jobs must find its programs.
    path = os.pathsep.join([str(Path(sys.executable).parent), *os.get_exec_path()])
    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    parser.add_argument("--directory", "-d", nargs="?")
    work_folder = Path(parser.parse_known_args(argv)[0].directory or ".")
    return os.environ | {"PATH": path} | cache_variables(work_folder)


def _prepared(argv: list[str]) -> list[str]:
    """The arguments, with each config and profile as a path that Snakemake can use."""
    arguments, option = [], ""
    for argument in argv:
        if argument.startswith(tuple(f"{name}=" for name in (*_CONFIG_OPTIONS, "--profile"))):
            option, _, argument = argument.partition("=")
            arguments.append(option)
        if argument.startswith("-"):
            option = argument
        elif option in _CONFIG_OPTIONS:
            config = _own_or_shipped(argument, "config")
            if arguments[-1] != option and not config.is_file():
                raise InputError(f"{argument}: no such config. Name targets before {option}.")
            # Snakemake reads a config before the workflow can look at it, and only as plain UTF-8.
            argument = str(readable_copy(config, Path(".snakemake", "configs")))
        elif arguments[-1:] == ["--profile"]:
            argument = str(_own_or_shipped(argument, "profiles"))
        arguments.append(argument)
    return arguments


def _own_or_shipped(name: str, folder: str) -> Path:
    """`profiles/slurm` and `config/public.yaml` can be named in any folder that lacks its own."""
    path = Path(name)
    is_shipped = path.parts[:1] == (folder,) and (ROOT / path).exists()
    # In a user's folder, config/config.yaml is theirs; if it is missing, the demo is no stand-in.
    return ROOT / path if is_shipped and not path.exists() and ROOT / path != DEMO_CONFIG else path
