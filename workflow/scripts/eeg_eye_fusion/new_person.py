"""Fit every model to some people, and score it on another."""

from typing import TYPE_CHECKING

from vigilance.io.tsv import with_origin, write_tsv
from vigilance.job import logged
from vigilance.studies.eeg_eye_fusion.feature_sets import Cohort
from vigilance.studies.eeg_eye_fusion.gather import load_features
from vigilance.studies.eeg_eye_fusion.schemes import across_people

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    params = snakemake.params
    cohort = Cohort(load_features(snakemake.input), params.settings["model"])
    scores = across_people(cohort, params.settings, params.with_eye)
    write_tsv(with_origin(scores, params.simulated), snakemake.output[0])
