"""Fetch one published file."""

from typing import TYPE_CHECKING

from vigilance.datasets.download import fetch
from vigilance.job import logged

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    name = f"{snakemake.wildcards.source}/{snakemake.wildcards.file}"
    fetch(name, snakemake.params.url, snakemake.params.sha256, snakemake.output[0])
