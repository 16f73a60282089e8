"""Score the user's estimators, or the baselines, under every held-out scheme."""

from typing import TYPE_CHECKING

from vigilance.job import logged
from vigilance.studies.pipelines.features import Sample
from vigilance.studies.pipelines.method import method_of
from vigilance.studies.pipelines.model import run
from vigilance.studies.pipelines.sources import estimators_of

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    settings = snakemake.params.settings
    sample = Sample.load(snakemake.input.features, snakemake.params.recordings, settings["states"])
    method = method_of(sample, estimators_of(settings["models"], sample), settings)
    run(method, sample, settings).save(snakemake.output, settings)
