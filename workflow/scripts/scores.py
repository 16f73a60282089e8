"""Score one study's predictions."""

from typing import TYPE_CHECKING

from vigilance.evaluation.scores import score_table
from vigilance.io import store
from vigilance.io.tsv import read_tsv, with_origin, write_tsv
from vigilance.job import logged
from vigilance.tracking.verdict import with_tracking

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    scores = score_table(store.load(snakemake.input.predictions))
    for file in snakemake.input.tracking:
        scores = with_tracking(scores, read_tsv(file))
    write_tsv(with_origin(scores, snakemake.params.simulated), snakemake.output[0])
