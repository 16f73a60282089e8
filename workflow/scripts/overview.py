"""The report's first page."""

from typing import TYPE_CHECKING

import pandas as pd

from vigilance.io.text import read_json
from vigilance.io.tsv import read_tsv
from vigilance.job import logged
from vigilance.report.omissions import gather
from vigilance.report.overview import write_overview

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    params, output = snakemake.params, snakemake.output
    exhibits = map(read_json, snakemake.input.exhibits)
    analyses = [names | own for names, own in zip(params.analyses, exhibits, strict=True)]
    omissions = gather(params.analyses, snakemake.input.left_out, params.misfiled, params.strict)
    tests = read_tsv(snakemake.input.tests) if analyses else pd.DataFrame()
    context = {"datasets": params.datasets, "command": params.command}
    timelines = list(map(read_json, snakemake.input.timelines))
    write_overview(analyses, tests, omissions, context, output, timelines)
