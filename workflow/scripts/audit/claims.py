"""Recompute the papers' printed numbers, and redraw their figures."""

from pathlib import Path
from typing import TYPE_CHECKING

from vigilance.audit.figures import redraw_figures
from vigilance.audit.table import claims_table
from vigilance.io.tsv import write_tsv
from vigilance.job import logged

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    write_tsv(claims_table(), snakemake.output.claims)
    redraw_figures(Path(snakemake.output.figures[0]).parent)
