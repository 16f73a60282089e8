"""Score M_a and its rivals on each left-out person, and give the verdict."""

from typing import TYPE_CHECKING

from vigilance.evaluation.design import Timing
from vigilance.io.tsv import read_tsv, with_origin, write_tsv
from vigilance.job import logged
from vigilance.studies.multimodal_alertness.prediction import score
from vigilance.studies.multimodal_alertness.verdicts import controls, is_counterbalanced, judge
from vigilance.tracking.verdict import with_tracking

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    given, params = snakemake.input, snakemake.params
    measures, timing = read_tsv(given.measures), Timing(**params.timing)
    scores, not_possible = score(measures, **params.settings)
    balanced = is_counterbalanced(read_tsv(given.course), timing, **params.settings)
    tables = {
        "scores": with_tracking(scores, read_tsv(given.tracking)),
        "verdicts": judge(measures, scores, not_possible, balanced),
        "controls": controls(scores),
    }
    for name, table in tables.items():
        write_tsv(with_origin(table, params.simulated), snakemake.output[name])
    write_tsv(not_possible, snakemake.output.not_possible)
