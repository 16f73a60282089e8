"""One autoreject limit for each group of a session's recordings that are cleaned together.

A limit for each recording would tell the states apart wherever a state is a recording.
"""

from collections.abc import Mapping

import mne
import numpy as np
import xarray as xr

from vigilance.errors import InputError
from vigilance.io.atomic import StrPath
from vigilance.preprocessing.ica_file import fit_for
from vigilance.preprocessing.rejection import learn_limit, sample_of
from vigilance.preprocessing.stage import epoch_recording
from vigilance.project import Settings
from vigilance.recording import Recording
from vigilance.seeds import rng_for


def session_limits(
    preprocessed: Mapping[str, tuple[StrPath, Settings]],
    fits: xr.Dataset | None,
    settings: Mapping[str, Settings],
    seed: int,
) -> dict[str, Settings]:
    """All by a recording's name: its FIF file and sidecar, its epochs' settings, and the result."""
    groups: dict[tuple, dict[str, np.ndarray]] = {}
    for name, (file, sidecar) in sorted(preprocessed.items()):
        together, own = sidecar["CleanedTogether"] or [name], settings[name]
        raw = mne.io.read_raw_fif(file, preload=True)
        fit = None if fits is None else fit_for(fits, name)
        unlimited = own | {"epochs": own["epochs"] | {"autoreject": False}}
        try:
            epochs, _ = epoch_recording(raw, Recording(name), sidecar, fit, unlimited)
        except InputError:  # the recording's own job meets this too, and tells the user
            continue
        groups.setdefault(tuple(together), {})[name] = sample_of(epochs, 1 / len(together))
    limits: dict[str, Settings] = {}
    for samples in groups.values():
        rng = rng_for(seed, "autoreject", *samples)
        limits |= dict.fromkeys(samples, learn_limit(list(samples.values()), list(samples), rng))
    return limits
