"""One recording's EEG features and, on the EEG's clock, its eye features."""

from pathlib import Path
from typing import TYPE_CHECKING

import mne

from vigilance.errors import InputError
from vigilance.io import store
from vigilance.job import logged
from vigilance.left_out import leaving_out, warn
from vigilance.studies.eeg_eye_fusion.features import extract

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]), leaving_out(snakemake):
    given, settings = snakemake.input, snakemake.params.settings
    raw = mne.io.read_raw_fif(given.raw)
    features = extract(store.load(given.epochs), raw, list(map(Path, given.eye)), settings)
    if reason := features.attrs.get("eye_refused"):
        name = features.attrs["recording"]
        if snakemake.config.get("strict"):
            raise InputError(f"{name}: {reason}")
        warn(snakemake.wildcards.dataset, f"the eye data of {name}", reason)
    store.save(features, snakemake.output[0], settings)
