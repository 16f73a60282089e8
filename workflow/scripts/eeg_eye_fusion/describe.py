"""Describe the features: means, correlations, the clocks, and what was left out."""

from typing import TYPE_CHECKING

from vigilance.io.tsv import with_origin, write_tsv
from vigilance.job import logged
from vigilance.studies.eeg_eye_fusion.describe import describe
from vigilance.studies.eeg_eye_fusion.feature_sets import Cohort
from vigilance.studies.eeg_eye_fusion.gather import load_features, omissions

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    settings, features = snakemake.params.settings, load_features(snakemake.input)
    cohort = Cohort(features, settings["model"])
    for name, table in describe(cohort, features, settings["seed"]).items():
        write_tsv(with_origin(table, snakemake.params.simulated), snakemake.output[name])
    write_tsv(omissions(cohort, features, snakemake.input), snakemake.output.left_out)
