"""Score M_a and its rivals on each left-out person."""

from typing import TYPE_CHECKING

from vigilance.io.tsv import read_tsv, with_origin, write_tsv
from vigilance.job import logged
from vigilance.studies.multimodal_alertness.prediction import score

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    scores, not_possible = score(read_tsv(snakemake.input[0]), **snakemake.params.settings)
    write_tsv(with_origin(scores, snakemake.params.simulated), snakemake.output.scores)
    write_tsv(not_possible, snakemake.output.not_possible)
