"""Track the eye in one recording's video."""

from typing import TYPE_CHECKING

from vigilance.io import store
from vigilance.job import logged
from vigilance.left_out import leaving_out
from vigilance.studies.multimodal_alertness.video import save_strip, track

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]), leaving_out(snakemake):
    settings = snakemake.params.settings
    video = track(snakemake.input.video, snakemake.input.sidecar, settings["video"])
    store.save(video, snakemake.output.track, settings)
    save_strip(video, snakemake.output.strip)
