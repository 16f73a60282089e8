"""Score the agreement of the levels of vigilance and accuracy."""

from typing import TYPE_CHECKING

from vigilance.io.tsv import read_tsv, with_origin, write_tsv
from vigilance.job import logged
from vigilance.studies.fuzzy_erp.validation import score_tables
from vigilance.tracking.verdict import with_tracking

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    scores, not_possible = score_tables(read_tsv(snakemake.input.validation))
    scores = with_tracking(scores, read_tsv(snakemake.input.tracking))
    write_tsv(with_origin(scores, snakemake.params.simulated), snakemake.output.scores)
    write_tsv(not_possible, snakemake.output.not_possible)
