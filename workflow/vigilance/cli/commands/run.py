"""Run the workflow in the current folder. Takes Snakemake's options, such as --configfile."""

import os
import sys
from pathlib import Path

from vigilance.errors import InputError
from vigilance.project import ROOT


def main(argv: list[str]) -> int:
    snakefile = ROOT / "Snakefile"
    if not snakefile.is_file():
        raise InputError(
            f"{snakefile}: not found, so this copy of vigilance has no workflow. "
            "Install it from a checkout with `pip install -e .`."
        )
    # The environment need not be active, but the jobs must find its programs.
    path = os.pathsep.join([str(Path(sys.executable).parent), *os.get_exec_path()])
    command = [sys.executable, "-m", "snakemake", "--snakefile", str(snakefile), *argv]
    # Snakemake takes this process's place, so that signals reach it and its status is ours.
    os.execve(sys.executable, command, os.environ | {"PATH": path})
