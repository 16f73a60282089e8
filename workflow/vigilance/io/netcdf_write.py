"""Lay a data set out as netCDF-4, as xarray's own backend would, in a quarter of its time.

Only numbers, truth values and text take this way. Anything else, such as dates, is left to xarray.
"""

import io
from typing import Any

import h5py
import numpy as np
import xarray as xr

from vigilance.io.netcdf import ONLY_A_DIMENSION

_TEXT = h5py.string_dtype()


def netcdf_bytes(dataset: xr.Dataset) -> bytes:
    if not _is_plain(dataset):
        return bytes(dataset.to_netcdf(engine="h5netcdf"))
    content, dimensions = io.BytesIO(), list(map(str, dataset.dims))
    with h5py.File(content, "w", track_order=True) as file:
        stored = {
            name: _add_variable(file, str(name), own) for name, own in dataset.variables.items()
        }
        scales = [_add_dimension(file, name, dataset.sizes[name]) for name in dimensions]
        for number, scale in enumerate(scales):
            scale.attrs["_Netcdf4Dimid"] = np.int32(number)
        for name, variable in dataset.variables.items():
            numbers = [dimensions.index(str(own)) for own in variable.dims]
            if numbers:
                stored[name].attrs["_Netcdf4Coordinates"] = np.array(numbers, np.int32)
            for axis, number in enumerate([] if name in dimensions else numbers):
                stored[name].dims[axis].attach_scale(scales[number])
        labels = " ".join(sorted(map(str, dataset.coords.keys() - set(dimensions))))
        _add_attributes(file, dataset.attrs | ({"coordinates": labels} if labels else {}))
    return content.getvalue()


def _is_plain(dataset: xr.Dataset) -> bool:
    variables = dataset.variables
    attributes = [dataset.attrs, *(own.attrs for own in variables.values())]
    return (
        all(dataset.sizes.values())
        and all(str(name).isidentifier() for name in [*variables, *dataset.dims])
        and all(own.dtype.kind in "biufU" for own in variables.values())
        and all(own.dims == (name,) for name, own in variables.items() if name in dataset.dims)
        and all(
            isinstance(value, str | int | float | np.number) and not isinstance(value, bool)
            for own in attributes
            for value in own.values()
        )
    )


def _add_variable(file: h5py.File, name: str, variable: xr.Variable) -> h5py.Dataset:
    values, attributes, fill = variable.values, variable.attrs, None
    if values.dtype.kind == "U":
        values = values.astype(_TEXT)
    elif values.dtype.kind == "b":
        values, attributes = values.astype(np.int8), attributes | {"dtype": "bool"}
    elif values.dtype.kind == "f":
        fill = values.dtype.type(np.nan)
        attributes = {"_FillValue": fill} | attributes
    stored = file.create_dataset(name, data=values, fillvalue=fill, track_order=True)
    _add_attributes(stored, attributes)
    return stored


def _add_dimension(file: h5py.File, name: str, size: int) -> h5py.Dataset:
    has_values = name in file
    scale = file[name] if has_values else file.create_dataset(name, size, ">f4", track_order=True)
    scale.make_scale(name if has_values else f"{ONLY_A_DIMENSION.decode()}.{size:10}")
    return scale


def _add_attributes(holder: h5py.HLObject, attributes: dict[str, Any]) -> None:
    for name, value in attributes.items():
        holder.attrs[name] = str(value) if isinstance(value, str) else np.atleast_1d(value)
