"""Clean one recording with its ICA, if it has one, and cut it into epochs."""

from pathlib import Path
from typing import TYPE_CHECKING

import mne

from vigilance.io import store
from vigilance.io.atomic import write_json
from vigilance.io.text import read_json
from vigilance.job import logged
from vigilance.left_out import leaving_out
from vigilance.preprocessing.ica_file import fit_for
from vigilance.preprocessing.quality import spectrum
from vigilance.preprocessing.stage import epoch_recording
from vigilance.recording import Recording

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]), leaving_out(snakemake):
    given, settings = snakemake.input, snakemake.params.settings
    recording = Recording(Path(snakemake.wildcards.recording).name)
    raw = mne.io.read_raw_fif(given.raw, preload=True)
    fit = fit_for(store.load(given.ica), recording.name) if given.ica else None
    limit = read_json(given.limits).get(recording.name) if given.limits else None
    epochs, record = epoch_recording(raw, recording, read_json(given.sidecar), fit, settings, limit)
    del settings["labels"]["files"], settings["labels"]["root"]  # no result depends on a path
    spectra = store.load(given.spectra)
    if fit is not None and not fit.attrs["skipped"]:
        spectra.update(spectrum(raw, "cleaned"))
    store.save(epochs, snakemake.output.epochs, settings)
    store.save(spectra, snakemake.output.spectra, settings)
    write_json(record, snakemake.output.qc)
