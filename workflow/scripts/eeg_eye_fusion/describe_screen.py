"""Describe the simulated screen, in the sidecar where BIDS looks for it."""

from typing import TYPE_CHECKING

from vigilance.datasets.simulation.eyes import SCREEN
from vigilance.io.atomic import write_json
from vigilance.io.eye_bids import screen_sidecar
from vigilance.job import logged

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    write_json(screen_sidecar(SCREEN), snakemake.output[0])
