"""One person's quality-control page."""

from pathlib import Path
from typing import TYPE_CHECKING

from vigilance.job import logged
from vigilance.preprocessing.assessment import assess_each
from vigilance.report.qc_page import write_qc_page

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    given, params, folder = snakemake.input, snakemake.params, Path(snakemake.output[0])
    subject = snakemake.wildcards.subject
    context = {"dataset": params.dataset, "subject": subject, "command": params.command}
    assessed = assess_each(params.recordings, params.settings, params.strict)
    write_qc_page(folder, given.records, given.spectra, params.studies, context, assessed)
