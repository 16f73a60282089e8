"""Compare the two states at every channel, in every band."""

from typing import TYPE_CHECKING

from vigilance.io.tsv import read_tsv, with_origin, write_tsv
from vigilance.job import logged
from vigilance.studies.eeg_eye_fusion.tests import channel_tests

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    tests = channel_tests(read_tsv(snakemake.input[0]))
    write_tsv(with_origin(tests, snakemake.params.simulated), snakemake.output[0])
