"""Simulate the eye tracker's files of one recording."""

from pathlib import Path
from typing import TYPE_CHECKING

from vigilance.datasets.simulation.fusion import simulate_tracker
from vigilance.io.eye_bids import write_eye_track
from vigilance.job import logged
from vigilance.recording import Recording

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    recording = Recording(Path(snakemake.wildcards.recording).name)
    track = simulate_tracker(recording, **snakemake.params.settings)
    write_eye_track(track, recording, Path(snakemake.params.root), describe_screen=False)
