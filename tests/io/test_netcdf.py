"""Our quick reader and writer give what xarray's own backend gives."""

import fcntl
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest
import xarray as xr

from vigilance.errors import InputError
from vigilance.io import store
from vigilance.io.netcdf import read_netcdf
from vigilance.io.netcdf_write import netcdf_bytes
from vigilance.project import WORKFLOW

STORED = sorted((Path(__file__).parents[1] / "formats").rglob("*.nc"))


def assert_as_xarray_reads(file):
    ours, theirs = read_netcdf(file), xr.load_dataset(file, decode_timedelta=False)
    xr.testing.assert_identical(ours, theirs)
    assert [(n, v.dtype) for n, v in ours.variables.items()] == [
        (n, v.dtype) for n, v in theirs.variables.items()
    ]
    assert list(map(type, ours.attrs.values())) == list(map(type, theirs.attrs.values()))


@pytest.mark.parametrize("file", STORED, ids=lambda file: file.name)
def test_the_files_of_releases(file):
    assert_as_xarray_reads(file)


@pytest.mark.parametrize("file", STORED, ids=lambda file: file.name)
def test_what_we_write_is_what_xarray_writes(file, tmp_path):
    dataset = xr.load_dataset(file, decode_timedelta=False).drop_encoding()
    dataset = dataset.assign(flag=("n", [True, False]), word="é").assign_coords(lone=1.5)
    (tmp_path / "ours.nc").write_bytes(netcdf_bytes(dataset))
    dataset.to_netcdf(tmp_path / "theirs.nc")
    ours, theirs = (xr.load_dataset(tmp_path / f"{name}.nc") for name in ("ours", "theirs"))
    assert b"h5netcdf" not in (tmp_path / "ours.nc").read_bytes()  # or xarray wrote both
    xr.testing.assert_identical(ours, theirs)
    assert dict(ours.dtypes) == dict(theirs.dtypes)
    assert_as_xarray_reads(tmp_path / "ours.nc")


def test_odd_shapes_and_types(tmp_path):
    variables = {
        "flag": ("n", [True, False]),
        "none": (("empty", "n"), np.zeros((0, 2))),
        "square": (("n", "m"), [[1.5, np.nan], [0, 1]], {"units": "µV"}),
        "number": 3,
        "word": "é",
    }
    coords = {"label": ("n", ["", "ß"]), "names": ("empty", np.array([], str)), "m": ["a", "b"]}
    attrs = {"blank": "", "count": 2, "rate": 0.5, "list": ["a", "b"], "numbers": [1, 2]}
    store.save(xr.Dataset(variables, coords, attrs), tmp_path / "a.nc", {})
    assert_as_xarray_reads(tmp_path / "a.nc")


def test_other_hdf5_is_refused(tmp_path):
    with h5py.File(tmp_path / "model.nc", "w") as file:
        file["weights"] = np.ones((2, 2))
    with pytest.raises(InputError, match="cannot be read"):
        store.load(tmp_path / "model.nc")


def test_no_file_lock_is_needed_as_on_a_network_file_system(monkeypatch):
    monkeypatch.delenv("HDF5_USE_FILE_LOCKING")
    code = "import sys; from vigilance.io import store; store.load(sys.argv[1])"
    with STORED[0].open("rb") as held:
        fcntl.flock(held, fcntl.LOCK_EX)
        subprocess.run([sys.executable, "-c", code, STORED[0]], check=True, cwd=WORKFLOW)
