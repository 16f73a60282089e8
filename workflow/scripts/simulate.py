"""Simulate one raw BIDS recording, and store what was planted in it."""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from vigilance.io.atomic import write_json
from vigilance.io.bids_write import write_recording
from vigilance.job import logged
from vigilance.recording import Recording

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    params = snakemake.params
    recording = Recording(Path(snakemake.wildcards.recording).name)
    raw, truth = import_module(params.simulator).simulate(recording, **params.settings)
    write_recording(raw, recording, Path(params.root))
    write_json(params.settings | truth, snakemake.output.truth)
