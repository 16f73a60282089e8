"""The score that adapts on the whole test recording. It stays out of scores.tsv."""

from typing import TYPE_CHECKING

from vigilance.io.tsv import with_origin, write_tsv
from vigilance.job import logged
from vigilance.studies.calibrated.features import Cohort
from vigilance.studies.calibrated.model import whole_recording_scores

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    scores = whole_recording_scores(Cohort.load(snakemake.input), snakemake.params.settings)
    write_tsv(with_origin(scores, snakemake.params.simulated), snakemake.output[0])
