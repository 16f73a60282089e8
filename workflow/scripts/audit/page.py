"""The audit's page."""

from pathlib import Path
from typing import TYPE_CHECKING

from vigilance.audit.page import write_audit_page
from vigilance.job import logged

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    write_audit_page(snakemake.input.claims, Path(snakemake.output.page), snakemake.params.command)
