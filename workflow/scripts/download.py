"""Fetch one published file."""

from typing import TYPE_CHECKING

from vigilance.datasets.download import fetch
from vigilance.datasets.registry import describe
from vigilance.job import logged

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    source, params = snakemake.wildcards.source, snakemake.params
    name, snapshot = f"{source}/{snakemake.wildcards.file}", describe(source).get("snapshot")
    fetch(name, params.url, params.sha256, snakemake.output[0], snapshot)
