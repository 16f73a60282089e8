"""The steps from a session's files to its cleaning, for the workflow's jobs and for Python."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import mne
import xarray as xr

from vigilance.errors import InputError, SettingsError
from vigilance.io.atomic import StrPath
from vigilance.io.bids_read import read_recording
from vigilance.preprocessing.channels import apply_corrections
from vigilance.preprocessing.preprocess import preprocess
from vigilance.preprocessing.session import Findings, agree, findings_of
from vigilance.project import Settings
from vigilance.recording import Recording


def agree_on_bad_channels(
    files: Mapping[str, Sequence[StrPath]], settings: Settings, corrections: Settings
) -> tuple[dict[str, Settings], dict[str, str]]:
    """`session.agree`, reading one recording at a time; and why some could not take part."""

    def examined(name: str) -> Findings:
        raw, _ = read_recording(Recording(name, tuple(map(Path, files[name]))))
        apply_corrections(raw, **corrections)
        return findings_of(raw, name, settings)

    session, faults = [], {}
    for name in files:
        try:
            session.append(examined(name))
        except SettingsError:
            raise
        except InputError as error:  # its own preprocessing meets this too, and tells the user
            faults[name] = str(error)
    return agree(session), faults


def read_and_preprocess(
    recording: Recording, settings: Settings, corrections: Settings, agreed: Settings | None
) -> tuple[mne.io.BaseRaw, Settings, xr.Dataset]:
    """The signal, its sidecar and its spectra."""
    raw, notes = read_recording(recording)
    notes += apply_corrections(raw, **corrections)
    sidecar, spectra = preprocess(raw, settings, recording.file, agreed)
    sidecar["Notes"] += notes
    return raw, sidecar, spectra
