"""Fit ICA to one recording."""

from pathlib import Path
from typing import TYPE_CHECKING

import mne

from vigilance.io import store
from vigilance.job import logged
from vigilance.left_out import leaving_out
from vigilance.preprocessing.ica_fit import fit_ica
from vigilance.seeds import rng_for

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]), leaving_out(snakemake):
    name = Path(snakemake.wildcards.recording).name
    settings = {"max_components": snakemake.params.max_components, "seed": snakemake.params.seed}
    raw = mne.io.read_raw_fif(snakemake.input[0], preload=True)
    fit = fit_ica(raw, settings["max_components"], rng_for(settings["seed"], "ica", name))
    store.save(fit.assign_attrs(recording=name), snakemake.output[0], settings)
