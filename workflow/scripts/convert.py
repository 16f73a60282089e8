"""One published file to BIDS."""

from pathlib import Path
from typing import TYPE_CHECKING

from vigilance.datasets.convert import convert
from vigilance.datasets.registry import source_files
from vigilance.job import logged

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    params = snakemake.params
    file = source_files(params.source)[params.file]
    convert(Path(snakemake.input[0]), file, Path(params.root), **params.about)
