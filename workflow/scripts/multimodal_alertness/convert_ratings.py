"""One person's sleepiness ratings from fat-wake, into BIDS."""

from pathlib import Path
from typing import TYPE_CHECKING

from vigilance.datasets.public.fat_wake import write_ratings
from vigilance.job import logged

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    write_ratings(Path(snakemake.input[0]), snakemake.wildcards.subject, Path(snakemake.output[0]))
