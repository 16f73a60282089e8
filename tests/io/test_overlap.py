"""Overlapping epochs take the room of their signal, and read as if stored one by one."""

import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

from vigilance.io import store

SIGNAL = np.random.default_rng(0).normal(size=(3, 20_000)).astype(np.float32)


def epochs_at(firsts, length):
    eeg = np.array([SIGNAL[:, first : first + length] for first in firsts], np.float32)
    return xr.Dataset(
        {"eeg": (("epoch", "channel", "time"), eeg.reshape(-1, 3, length), {"units": "µV"})},
        {"sample": ("epoch", np.array(firsts, int)), "channel": list("abc"), "time": range(length)},
    )


@settings(max_examples=20, deadline=None)
@given(st.lists(st.integers(0, 300), max_size=12).map(sorted), st.integers(1, 120), st.booleans())
def test_any_epochs_come_back_with_plain_xarray(tmp_path_factory, firsts, length, baseline):
    epochs, file = epochs_at(firsts, length), tmp_path_factory.mktemp("store") / "epochs.nc"
    if baseline:
        epochs["eeg"].values -= epochs["eeg"].values[..., :1].copy()
    store.save(epochs, file, {})
    xr.testing.assert_identical(xr.load_dataset(file)["eeg"], epochs["eeg"])


@pytest.mark.parametrize("step", [100, 800])
def test_the_file_is_about_as_large_as_the_signal_and_can_be_moved(tmp_path, step):
    epochs = epochs_at(range(0, 19_001, step), 1000)
    store.save(epochs, tmp_path / "a.nc", {})
    assert (tmp_path / "a.nc").stat().st_size < 1.2 * SIGNAL.nbytes
    moved = (tmp_path / "a.nc").rename(tmp_path / "b.nc")
    xr.testing.assert_identical(store.load(moved)["eeg"], epochs["eeg"])
