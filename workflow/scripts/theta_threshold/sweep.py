"""Score the rule for other factors and window lengths."""

from typing import TYPE_CHECKING

from vigilance.io.tsv import write_tsv
from vigilance.job import logged
from vigilance.left_out import usable
from vigilance.studies.theta_threshold.sweep import sweep

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    write_tsv(sweep(usable(snakemake.input), snakemake.params.settings), snakemake.output[0])
