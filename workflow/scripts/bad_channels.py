"""Decide the bad channels of one session, reading one recording at a time."""

from typing import TYPE_CHECKING

from vigilance.io.atomic import write_json
from vigilance.job import logged
from vigilance.preprocessing.steps import agree_on_bad_channels

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    params = snakemake.params
    agreed, faults = agree_on_bad_channels(params.files, params.settings, params.corrections)
    for name, fault in faults.items():
        print(f"Without {name}: {fault}")
    write_json(agreed, snakemake.output[0])
