"""Recompute the papers' printed numbers."""

from typing import TYPE_CHECKING

from vigilance.audit.table import claims_table
from vigilance.io.tsv import write_tsv
from vigilance.job import logged

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    write_tsv(claims_table(), snakemake.output.claims)
