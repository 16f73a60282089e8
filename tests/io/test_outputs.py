"""The store, the TSV tables, and files that appear whole."""

import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

from vigilance.errors import InputError
from vigilance.io import store
from vigilance.io.atomic import atomic
from vigilance.io.tsv import read_tsv, write_tsv


def test_a_failed_write_keeps_the_old_file_and_leaves_nothing(tmp_path):
    target = tmp_path / "a.txt"
    target.write_text("old")
    with pytest.raises(OSError, match="full"), atomic(target) as path:
        path.write_text("half")
        raise OSError("full")
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("a.txt", "old")]


def test_the_store_keeps_values_units_and_settings(tmp_path):
    written = xr.Dataset(
        {"power": ("channel", [1.5, 2], {"units": "µV²"})}, {"channel": ["a", "é"]}
    )
    store.save(written, tmp_path / "a.nc", {"window": 5})
    read = store.load(tmp_path / "a.nc")
    xr.testing.assert_identical(read["power"], written["power"])
    assert store.settings_of(read) == {"window": 5}


def test_a_later_format_is_refused(tmp_path):
    xr.Dataset(attrs={"format_version": 99}).to_netcdf(tmp_path / "a.nc", engine="h5netcdf")
    with pytest.raises(InputError, match="Upgrade vigilance"):
        store.load(tmp_path / "a.nc")


@given(st.text("=+-@'\"\t SUM(01)", min_size=1, max_size=8))
def test_a_label_stays_text_in_a_spreadsheet_and_comes_back(tmp_path_factory, label):
    file = tmp_path_factory.mktemp("tsv") / "a.tsv"
    write_tsv(pd.DataFrame({"state": [label], "value": [-1.5]}), file)
    assert pd.read_csv(file, sep="\t", dtype=str)["state"][0][0] not in "=+-@\t"
    assert read_tsv(file).to_dict("records") == [{"state": label, "value": -1.5}]
