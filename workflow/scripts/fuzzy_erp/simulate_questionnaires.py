"""Simulate the questionnaires of a data set, as BIDS phenotype tables."""

from pathlib import Path
from typing import TYPE_CHECKING

from vigilance.datasets.simulation.questionnaires import write_questionnaires
from vigilance.job import logged

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    folder, params = Path(snakemake.output[0]).parent, snakemake.params
    write_questionnaires(folder, params.subjects, params.seed, params.effect_size)
