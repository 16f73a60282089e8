"""Fit ICA to one recording, or to those of a session."""

from pathlib import Path
from typing import TYPE_CHECKING

from vigilance.io import store
from vigilance.io.text import read_json
from vigilance.job import WARNING_PREFIX, logged
from vigilance.left_out import leaving_out, reason_in
from vigilance.preprocessing.ica_session import fit_session, without_iclabel

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]), leaving_out(snakemake, needs_all=False):
    given, params = snakemake.input, snakemake.params
    settings = {"max_components": params.max_components, "seed": params.seed}
    members = zip(params.names, given.raws, given.sidecars, strict=True)
    usable = {name: (file, read_json(own)) for name, file, own in members if not reason_in(file)}
    fits = fit_session(usable, params.max_components, params.seed, params.iclabel)
    if params.iclabel:
        settings["iclabel"] = True
        for reason in without_iclabel(fits, usable):
            print(f"{WARNING_PREFIX}{snakemake.wildcards.dataset}: {reason}")
    name = Path(snakemake.wildcards.recording).name
    store.save(fits.assign_attrs(recording=name), snakemake.output[0], settings)
