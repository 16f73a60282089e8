"""Let autoreject learn one peak-to-peak limit for a recording, or for those of a session."""

from typing import TYPE_CHECKING

from vigilance.io import store
from vigilance.io.atomic import write_json
from vigilance.io.text import read_json
from vigilance.job import logged
from vigilance.left_out import leaving_out, reason_in
from vigilance.preprocessing.rejection_session import session_limits

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]), leaving_out(snakemake, needs_all=False):
    given, settings = snakemake.input, snakemake.params.settings
    members = zip(settings, given.raws, given.sidecars, strict=True)
    usable = {name: (file, read_json(own)) for name, file, own in members if not reason_in(file)}
    if given.ica and reason_in(given.ica):  # then every recording is left out
        usable = {}
    fits = store.load(given.ica) if given.ica and usable else None
    write_json(session_limits(usable, fits, settings, snakemake.params.seed), snakemake.output[0])
