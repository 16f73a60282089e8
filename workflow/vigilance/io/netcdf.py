"""Read a netCDF-4 file whole, in a third of the time that xarray's own backend takes.

That one opens a variable anew for each thing it asks about it, and a cohort has thousands of small
files. xarray still does the decoding.
"""

from typing import Any

import h5py
import numpy as np
import xarray as xr

from vigilance.io.atomic import StrPath

ONLY_A_DIMENSION = b"This is a netCDF dimension but not a netCDF variable"
_BOOKKEEPING = ("CLASS", "NAME", "DIMENSION_", "REFERENCE_LIST", "_Netcdf4", "_NCProperties")


def read_netcdf(path: StrPath) -> xr.Dataset:
    with h5py.File(path, "r") as file:
        stored = {name: own for name, own in file.items() if isinstance(own, h5py.Dataset)}
        scales = {own.id: name for name, own in stored.items() if own.is_scale}
        variables = {
            name: xr.Variable(_dimensions(name, own, scales), _values(own), _attributes(own))
            for name, own in stored.items()
            if not (own.is_scale and own.attrs["NAME"].startswith(ONLY_A_DIMENSION))
        }
        encoded = xr.Dataset(variables, attrs=_attributes(file))
    dataset = xr.decode_cf(encoded, decode_times=False, decode_timedelta=False).load()
    return dataset[[*dataset.data_vars, *dataset.coords]]


def _dimensions(name: str, variable: h5py.Dataset, scales: dict[Any, str]) -> list[str]:
    return [name] if variable.id in scales else [scales[axis[0].id] for axis in variable.dims]


def _values(variable: h5py.Dataset) -> np.ndarray:
    if h5py.check_string_dtype(variable.dtype):
        return np.array(variable.asstr()[...].tolist(), str).reshape(variable.shape)
    return variable[...]


def _attributes(holder: h5py.HLObject) -> dict[str, Any]:
    names = (name for name in holder.attrs if not name.startswith(_BOOKKEEPING))
    return {name: _plain(holder.attrs[name]) for name in names}


def _plain(value: Any) -> Any:
    """netCDF keeps every attribute as a list, and an empty one as HDF5's null."""
    if isinstance(value, h5py.Empty):
        return "" if value.dtype.kind == "S" else np.array([], value.dtype)
    if isinstance(value, np.ndarray):
        is_text = value.dtype == object
        return _plain(value[0]) if len(value) == 1 else value.tolist() if is_text else value
    return value.decode() if isinstance(value, bytes) else value
