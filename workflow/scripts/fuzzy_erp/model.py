"""Infer each segment's vigilance, and compare it with accuracy in the task."""

import shutil
from typing import TYPE_CHECKING

from vigilance.io.atomic import atomic
from vigilance.io.tsv import read_tsv, with_origin, write_tsv
from vigilance.job import logged
from vigilance.models.fuzzy_system import load_system
from vigilance.studies.fuzzy_erp.model import estimate
from vigilance.studies.fuzzy_erp.validation import score_tables, validation_table

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    given, output, settings = snakemake.input, snakemake.output, snakemake.params.settings
    vigilance, fired = estimate(
        read_tsv(given.segments), load_system(given.system), settings["erp"]
    )
    validation = validation_table(vigilance, read_tsv(given.phases), settings["model"])
    scores, not_possible = score_tables(validation)
    tables = {"vigilance": vigilance, "fired": fired, "validation": validation, "scores": scores}
    for name, table in tables.items():
        write_tsv(with_origin(table, snakemake.params.simulated), output[name])
    write_tsv(not_possible, output.not_possible)
    with atomic(output.system) as path:
        shutil.copyfile(given.system, path)
