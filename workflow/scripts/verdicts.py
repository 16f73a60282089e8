"""Test one study's held-out scores against their nulls, and score time alone beside them."""

from importlib import import_module
from typing import TYPE_CHECKING

from vigilance.evaluation.design import Timing
from vigilance.evaluation.verdicts import judge, time_alone
from vigilance.io.tsv import read_tsv, with_origin, write_tsv
from vigilance.job import logged

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    given, params, settings = snakemake.input, snakemake.params, snakemake.params.settings
    module = import_module(f"vigilance.studies.{snakemake.wildcards.study}.method")
    method, timing = module.load(given.features, settings), Timing(**params.timing)
    scores, skipped = read_tsv(given.scores), read_tsv(given.not_possible)
    permutations = settings["evaluation"]["permutations"]
    verdicts = judge(method, scores, skipped, timing, permutations, settings["seed"])
    controls = time_alone(method, scores, timing)
    write_tsv(with_origin(verdicts, params.simulated), snakemake.output.verdicts)
    write_tsv(with_origin(controls, params.simulated), snakemake.output.controls)
