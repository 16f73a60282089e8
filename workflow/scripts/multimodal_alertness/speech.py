"""Tell voiced from unvoiced speech in one recording's audio."""

from typing import TYPE_CHECKING

from vigilance.io import store
from vigilance.job import logged
from vigilance.left_out import leaving_out
from vigilance.studies.multimodal_alertness.speech import label

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]), leaving_out(snakemake):
    settings = snakemake.params.settings
    frames = label(snakemake.input.audio, snakemake.input.labels, settings["speech"])
    store.save(frames, snakemake.output[0], settings)
