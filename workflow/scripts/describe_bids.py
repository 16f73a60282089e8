"""The top-level files of a BIDS tree that the workflow makes."""

from pathlib import Path
from typing import TYPE_CHECKING

from vigilance.io.bids_write import write_description
from vigilance.job import logged

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    write_description(Path(snakemake.output[0]).parent, snakemake.params.about)
