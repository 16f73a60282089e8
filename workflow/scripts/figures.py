"""One study's figures and tables."""

from pathlib import Path
from typing import TYPE_CHECKING

from vigilance.io.atomic import write_json
from vigilance.job import logged
from vigilance.left_out import usable
from vigilance.project import read_yaml
from vigilance.report.exhibit import Results
from vigilance.report.figures import make_exhibits

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    given, params = snakemake.input, snakemake.params
    published = read_yaml(Path(given.published[0])) if given.published else {}
    results = Results(
        given.results, usable(given.features), params.settings, params.study, published
    )
    folder = Path(snakemake.output.files[0]).parent
    exhibits = make_exhibits(params.study["name"], results, folder, params.simulated)
    write_json(exhibits, snakemake.output.exhibits)
