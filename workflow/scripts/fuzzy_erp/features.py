"""Trials, key presses and blinks of one recording."""

from typing import TYPE_CHECKING

import mne

from vigilance.io import store
from vigilance.io.text import read_json
from vigilance.job import logged
from vigilance.left_out import leaving_out
from vigilance.studies.fuzzy_erp.features import extract

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]), leaving_out(snakemake):
    settings = snakemake.params.settings
    raw = mne.io.read_raw_fif(snakemake.input.raw)
    sidecar, epochs = read_json(snakemake.input.sidecar), store.load(snakemake.input.epochs)
    features = extract(raw, sidecar, epochs, settings, *snakemake.input.events)
    store.save(features, snakemake.output[0], settings)
