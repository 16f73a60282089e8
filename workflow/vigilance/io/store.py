"""The netCDF store for epochs, features, predictions and models. See docs/outputs.md."""

import json
from typing import Any

import xarray as xr

from vigilance.errors import InputError
from vigilance.io.atomic import StrPath, atomic
from vigilance.io.netcdf import read_netcdf
from vigilance.io.netcdf_write import netcdf_bytes
from vigilance.io.overlap import compact_netcdf
from vigilance.left_out import reason_in

FORMAT_VERSION = 1


def save(dataset: xr.Dataset, target: StrPath, settings: dict[str, Any]) -> None:
    stamped = dataset.drop_encoding().assign_attrs(
        format_version=FORMAT_VERSION, settings=json.dumps(settings)
    )
    # In memory first, since HDF5 itself can crash on a full disk.
    content = compact_netcdf(stamped) or netcdf_bytes(stamped)
    with atomic(target) as path:
        path.write_bytes(content)


def load(path: StrPath) -> xr.Dataset:
    if reason := reason_in(path):
        raise InputError(f"{path}: holds no data, since its recording was left out. {reason}")
    try:
        dataset = read_netcdf(path)
    except (OSError, LookupError, RuntimeError) as error:  # the latter two: HDF5, but no netCDF
        raise InputError(f"{path}: cannot be read ({error}). Delete it and run again.") from None
    version = dataset.attrs.get("format_version")
    if version != FORMAT_VERSION:
        raise InputError(
            f"{path}: has format version {version}, and this vigilance reads {FORMAT_VERSION}. "
            "Upgrade vigilance, or delete the file and run again."
        )
    return dataset


def settings_of(dataset: xr.Dataset) -> dict[str, Any]:
    """The settings that a stored data set was made with."""
    return json.loads(dataset.attrs["settings"])
