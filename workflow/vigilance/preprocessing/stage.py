"""The epochs stage of one recording: ICA's removal, the study's channels, epochs and QC."""

import mne
import xarray as xr

from vigilance.preprocessing import filters, ica
from vigilance.preprocessing.channels import eeg_names
from vigilance.preprocessing.epochs import make_epochs
from vigilance.preprocessing.names import find_channels
from vigilance.preprocessing.preprocess import rereference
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
    reach, notes = _after_ica(raw, settings["epochs"], recording.name)
    epochs, counts = make_epochs(
        raw, channels, settings["states"], settings["epochs"], recording.name
    )
    origin = {"recording": recording.name, "filter_reach": sidecar["FilterReach"] + reach}
    record = {
        "recording": recording.name,
        "sfreq": sidecar["SamplingFrequency"],
        "duration": sidecar["RecordingDuration"],
        "preprocess": sidecar["Settings"],
        "bad_channels": sidecar["BadChannels"],
        "notes": sidecar["Notes"] + notes,
        "channels": channels,
        "ica": cleaning,
        "epoch_length": settings["epochs"]["length"],
        "counts": counts,
    }
    return epochs.assign_attrs(origin | recording.labels), record


def _after_ica(raw: mne.io.BaseRaw, settings: Settings, where: object) -> tuple[float, list[str]]:
    """The steps that some papers put after ICA. Returns the filter's reach, and notes."""
    reach, notes = 0.0, []
    if edge := settings.get("lowpass"):
        filters.check_frequencies(raw, settings, where, "epochs")
        reach = filters.band_pass(raw, {"highpass": None, "lowpass": edge, "filter_type": "fir"})
        notes.append(f"Just before cutting epochs: a low-pass filter at {edge:g} Hz.")
    if settings.get("reference"):
        rereference(raw, settings["reference"], where, "epochs")
        notes.append("Just before cutting epochs: the average reference.")
    return reach, notes
