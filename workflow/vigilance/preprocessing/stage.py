"""The epochs stage of one recording: ICA's removal, the study's channels, epochs and QC."""

import json
from functools import partial

import mne
import xarray as xr

from vigilance.io.channel_names import find_channels
from vigilance.labels.states import MIN_TRIALS
from vigilance.labels.tables import Tables, trial_states
from vigilance.preprocessing import filters, ica, rejection
from vigilance.preprocessing.channels import eeg_names
from vigilance.preprocessing.epochs import make_epochs
from vigilance.preprocessing.preprocess import rereference
from vigilance.preprocessing.trial_epochs import make_trial_epochs, trial_notes
from vigilance.project import Settings
from vigilance.recording import Recording
from vigilance.seeds import rng_for


def epoch_recording(
    raw: mne.io.BaseRaw,
    recording: Recording,
    sidecar: Settings,
    fit: xr.Dataset | None,
    settings: Settings,
    learnt: Settings | None = None,
) -> tuple[xr.Dataset, Settings]:
    """The epochs and the QC record. `sidecar` is what preprocessing noted; `raw` is changed.

    `settings` may have the recording's `labels`, from `Dataset.labels_of`, and a `trial_window`.
    `learnt` is autoreject's limit for the session. Without it, the recording gets one of its own.
    """
    labels, window = settings.get("labels", {}), settings.get("trial_window")
    tables = Tables.of(recording.name, labels) if labels else Tables.beside(recording)
    states = tables.settle(settings["states"])
    who = recording.labels | labels.get("identity", {}) | tables.identity(labels.get("person"))
    channels = find_channels(settings["channels"], eeg_names(raw), recording.name)
    cleaning = None if fit is None else ica.clean(raw, fit, settings["ica"], settings["overrides"])
    forward_only = (sidecar["Settings"] or {}).get("forward_only", False)
    reach, notes = _after_ica(raw, settings["epochs"], recording.name, forward_only)
    if fit is not None and "iclabel_note" in fit.attrs:
        notes.insert(0, fit.attrs["iclabel_note"])
    if window:
        trials = tables.trials(labels["trials"])
        duration = raw.n_times / raw.info["sfreq"]
        names = trial_states(trials, states, tables.markers(), duration, recording.name)
        labelled = list(zip(trials, names, strict=True))
        cut = partial(make_trial_epochs, raw, channels, labelled, window)
        notes += trial_notes(trials, window["length"])
    else:
        cut = partial(make_epochs, raw, channels, states, where=recording.name)
    if settings["epochs"].get("autoreject"):
        learnt = learnt or _own_limit(cut(settings["epochs"])[0], recording.name)
        epochs, counts = cut(rejection.with_limit(settings["epochs"], learnt))
        counts = rejection.credited(counts, learnt)
        notes += rejection.notes_on(learnt, [n for n in channels if n in raw.info["bads"]])
    else:
        epochs, counts = cut(settings["epochs"])
    if window:
        least = dict.fromkeys(window["classes"], labels["trials"]["min_per_class"])
        epochs.attrs[MIN_TRIALS] = json.dumps(least)
    if forward_only and sidecar["FilterReach"] + reach:
        notes.append("Filters ran forward only, so nothing reaches back to earlier samples.")
    origin = {"recording": recording.name, "filter_reach": sidecar["FilterReach"] + reach}
    record = {
        "recording": recording.name,
        "subject": who["subject"],
        "sfreq": sidecar["SamplingFrequency"],
        "duration": sidecar["RecordingDuration"],
        "preprocess": sidecar["Settings"],
        "bad_channels": sidecar["BadChannels"],
        "notes": sidecar["Notes"] + notes,
        "channels": channels,
        "ica": cleaning,
        "epoch_length": (window or settings["epochs"])["length"],
        "trials": labels["trials"] if window else None,
        "counts": counts,
    } | ({"autoreject": learnt} if learnt else {})
    return epochs.assign_attrs(origin | who), record


def _own_limit(epochs: xr.Dataset, name: str) -> Settings:
    """For a new recording that a saved model is applied to, which has no session and no seed."""
    return rejection.learn_limit([rejection.sample_of(epochs)], [name], rng_for(0, "autoreject"))


def _after_ica(
    raw: mne.io.BaseRaw, settings: Settings, where: object, forward_only: bool = False
) -> tuple[float, list[str]]:
    """The steps that some papers put after ICA. Returns the filter's reach, and notes."""
    reach, notes = 0.0, []
    if edge := settings.get("lowpass"):
        filters.check_frequencies(raw, settings, where, "epochs")
        low_pass = {"highpass": None, "lowpass": edge, "filter_type": "fir"}
        reach = filters.band_pass(raw, low_pass | {"forward_only": forward_only})
        notes.append(f"Just before cutting epochs: a low-pass filter at {edge:g} Hz.")
    if settings.get("reference"):
        rereference(raw, settings["reference"], where, "epochs")
        notes.append("Just before cutting epochs: the average reference.")
    return reach, notes
