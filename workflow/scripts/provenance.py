"""The page that says how the results were made, and its files."""

from typing import TYPE_CHECKING

from vigilance.io.text import read_json
from vigilance.job import logged
from vigilance.report.provenance_page import write_provenance

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    params = snakemake.params
    methods = map(read_json, snakemake.input.methods)
    analyses = [names | own for names, own in zip(params.analyses, methods, strict=True)]
    write_provenance(analyses, params.datasets, params.config, params.lineage, snakemake.output)
