"""Decide the bad channels of one session, reading one recording at a time."""

from pathlib import Path
from typing import TYPE_CHECKING

from vigilance.errors import InputError, SettingsError
from vigilance.io.atomic import write_json
from vigilance.io.bids_read import read_recording
from vigilance.job import logged
from vigilance.preprocessing.channels import apply_corrections
from vigilance.preprocessing.session import Findings, agree, findings_of
from vigilance.recording import Recording

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake


def examined(name: str, files: list[str]) -> Findings:
    raw, _ = read_recording(Recording(name, tuple(map(Path, files))))
    apply_corrections(raw, **snakemake.params.corrections)
    return findings_of(raw, name, snakemake.params.settings)


with logged(snakemake.log[0]):
    session = []
    for name, files in snakemake.params.files.items():
        try:
            session.append(examined(name, files))
        except SettingsError:
            raise
        except InputError as error:  # its own preprocess job meets this too, and tells the user
            print(f"Without {name}: {error}")
    write_json(agree(session), snakemake.output[0])
