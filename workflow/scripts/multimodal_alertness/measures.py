"""Join EEG, video, speech and behaviour into one table of measures, with M_a."""

from typing import TYPE_CHECKING

from vigilance.job import logged
from vigilance.studies.multimodal_alertness.collect import collect

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    collect(snakemake.input, snakemake.output, snakemake.params)
