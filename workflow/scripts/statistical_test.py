"""Run one statistical test on one table."""

from importlib import import_module
from typing import TYPE_CHECKING

from vigilance.io.tsv import read_tsv, with_origin, write_tsv
from vigilance.job import logged
from vigilance.stats.results import result_table

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    test = getattr(import_module(snakemake.params.module), snakemake.wildcards.test)
    results = result_table(test(read_tsv(snakemake.input[0])))
    write_tsv(with_origin(results, snakemake.params.simulated), snakemake.output[0])
