"""The page of one study on one data set."""

from pathlib import Path
from typing import TYPE_CHECKING

from vigilance.io.text import read_json
from vigilance.job import logged
from vigilance.report.study_page import write_study_page

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    given = snakemake.input
    context = {key: snakemake.params[key] for key in ("study", "dataset", "settings")}
    context["results"] = read_json(given.exhibits)
    write_study_page(Path(snakemake.output.page), given.tables, given.qc, context)
