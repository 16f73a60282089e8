"""The page of one study on one data set."""

from pathlib import Path
from typing import TYPE_CHECKING

from vigilance.io.atomic import write_json
from vigilance.io.text import read_json
from vigilance.job import logged
from vigilance.left_out import usable
from vigilance.provenance.methods import describe_methods
from vigilance.report.study_page import write_study_page

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    given = snakemake.input
    context = dict(snakemake.params.items())
    context["results"] = read_json(given.exhibits)
    context["methods"] = describe_methods(context, list(map(read_json, usable(given.qc))))
    write_json(context["methods"], snakemake.output.methods)
    write_study_page(Path(snakemake.output.page), given.tables, given.qc, context)
