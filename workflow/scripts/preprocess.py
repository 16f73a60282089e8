"""Preprocess one recording."""

from pathlib import Path
from typing import TYPE_CHECKING

from vigilance.io import store
from vigilance.io.atomic import atomic, write_json
from vigilance.io.text import read_json
from vigilance.job import logged
from vigilance.left_out import leaving_out
from vigilance.preprocessing.steps import read_and_preprocess
from vigilance.recording import Recording

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]), leaving_out(snakemake):
    settings = snakemake.params.settings
    recording = Recording(
        Path(snakemake.wildcards.recording).name, tuple(map(Path, snakemake.input.files))
    )
    session = read_json(snakemake.input.session) if snakemake.input.session else {}
    corrections, agreed = snakemake.params.corrections, session.get(recording.name)
    raw, sidecar, spectra = read_and_preprocess(recording, settings, corrections, agreed)
    with atomic(snakemake.output.raw) as path:
        raw.save(path)
    write_json(sidecar, snakemake.output.sidecar)
    store.save(spectra, snakemake.output.spectra, settings)
