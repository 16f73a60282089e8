"""Measure each segment of each phase, and fit the trend lines."""

from typing import TYPE_CHECKING

import pandas as pd

from vigilance.io import store
from vigilance.io.tsv import with_origin, write_tsv
from vigilance.job import logged
from vigilance.left_out import reasons, usable
from vigilance.studies.fuzzy_erp.segments import measure
from vigilance.studies.fuzzy_erp.stored import phases
from vigilance.studies.fuzzy_erp.trends import trend_table

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    params, output = snakemake.params, snakemake.output
    recordings = map(store.load, usable(snakemake.input))
    found = measure(phases(recordings, params.settings["states"]), params.settings)
    write_tsv(with_origin(found.segments, params.simulated), output.segments)
    write_tsv(with_origin(found.phases, params.simulated), output.phases)
    write_tsv(with_origin(found.waveforms, params.simulated), output.waveforms)
    write_tsv(with_origin(trend_table(found.segments), params.simulated), output.trends)
    write_tsv(with_origin(found.behaviour, params.simulated), output.behaviour)
    left_out = reasons(snakemake.input) | found.left_out
    write_tsv(pd.DataFrame(left_out.items(), columns=["what", "reason"]), output.left_out)
