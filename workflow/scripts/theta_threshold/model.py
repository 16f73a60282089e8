"""Judge every window against its baseline, under every protocol."""

from typing import TYPE_CHECKING

from vigilance.features.windows import pool_files
from vigilance.io.tsv import write_tsv
from vigilance.job import logged
from vigilance.studies.theta_threshold.model import blink_check, run, session_accuracy

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    output, settings = snakemake.output, snakemake.params.settings
    pooled = pool_files(snakemake.input)
    outcome, windows = run(pooled, snakemake.params.recordings, settings)
    outcome.save(output, settings)
    write_tsv(windows, output.windows)
    write_tsv(session_accuracy(windows), output.accuracy)
    write_tsv(blink_check(windows), output.blink_check)
