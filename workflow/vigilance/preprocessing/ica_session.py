"""One ICA for each group of a session's recordings that are cleaned together."""

from collections.abc import Mapping

import mne
import xarray as xr

from vigilance.io.atomic import StrPath
from vigilance.preprocessing.ica_file import joined
from vigilance.preprocessing.ica_fit import fit_together
from vigilance.project import Settings
from vigilance.seeds import rng_for


def fit_session(
    preprocessed: Mapping[str, tuple[StrPath, Settings]], max_components: int, seed: int
) -> xr.Dataset:
    """`preprocessed` has each recording's FIF file and sidecar, by name."""
    groups: dict[tuple[str, ...], dict[str, mne.io.BaseRaw]] = {}
    for name, (file, sidecar) in sorted(preprocessed.items()):
        together = tuple(sidecar["CleanedTogether"] or [name])
        groups.setdefault(together, {})[name] = mne.io.read_raw_fif(file)
    fits = {}
    for key in list(groups):
        raws = groups.pop(key)  # so that a signal, once loaded, does not outlive its fit
        rng = rng_for(seed, "ica", *raws)
        fits[tuple(raws)] = fit_together(list(raws.values()), max_components, rng)
    return joined(fits)
