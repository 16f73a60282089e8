"""One recording's video or audio, measured and stored."""

import json
from collections.abc import Sequence
from pathlib import Path

import xarray as xr

from vigilance.errors import InputError, listing
from vigilance.io.attachments import MEDIA_SUFFIXES
from vigilance.project import Settings


def the_only(files: Sequence[str], kind: str) -> Path:
    if len(files) > 1:
        raise InputError(f"{listing(files)}: one recording's {kind} in several files. Keep one.")
    path = Path(files[0])
    if path.suffix.lower() not in MEDIA_SUFFIXES[kind]:
        formats = " or ".join(filter(None, MEDIA_SUFFIXES[kind]))
        raise InputError(f"{path}: {kind} of this format is not read. Convert it to {formats}.")
    return path


def described(dataset: xr.Dataset, path: Path, duration: float, warnings: list[str]) -> xr.Dataset:
    return dataset.assign_attrs(file=str(path), duration=duration, warnings=json.dumps(warnings))


def warnings_of(dataset: xr.Dataset) -> list[str]:
    return json.loads(dataset.attrs["warnings"])


def columns(table: Settings, dimension: str) -> Settings:
    return {name: (dimension, values.to_numpy()) for name, values in table.items()}
