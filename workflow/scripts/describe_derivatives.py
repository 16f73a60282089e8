"""The top-level files of every folder of derivatives."""

from pathlib import Path
from typing import TYPE_CHECKING

from vigilance.job import logged
from vigilance.provenance.derivatives import describe_derivative

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    for folder, about in snakemake.params.folders.items():
        describe_derivative(Path(folder), **about)
