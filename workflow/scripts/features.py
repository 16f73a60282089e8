"""One study's features of one recording."""

from importlib import import_module
from typing import TYPE_CHECKING

from vigilance.io import store
from vigilance.job import logged
from vigilance.left_out import leaving_out

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]), leaving_out(snakemake):
    settings = snakemake.params.settings
    extract = import_module(f"vigilance.studies.{snakemake.wildcards.study}.features").extract
    store.save(extract(store.load(snakemake.input[0]), **settings), snakemake.output[0], settings)
