"""A data set's quality at a glance, from what each person's job found."""

from typing import TYPE_CHECKING

from vigilance.job import logged
from vigilance.report.quality.cohort import write_cohort_page

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    params = snakemake.params
    context = {key: params[key] for key in ("dataset", "limits", "states", "misfiled", "command")}
    write_cohort_page(snakemake.input.people, params.exclusion, context, snakemake.output)
