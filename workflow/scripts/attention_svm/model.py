"""Train and test the SVMs under every protocol."""

from typing import TYPE_CHECKING

from vigilance.features.windows import pool_files
from vigilance.io import store
from vigilance.job import logged
from vigilance.studies.attention_svm.model import individual_weights, run

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    settings = snakemake.params.settings
    pooled = pool_files(snakemake.input)
    run(pooled, snakemake.params.recordings, settings).save(snakemake.output, settings)
    store.save(individual_weights(pooled, settings), snakemake.output.weights, settings)
