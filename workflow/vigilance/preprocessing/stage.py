"""The epochs stage of one recording: ICA's removal, the study's channels, epochs and QC."""

import mne
import xarray as xr

from vigilance.preprocessing import ica
from vigilance.preprocessing.channels import eeg_names
from vigilance.preprocessing.epochs import make_epochs
from vigilance.preprocessing.names import find_channels
from vigilance.project import Settings
from vigilance.recording import Recording


def epoch_recording(
    raw: mne.io.BaseRaw,
    recording: Recording,
    sidecar: Settings,
    fit: xr.Dataset | None,
    settings: Settings,
) -> tuple[xr.Dataset, Settings]:
    """The epochs and the QC record. `sidecar` is what preprocessing noted; `raw` is changed."""
    channels = find_channels(settings["channels"], eeg_names(raw), recording.name)
    cleaning = None if fit is None else ica.clean(raw, fit, settings["ica"], settings["overrides"])
    epochs, counts = make_epochs(
        raw, channels, settings["states"], settings["epochs"], recording.name
    )
    origin = {"recording": recording.name, "filter_reach": sidecar["FilterReach"]}
    record = {
        "recording": recording.name,
        "sfreq": sidecar["SamplingFrequency"],
        "duration": sidecar["RecordingDuration"],
        "preprocess": sidecar["Settings"],
        "bad_channels": sidecar["BadChannels"],
        "notes": sidecar["Notes"],
        "channels": channels,
        "ica": cleaning,
        "epoch_length": settings["epochs"]["length"],
        "counts": counts,
    }
    return epochs.assign_attrs(origin | recording.labels), record
