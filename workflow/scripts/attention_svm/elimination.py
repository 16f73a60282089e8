"""Remove electrodes one by one."""

from typing import TYPE_CHECKING

from vigilance.features.windows import pool_files
from vigilance.io.tsv import write_tsv
from vigilance.job import logged
from vigilance.studies.attention_svm.elimination import eliminate

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    pooled = pool_files(snakemake.input)
    write_tsv(eliminate(pooled, snakemake.params.settings), snakemake.output[0])
