"""List every trial of a data set."""

from typing import TYPE_CHECKING

from vigilance.errors import InputError
from vigilance.io.tsv import with_origin, write_tsv
from vigilance.job import logged
from vigilance.labels.tables import Tables
from vigilance.left_out import warn
from vigilance.preprocessing.trial_table import trial_table

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    recordings = snakemake.params.recordings
    table, faults = trial_table((Tables.of(name, own), own) for name, own in recordings.items())
    for name, reason in faults.items():
        if snakemake.config.get("strict"):
            raise InputError(reason)
        warn(snakemake.wildcards.dataset, f"the trials of {name}", reason)
    write_tsv(with_origin(table, snakemake.params.simulated), snakemake.output[0])
