"""One person's quality-control page."""

from pathlib import Path
from typing import TYPE_CHECKING

from vigilance.job import logged
from vigilance.report.qc_page import write_qc_page

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    given, params, wildcards = snakemake.input, snakemake.params, snakemake.wildcards
    dataset = {"name": wildcards.dataset, "simulated": params.simulated}
    context = {"dataset": dataset, "subject": wildcards.subject, "command": params.command}
    write_qc_page(Path(snakemake.output[0]), given.records, given.spectra, params.studies, context)
