"""Fit and score every model within one person."""

from typing import TYPE_CHECKING

from vigilance.io.tsv import with_origin, write_tsv
from vigilance.job import logged
from vigilance.studies.eeg_eye_fusion.gather import one_person

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    params = snakemake.params
    scores, control = one_person(snakemake.input, params.settings, params.with_eye)
    write_tsv(with_origin(scores, params.simulated), snakemake.output.scores)
    write_tsv(with_origin(control, params.simulated), snakemake.output.control)
