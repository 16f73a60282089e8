"""Join people's scores, and add the group's."""

from typing import TYPE_CHECKING

import pandas as pd

from vigilance.io.tsv import read_tsv, with_origin, write_tsv
from vigilance.job import logged
from vigilance.studies.eeg_eye_fusion.scores import not_possible, score_table
from vigilance.tracking.verdict import with_tracking

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    people = pd.concat(map(read_tsv, [*snakemake.input.within, snakemake.input.across]))
    scores = with_tracking(score_table(people), read_tsv(snakemake.input.tracking))
    write_tsv(with_origin(scores, snakemake.params.simulated), snakemake.output.scores)
    write_tsv(not_possible(people), snakemake.output.not_possible)
    write_tsv(pd.concat(map(read_tsv, snakemake.input.controls)), snakemake.output.control)
