"""Preprocess one recording."""

from pathlib import Path
from typing import TYPE_CHECKING

from vigilance.io import store
from vigilance.io.atomic import atomic, write_json
from vigilance.io.bids_read import read_recording
from vigilance.io.text import read_json
from vigilance.job import logged
from vigilance.left_out import leaving_out
from vigilance.preprocessing.channels import apply_corrections
from vigilance.preprocessing.preprocess import preprocess
from vigilance.recording import Recording

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]), leaving_out(snakemake):
    settings = snakemake.params.settings
    recording = Recording(
        Path(snakemake.wildcards.recording).name, tuple(map(Path, snakemake.input.files))
    )
    raw, notes = read_recording(recording)
    notes += apply_corrections(raw, **snakemake.params.corrections)
    session = read_json(snakemake.input.session) if snakemake.input.session else {}
    sidecar, spectra = preprocess(raw, settings, recording.file, session.get(recording.name))
    sidecar["Notes"] += notes
    with atomic(snakemake.output.raw) as path:
        raw.save(path)
    write_json(sidecar, snakemake.output.sidecar)
    store.save(spectra, snakemake.output.spectra, settings)
