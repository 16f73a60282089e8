"""The timelines of one person's recordings."""

from pathlib import Path
from typing import TYPE_CHECKING

from vigilance.job import logged
from vigilance.timeline.person import write_timelines

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    params, wildcards = snakemake.params, snakemake.wildcards
    context = {
        "dataset": wildcards.dataset,
        "subject": wildcards.subject,
        "command": params.command,
    }
    target = Path(snakemake.output[0])
    write_timelines(target, params.recordings, params.courses, params.settings | context)
