"""BIDS trees with a reaction-time task."""

import mne
import numpy as np

from tests.support.recordings import make_raw, write_bids
from vigilance.config.plan import Plan
from vigilance.io.bids_read import read_recording
from vigilance.labels.states import by_response
from vigilance.preprocessing.preprocess import preprocess
from vigilance.preprocessing.stage import epoch_recording

TRIALS = {"stimulus": "target", "response": "press"}
BY_SPEED = {"alert": {"response": "fast"}, "drowsy": {"response": "slow"}}


def task_raw(seconds=240, every=4.0, seed=0, alpha_uv=0.0, artefact_uv=0.0, sfreq=128.0):
    """Noise with targets and presses, and the trials' onsets and reaction times.

    Alpha at Pz fills the 2 s before the slower half. The artefact starts with each stimulus and
    ends with its response.
    """
    raw, rng = make_raw(("Fz", "Pz"), seconds, sfreq, seed), np.random.default_rng([seed, 1])
    onsets = np.round(np.arange(every, seconds - 2, every) * sfreq) / sfreq
    times = (0.25 + rng.permutation(len(onsets)) * 2 / sfreq * 32 / len(onsets)).round(4)
    for onset, time in zip(onsets, times, strict=True):
        before = (raw.times >= onset - 2) & (raw.times < onset) & (time > np.median(times))
        during = (raw.times >= onset) & (raw.times < onset + time)
        alpha = alpha_uv * np.sin(2 * np.pi * 10 * raw.times)
        raw._data[1] += 1e-6 * (before * alpha + during * artefact_uv)
    names = ["target"] * len(onsets) + ["press"] * len(onsets)
    raw.set_annotations(mne.Annotations([*onsets, *(onsets + times)], 0, names))
    return raw, onsets, times


def write_task(root, subject="01", **options):
    raw, onsets, times = task_raw(seed=int(subject), **options)
    write_bids(root, raw, subject=subject, task="pvt")
    return onsets, times


def task_config(root, studies, **dataset):
    entry = {"bids_root": str(root), "trials": TRIALS, "states": BY_SPEED, "studies": studies}
    return {"datasets": {"lab": {k: v for k, v in (entry | dataset).items() if v is not None}}}


def planned_epochs(config, study, **overrides):
    """The analysis, and each recording's epochs and QC record, as the rules would make them."""
    analysis = Plan(config).analyses["lab", study]
    dataset, made = analysis.dataset, []
    for recording in dataset.all_analysed:
        raw, _ = read_recording(recording)
        sidecar, _ = preprocess(raw, analysis.settings["preprocess"] | overrides, recording.name)
        labels = dataset.labels_of(recording, by_response(dataset.states))
        own = {"states": labels["states"], "labels": labels}
        own["trial_window"] = dataset.trial_windows.get(study)
        made.append(epoch_recording(raw, recording, sidecar, None, analysis.settings | own))
    return analysis, made
