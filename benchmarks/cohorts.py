"""Small cohorts whose labels mean nothing, and one with a planted effect, for benchmarks.verdicts.

Signals are made or read here, and go through each study's own features.
"""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from importlib import import_module
from pathlib import Path

import mne
import numpy as np
import xarray as xr
from scipy import signal

from vigilance.config.plan import Plan
from vigilance.evaluation.design import Timing
from vigilance.evaluation.method import Method
from vigilance.features.windows import pool
from vigilance.io.devices.read import read_device_file
from vigilance.preprocessing.epochs import make_epochs
from vigilance.preprocessing.gaps import mark_gaps
from vigilance.project import Settings
from vigilance.recording import Recording
from vigilance.studies.calibrated.features import Cohort as CalibratedCohort
from vigilance.studies.eeg_eye_fusion.feature_sets import Cohort as FusionCohort
from vigilance.studies.eeg_eye_fusion.features import extract as fusion_features

CHANNELS, SFREQ, STATES = ["F3", "F4", "P3", "P4"], 100.0, ("a", "b")
# Short windows and few folds, and one penalty, so that a thousand cohorts take minutes.
STUDIES: dict[str, Settings] = {
    "attention_svm": {"features": {"window": 2, "step": 2, "smoothing": 0, "bin_width": 3}},
    "calibrated": {
        "features": {"window": 4, "bands": [[1, 8], [8, 13], [13, 30]]},
        "model": {"calibration": 10, "c": [100], "inner_folds": 2},
    },
    "theta_threshold": {"features": {"window": 2}, "model": {"baseline": 10, "closed_state": "a"}},
    "eeg_eye_fusion": {"epochs": {"length": 2, "step": 2}, "model": {"max_training_windows": 200}},
}
# The planted gain in dB at which each study scores about 0.70 on a new person.
PLANTED_DB = {
    "attention_svm": 0.8,
    "calibrated": 0.42,
    "theta_threshold": 0.95,
    "eeg_eye_fusion": 0.7,
}

Cohort = tuple[list[xr.Dataset], Timing]


@cache
def settings_of(study: str) -> Settings:
    given = STUDIES[study] | {"channels": "all", "evaluation": {"blocks": 3}}
    states = {name: {"minutes": [index, index + 1]} for index, name in enumerate(STATES)}
    dataset = {"source": "simulated-attention", "states": states, "studies": {study: given}}
    settings = Plan({"datasets": {"any": dataset}}).analyses["any", study].settings
    return settings | {"states": list(STATES), "seed": 0}


def method_of(study: str, parts: Sequence[xr.Dataset]) -> Method:
    settings = settings_of(study)
    joined: dict[str, Callable] = {
        "calibrated": CalibratedCohort.of,
        "eeg_eye_fusion": partial(FusionCohort, model=settings["model"]),
    }
    module = import_module(f"vigilance.studies.{study}.method")
    return module.method_of(joined.get(study, pool)(parts), settings)


def features_of(study: str, raw: mne.io.BaseRaw, name: str, order: str) -> xr.Dataset:
    """`order` has a letter for each of the recording's equal blocks."""
    settings, length = settings_of(study), raw.n_times / raw.info["sfreq"] / len(order)
    raw.annotations.append(length * np.arange(len(order)), length, list(order))
    states = {state: {"trial_type": state} for state in set(order)}
    epochs, _ = make_epochs(raw, raw.ch_names, states, settings["epochs"], name)
    epochs = epochs.assign_attrs(Recording(name).labels, recording=name, filter_reach=0.0)
    if study == "eeg_eye_fusion":
        return fusion_features(epochs, raw, [], settings)
    extract = import_module(f"vigilance.studies.{study}.features").extract
    options = {"blinks": False} if study == "theta_threshold" else {}
    return extract(epochs, **settings["features"], **options)


@dataclass(frozen=True)
class Simulation:
    """Each person has two sessions, of noise whose gain follows no label unless it is `planted`."""

    orders: Sequence[str]  # taken in turn; in `a b` each state is its own recording
    recording_db: float = 0.0  # the SD of a gain for each recording and channel
    drift_db: float = 0.0  # a rise through the session, which levels off
    planted: bool = False
    people: int = 8
    sessions: int = 2
    seconds: int = 120

    def __call__(self, study: str, rng: np.random.Generator) -> Cohort:
        parts, started = [], {}
        for person in range(self.people):
            own_db, response = rng.normal(0, 0.5, (len(CHANNELS), 1)), rng.lognormal(0, 0.3)
            for session in range(self.sessions):
                blocks = self.orders[(person + session) % len(self.orders)].split()
                pieces = np.split(self._session(study, blocks, response, rng), len(blocks), axis=1)
                for run, (order, piece) in enumerate(zip(blocks, pieces, strict=True)):
                    name = f"sub-{person:02}_ses-{session}_task-any_run-{run}"
                    gain_db = own_db + rng.normal(0, self.recording_db, own_db.shape)
                    info = mne.create_info(CHANNELS, SFREQ, "eeg")
                    raw = mne.io.RawArray(
                        1e-5 * piece * 10 ** (gain_db / 20), info, verbose="error"
                    )
                    parts.append(features_of(study, raw, name, order))
                    started[name] = 86400.0 * session + 1000 * run
        return parts, Timing(started)

    def _session(
        self, study: str, blocks: list[str], response: float, rng: np.random.Generator
    ) -> np.ndarray:
        count, labels = round(self.seconds * SFREQ), np.array(list("".join(blocks))) == "b"
        noise = signal.lfilter([1], [1, -0.6], rng.normal(size=(len(CHANNELS), count)))
        gain_db = self.drift_db * response * (1 - np.exp(-1.5 * np.linspace(0, 1, count)))
        if self.planted:
            gain_db += PLANTED_DB[study] * response * np.repeat(labels, count // len(labels))
        return noise * 10 ** (gain_db / 20)


def eegmat_exchanged(study: str, rng: np.random.Generator) -> Cohort:
    """Rest and arithmetic trade names in a random half, which counterbalances their order."""
    return _named_at_random(_eegmat(study), 12, rng)


def muse_pairs(study: str, rng: np.random.Generator) -> Cohort:
    """Two recordings of one task from each of ten people, in counterbalanced order."""
    return _named_at_random(_muse_cueing(study), 10, rng)


def _named_at_random(
    pairs: list[list[xr.Dataset]], people: int, rng: np.random.Generator
) -> Cohort:
    parts, started = [], {}
    for number, index in enumerate(rng.permutation(len(pairs))[:people]):
        for run, part in enumerate(pairs[index]):
            state = np.full(part.sizes["window"], STATES[(number + run) % 2])
            parts.append(part.assign_coords(state=("window", state)))
            started[part.attrs["recording"]] = 1000.0 * run
    return parts, Timing(started)


@cache
def _eegmat(study: str) -> list[list[xr.Dataset]]:
    firsts = sorted(_mirror("eegmat").glob("Subject*_1.edf"))
    return _pairs(study, [[file, Path(str(file).replace("_1.", "_2."))] for file in firsts])


@cache
def _muse_cueing(study: str) -> list[list[xr.Dataset]]:
    files = (sorted(own.glob("*/*.csv")) for own in sorted(_mirror("muse-cueing").iterdir()))
    return _pairs(study, [pair for pair in files if len(pair) == 2])


def _pairs(study: str, files: list[list[Path]]) -> list[list[xr.Dataset]]:
    return [
        [
            features_of(study, _four_channels(file).copy(), f"sub-{person:02}_task-{run}", "a")
            for run, file in enumerate(pair)
        ]
        for person, pair in enumerate(files)
    ]


@cache
def _four_channels(file: Path) -> mne.io.BaseRaw:
    raw = read_device_file(file).raw.pick("eeg")
    raw.pick(CHANNELS if set(CHANNELS) <= set(raw.ch_names) else raw.ch_names[:4])
    mark_gaps(raw.crop(0, min(120, raw.times[-1])))
    return raw


def _mirror(name: str) -> Path:
    folder = Path(os.environ.get("VIGILANCE_MIRROR", ""), name)
    if not folder.is_dir():
        raise FileNotFoundError(f"needs the folder {name} in VIGILANCE_MIRROR")
    return folder


NULLS: dict[str, Callable[[str, np.random.Generator], Cohort]] = {
    "gains": Simulation(["a b", "b a"], recording_db=2),
    "drift_fixed": Simulation(["ab"], drift_db=6),
    "drift_counterbalanced": Simulation(["ab", "ba"], drift_db=6),
    "drift_interleaved": Simulation(["ababab"], drift_db=6),
    "eegmat_exchanged": eegmat_exchanged,
    "muse_pairs": muse_pairs,
}
PLANTED = Simulation(["ababab", "bababa"], planted=True, people=16, sessions=1)
