"""Render one simulated sitting's video, audio and behaviour, and store what was planted."""

from pathlib import Path
from typing import TYPE_CHECKING

from vigilance.datasets.simulation.alertness_files import write_sitting
from vigilance.datasets.simulation.fatigue import Sitting
from vigilance.io.atomic import write_json
from vigilance.job import logged
from vigilance.recording import Recording

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    params, settings = snakemake.params, snakemake.params.settings
    sitting = Sitting(
        Recording(params.recording), settings["seed"], settings["stages"], settings["effect_size"]
    )
    truth = write_sitting(sitting, Path(params.root), settings["clip_seconds"])
    write_json(settings | truth, snakemake.output.truth)
