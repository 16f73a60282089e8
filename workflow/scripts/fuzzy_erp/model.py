"""Infer each segment's vigilance, and compare it with accuracy in the task."""

import shutil
from typing import TYPE_CHECKING

from vigilance.io.atomic import atomic
from vigilance.io.tsv import read_tsv, with_origin, write_tsv
from vigilance.job import logged
from vigilance.models.fuzzy_system import load_system
from vigilance.studies.fuzzy_erp.model import estimate, time_course
from vigilance.studies.fuzzy_erp.validation import validation_table

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    given, output, settings = snakemake.input, snakemake.output, snakemake.params.settings
    segments = read_tsv(given.segments)
    vigilance, fired = estimate(segments, load_system(given.system), settings["erp"])
    validation = validation_table(vigilance, read_tsv(given.phases), settings["model"])
    tables = {"vigilance": vigilance, "fired": fired, "validation": validation}
    tables["time_course"] = time_course(segments, vigilance)
    for name, table in tables.items():
        write_tsv(with_origin(table, snakemake.params.simulated), output[name])
    with atomic(output.system) as path:
        shutil.copyfile(given.system, path)
