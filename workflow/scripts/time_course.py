"""One classifier's held-out evidence for the most vigilant state, window by window."""

from importlib import import_module
from typing import TYPE_CHECKING

from vigilance.io.tsv import with_origin, write_tsv
from vigilance.job import logged
from vigilance.tracking.course import held_out_course

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    params = snakemake.params
    module = import_module(f"vigilance.studies.{snakemake.wildcards.study}.method")
    between_classes = {"unlabelled": True} if params.by_response else {}
    method = module.load(snakemake.input, params.settings, **between_classes)
    course = held_out_course(
        method, params.vigilant_state, params.within_person, params.by_response
    )
    write_tsv(with_origin(course, params.simulated), snakemake.output[0])
