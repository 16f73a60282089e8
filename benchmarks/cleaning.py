"""Does cleaning carry the label? Needs VIGILANCE_MIRROR with an `eegmat` folder.

    python -m benchmarks.cleaning

Each person's rest is cut into two recordings, which are named as two states. They are cleaned as
eeg_eye_fusion does by default, and its SVM scores the beta band under `blocked`. Exits with 1 if
cleaning for the session moves the score by more than 0.05 from that without ICA.
"""

import os
import sys
from pathlib import Path

import mne
import numpy as np
import pandas as pd
import xarray as xr

from vigilance.config.load import load_config
from vigilance.evaluation.scores import balanced_accuracy
from vigilance.evaluation.splits import blocked
from vigilance.features.windows import pool, window_table
from vigilance.io.devices.read import read_device_file
from vigilance.models.rbf_svm import RbfSvm
from vigilance.preprocessing.ica_fit import fit_together
from vigilance.preprocessing.preprocess import preprocess
from vigilance.preprocessing.session import agree, findings_of
from vigilance.preprocessing.stage import epoch_recording
from vigilance.project import Settings
from vigilance.recording import Recording
from vigilance.seeds import rng_for
from vigilance.studies.eeg_eye_fusion.features import band_features

PEOPLE, MAX_DIFFERENCE = 12, 0.05
MIN_TRAINING_WINDOWS = 4  # of each state, as in the study
STUDY = "eeg_eye_fusion"
NO_ICA, SESSION, RECORDING = "no ICA", "for the session", "for each recording"


def halves(mirror: Path, person: int) -> dict[str, mne.io.BaseRaw]:
    raw = read_device_file(mirror / "eegmat" / f"Subject{person:02}_1.edf").raw
    parts = np.array_split(raw.get_data(), 2, axis=1)
    return {
        f"sub-{person:02}_task-{task}": mne.io.RawArray(part, raw.info)
        for task, part in zip("ab", parts, strict=True)
    }


def beta_score(recorded: dict[str, mne.io.BaseRaw], cleaning: str) -> float:
    config = load_config({"datasets": {"rest": {"studies": {STUDY: {}}}}})
    settings = config["datasets"]["rest"]["studies"][STUDY]
    groups = [[name] for name in recorded] if cleaning == RECORDING else [list(recorded)]
    features = []
    for names in groups:
        raws = {name: recorded[name].copy() for name in names}
        features += _beta_features(raws, settings, with_ica=cleaning != NO_ICA)
    pooled = pool(features)
    windows, power = window_table(pooled), pooled["power"].values[:, 0]
    labels = pd.factorize(windows["state"])[0]
    answers = np.full(len(labels), -1)
    for train, test in blocked(windows.assign(label=labels), settings["evaluation"]["blocks"]):
        if np.bincount(labels[train], minlength=2).min() >= MIN_TRAINING_WINDOWS:
            machine = RbfSvm(settings["model"]["c"]).fit(power[train], labels[train])
            answers[test] = machine.decision_function(power[test]) > 0
    return balanced_accuracy(labels[answers >= 0], answers[answers >= 0])


def _beta_features(
    raws: dict[str, mne.io.BaseRaw], settings: Settings, with_ica: bool
) -> list[xr.Dataset]:
    """The stages of the workflow, for recordings that are cleaned together."""
    steps = settings["preprocess"]
    agreed = agree([findings_of(raw.copy(), name, steps) for name, raw in raws.items()])
    sidecars = {name: preprocess(raw, steps, name, agreed[name])[0] for name, raw in raws.items()}
    fit = None
    if with_ica:
        copies = [raw.copy() for raw in raws.values()]
        fit = fit_together(copies, settings["ica"]["max_components"], rng_for(0, "ica", *raws))
    features = []
    for name, raw in raws.items():
        stage: Settings = settings | {"states": {name: {}}, "overrides": {}}
        epochs, _ = epoch_recording(raw, Recording(name), sidecars[name], fit, stage)
        features.append(band_features(epochs, {"beta": settings["features"]["bands"]["beta"]}))
    return features


def main() -> int:
    mne.set_log_level("error")
    mirror = Path(os.environ["VIGILANCE_MIRROR"])
    people = (halves(mirror, person) for person in range(PEOPLE))
    scores = pd.DataFrame(
        {way: beta_score(own, way) for way in (NO_ICA, SESSION, RECORDING)} for own in people
    )
    means = scores.mean()
    print(f"{scores.round(3).to_string()}\n\nMeans\n{means.round(3).to_string()}")
    return int(abs(means[SESSION] - means[NO_ICA]) > MAX_DIFFERENCE)


if __name__ == "__main__":
    sys.exit(main())
