"""The relative wavelet energies of one recording, by stage."""

from typing import TYPE_CHECKING

import mne

from vigilance.io import store
from vigilance.job import logged
from vigilance.left_out import leaving_out
from vigilance.studies.multimodal_alertness.features import by_stage

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]), leaving_out(snakemake):
    settings = snakemake.params.settings
    raw, epochs = mne.io.read_raw_fif(snakemake.input.raw), store.load(snakemake.input.epochs)
    features = by_stage(raw, epochs, snakemake.params.states, settings)
    store.save(features, snakemake.output[0], settings)
