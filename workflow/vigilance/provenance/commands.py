"""The command that rebuilds one file of the report. Light: the Snakefile imports this."""

import json
import os
import shlex
from collections.abc import Sequence
from pathlib import Path

from vigilance.project import ROOT, Settings


def run_options(config_files: Sequence[str | Path], overrides: Settings) -> Settings:
    """How this run was started, as far as that decides its results."""
    options = []
    if config_files:
        options += ["--configfile", *map(from_here, config_files)]
    if overrides:
        options += ["--config", *(f"{key}={_as_yaml(value)}" for key, value in overrides.items())]
    return {"program": "./run" if Path.cwd() == ROOT else "vigilance run", "options": options}


def command_for(command: Settings | None, name: str) -> str:
    """`command` is `run_options` with the `folder` that holds the file; None outside a run."""
    if command is None:
        return ""
    target = Path(command["folder"], name).as_posix()
    return f"{command['program']} {shlex.join([target, '--force', *command['options']])}"


def from_here(file: str | Path) -> str:
    """Relative if it lies in the folder of the run, so that it still holds once that is moved."""
    path = Path(os.path.normpath(Path.cwd() / file))
    return (path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path).as_posix()


def _as_yaml(value: object) -> str:
    return value if isinstance(value, str) else json.dumps(value)
