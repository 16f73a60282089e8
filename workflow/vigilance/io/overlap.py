"""Store each sample of overlapping epochs once.

`eeg` becomes a virtual dataset of HDF5: a view of the signal in the same file. Any netCDF reader
sees the epochs as it always did, so this is no new format.
"""

import io

import h5py
import numpy as np
import xarray as xr

from vigilance.io.netcdf_write import netcdf_bytes

DIMENSIONS = ("epoch", "channel", "time")
_GROUP = "stored_once"
_LEAST_SAVING = 0.05  # each epoch's entry in the view takes some room and time too


def compact_netcdf(epochs: xr.Dataset) -> bytes | None:
    """The content of a file, or None if these are no epochs that overlap."""
    if "sample" not in epochs.coords or "eeg" not in epochs or epochs["eeg"].dims != DIMENSIONS:
        return None
    eeg = epochs["eeg"].values
    fresh = _fresh_samples(eeg, epochs["sample"].values)
    count, channels, length = eeg.shape
    if fresh.sum() >= (1 - _LEAST_SAVING) * count * length:
        return None
    stops = np.cumsum(fresh)
    signal = np.empty((channels, stops[-1]), eeg.dtype)
    for epoch, stop in zip(eeg, stops, strict=True):
        signal[:, stop - length : stop] = epoch
    content = io.BytesIO(netcdf_bytes(epochs.drop_vars("eeg")))
    with h5py.File(content, "r+") as file:
        source = file.create_group(_GROUP).create_dataset("signal", data=signal)
        view = _create_view(file, source, stops, eeg.shape)
        for axis, name in enumerate(DIMENSIONS):
            view.dims[axis].attach_scale(file[name])
        view.attrs.update(epochs["eeg"].attrs)
    return content.getvalue()


def _fresh_samples(eeg: np.ndarray, firsts: np.ndarray) -> np.ndarray:
    """How many of each epoch's samples the one before lacks: all, after a baseline correction."""
    length = eeg.shape[-1]
    fresh = np.full(len(eeg), length)
    for row, step in enumerate(np.diff(firsts), 1):
        if 0 < step < length and np.array_equal(eeg[row - 1, :, step:], eeg[row, :, :-step]):
            fresh[row] = step
    return fresh


def _create_view(
    file: h5py.File, source: h5py.Dataset, stops: np.ndarray, shape: tuple[int, ...]
) -> h5py.Dataset:
    """By h5py's low-level calls, since its VirtualLayout copies a selection for each epoch."""
    _, channels, length = shape
    layout = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
    layout.set_obj_track_times(False)  # or equal results would be different files
    layout.set_fill_value(np.array(np.nan, source.dtype))
    whole, stored = h5py.h5s.create_simple(shape), source.id.get_space()
    for row, stop in enumerate(stops):
        whole.select_hyperslab((row, 0, 0), (1, 1, 1), block=(1, channels, length))
        stored.select_hyperslab((0, stop - length), (1, 1), block=(channels, length))
        layout.set_virtual(whole, b".", source.name.encode(), stored)
    return h5py.Dataset(h5py.h5d.create(file.id, b"eeg", source.id.get_type(), whole, layout))
