"""Every method on every data set: the figure, its data, and paired tests between methods."""

from pathlib import Path
from typing import TYPE_CHECKING

from vigilance.io.text import read_json
from vigilance.io.tsv import write_tsv
from vigilance.job import logged
from vigilance.report.comparison import contenders, score_rows, verdict_table
from vigilance.report.comparison_figure import comparison_figure
from vigilance.report.paired_tests import paired_tests
from vigilance.report.style import save_figure

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    params, stem = snakemake.params, Path(snakemake.output.figure[0]).with_suffix("")
    analyses = [
        names | read_json(file) | {"simulated": params.simulated[names["dataset"]]}
        for names, file in zip(params.analyses, snakemake.input, strict=True)
    ]
    write_tsv(verdict_table(analyses), snakemake.output.verdicts)
    analyses = contenders(analyses)
    write_tsv(score_rows(analyses), stem.with_suffix(".tsv"))
    save_figure(comparison_figure(analyses), stem, simulated=False)  # it labels each data set
    write_tsv(paired_tests(analyses, params.states), snakemake.output.tests)
