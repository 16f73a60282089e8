"""An ICA file holds one fit, or several if a session's recordings do not all match."""

import json
from collections.abc import Mapping

import numpy as np
import xarray as xr


def joined(fits: Mapping[tuple[str, ...], xr.Dataset]) -> xr.Dataset:
    """`fits` are by the names of their recordings. Several lie along `fit`, padded with NaN."""
    named = [fit.assign_attrs(recordings=" ".join(names)) for names, fit in fits.items()]
    if len(named) == 1:
        return named[0]
    made = [fit.expand_dims(fit=[n]) for n, fit in enumerate(named) if not fit.attrs["skipped"]]
    whole = xr.concat(made, "fit", join="outer") if made else xr.Dataset()
    return whole.drop_attrs(deep=False).assign_attrs(fits=json.dumps([f.attrs for f in named]))


def fit_for(stored: xr.Dataset, recording: str) -> xr.Dataset:
    """The fit that cleans this recording."""
    if "fits" not in stored.attrs:
        return stored
    fits = enumerate(json.loads(stored.attrs["fits"]))
    number, attrs = next((n, own) for n, own in fits if recording in own["recordings"].split())
    if attrs["skipped"]:
        return skipped(attrs["skipped"]).assign_attrs(attrs)
    fit = stored.sel(fit=number, drop=True).drop_attrs(deep=False).assign_attrs(attrs)
    used = fit["mixing"].notnull()
    return fit.isel(channel=used.any("component").values, component=used.any("channel").values)


def skipped(reason: str) -> xr.Dataset:
    """What stands for a fit that would be meaningless."""
    return xr.Dataset(coords={"component": np.arange(0)}, attrs={"skipped": reason})
