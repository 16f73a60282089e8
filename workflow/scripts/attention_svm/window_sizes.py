"""Repeat the analysis for each window length."""

from typing import TYPE_CHECKING

from vigilance.io.tsv import write_tsv
from vigilance.job import logged
from vigilance.left_out import usable
from vigilance.studies.attention_svm.window_sizes import compare

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    write_tsv(compare(usable(snakemake.input), snakemake.params.settings), snakemake.output[0])
