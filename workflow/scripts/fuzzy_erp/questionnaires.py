"""Read and score whichever questionnaires the data set has."""

from typing import TYPE_CHECKING

from vigilance.io.tsv import with_origin, write_tsv
from vigilance.job import WARNING_PREFIX, logged
from vigilance.studies.fuzzy_erp.ratings import collect

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    params = snakemake.params
    tables, warnings = collect(snakemake.input.tables, params.everyone, params.analysed)
    for name, table in tables.items():
        write_tsv(with_origin(table, params.simulated), snakemake.output[name])
    write_tsv(warnings, snakemake.output.rating_warnings)
    for warning in warnings["warning"]:
        print(f"{WARNING_PREFIX}{snakemake.wildcards.dataset}: {warning}")
