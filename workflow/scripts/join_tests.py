"""Join one study's tests into statistics.tsv."""

from typing import TYPE_CHECKING

import pandas as pd

from vigilance.io.tsv import read_tsv, write_tsv
from vigilance.job import logged

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    tables = [read_tsv(file) for file in snakemake.input]
    write_tsv(pd.concat([table for table in tables if len(table)] or tables), snakemake.output[0])
