"""Fit ICA to one recording, or to those of a session."""

from pathlib import Path
from typing import TYPE_CHECKING

import mne

from vigilance.io import store
from vigilance.io.text import read_json
from vigilance.job import logged
from vigilance.left_out import leaving_out, reason_in
from vigilance.preprocessing.ica_file import joined
from vigilance.preprocessing.ica_fit import fit_together
from vigilance.seeds import rng_for

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]), leaving_out(snakemake, needs_all=False):
    given, params = snakemake.input, snakemake.params
    settings = {"max_components": params.max_components, "seed": params.seed}
    groups: dict[tuple[str, ...], dict[str, mne.io.BaseRaw]] = {}
    for name, file, sidecar in sorted(zip(params.names, given.raws, given.sidecars, strict=True)):
        if not reason_in(file):
            together = tuple(read_json(sidecar)["CleanedTogether"] or [name])
            groups.setdefault(together, {})[name] = mne.io.read_raw_fif(file)
    fits = {}
    for key in list(groups):
        raws = groups.pop(key)  # so that a signal, once loaded, does not outlive its fit
        rng = rng_for(params.seed, "ica", *raws)
        fits[tuple(raws)] = fit_together(list(raws.values()), params.max_components, rng)
    name = Path(snakemake.wildcards.recording).name
    store.save(joined(fits).assign_attrs(recording=name), snakemake.output[0], settings)
