"""How much of a blink does ICA leave, and how much alpha? Needs VIGILANCE_MIRROR with `eegmmidb`.

    python -m benchmarks.ica [--seeds N]

Each person's minute with open eyes and minute with closed eyes are cleaned as `eegmmidb-ica` of
config/public.yaml is, by the scores and by ICLabel. Needs the extras `iclabel` and `autoreject`.
"""

import argparse
import os
import tempfile
from collections.abc import Iterator
from pathlib import Path

import mne
import pandas as pd
import xarray as xr

from vigilance.config.load import load_config
from vigilance.io.devices.read import read_device_file
from vigilance.preprocessing.ica import clean
from vigilance.preprocessing.ica_file import fit_for
from vigilance.preprocessing.ica_session import fit_session
from vigilance.preprocessing.preprocess import preprocess
from vigilance.preprocessing.rejection_session import session_limits
from vigilance.preprocessing.session import agree, findings_of
from vigilance.preprocessing.stage import epoch_recording
from vigilance.project import Settings
from vigilance.recording import Recording

PEOPLE = ("001", "003", "004")
SPLIT_BLINKS = "003"  # also cleaned as with `clean_per: recording`, with one seed
RUNS = {"eyesopen": "R01", "eyesclosed": "R02"}
NO_SCORES = {"eye_threshold": None, "muscle_threshold": None}
WAYS: dict[str, Settings] = {
    "scores": {},
    "scores, eyes from 0.3": {"eye_threshold": 0.3},
    "ICLabel alone": NO_SCORES | {"iclabel": True},
    "ICLabel alone, from 0.5": NO_SCORES | {"iclabel": {"threshold": 0.5}},
    "both": {"iclabel": True},
}
Session = dict[str, tuple[Path, Settings]]


def settings_with(ica: Settings) -> Settings:
    study = {"theta_threshold": {"ica": {"enabled": True} | ica}}
    config = load_config({"datasets": {"eegmmidb": {"studies": study}}})
    return config["datasets"]["eegmmidb"]["studies"]["theta_threshold"]


def preprocessed(person: str, folder: Path) -> Session:
    source, steps = (
        Path(os.environ["VIGILANCE_MIRROR"], "eegmmidb"),
        settings_with({})["preprocess"],
    )
    raws = {
        f"sub-{person}_task-{task}": read_device_file(source / f"S{person}{run}.edf").raw
        for task, run in RUNS.items()
    }
    agreed = agree([findings_of(raw.copy(), name, steps) for name, raw in raws.items()])
    session = {}
    for name, raw in raws.items():
        sidecar, _ = preprocess(raw, steps, name, agreed[name])
        raw.save(file := folder / f"{name}_eeg.fif")
        session[name] = file, sidecar
    return session


def effects(session: Session, seed: int) -> Iterator[Settings]:
    fits: dict[bool, xr.Dataset] = {}
    for way, own in WAYS.items():
        ica, iclabel = settings_with(own)["ica"], "iclabel" in own
        if iclabel not in fits:
            fits[iclabel] = fit_session(session, ica["max_components"], seed, iclabel)
        eyes_open, eyes_closed = (
            clean(mne.io.read_raw_fif(file, preload=True), fit_for(fits[iclabel], name), ica, {})
            for name, (file, _) in session.items()
        )
        yield {
            "way": way,
            "seed": seed,
            "removed": sum(component["removed"] for component in eyes_open["components"]),
            "blink_uv": eyes_open["blinks"]["before_uv"],
            "left_uv": eyes_open["blinks"]["after_uv"],
            "alpha_kept": eyes_closed["alpha"]["kept"],
        }


def rejected(session: Session) -> Settings:
    """The share of each state's epochs that autoreject drops, on all channels and without ICA."""
    own: Settings = settings_with({}) | {"channels": "all", "states": {"all": {}}}
    own["epochs"] |= {"length": 1, "step": None, "autoreject": True}
    limits = session_limits(session, None, dict.fromkeys(session, own), seed=0)
    row: Settings = {}
    for task, (name, (file, sidecar)) in zip(RUNS, session.items(), strict=True):
        raw = mne.io.read_raw_fif(file, preload=True)
        epochs, record = epoch_recording(raw, Recording(name), sidecar, None, own, limits[name])
        total = sum(count["epochs"] or 0 for count in record["counts"])
        row |= {"limit_uv": limits[name]["limit_uv"], task: 1 - epochs.sizes["epoch"] / total}
    return row


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3)
    seeds = range(parser.parse_args().seeds)
    mne.set_log_level("error")
    rows, drops = [], {}
    with tempfile.TemporaryDirectory() as folder:
        for person in PEOPLE:
            session = preprocessed(person, Path(folder))
            rows += [{"person": person} | row for seed in seeds for row in effects(session, seed)]
            drops[person] = rejected(session)
            if person == SPLIT_BLINKS:
                alone: Settings = {"CleanedTogether": []}
                apart = {name: (file, own | alone) for name, (file, own) in session.items()}
                rows += [{"person": f"{person}, a fit each"} | row for row in effects(apart, 0)]
    table = pd.DataFrame(rows).drop(columns="seed").groupby(["person", "way"], sort=False)
    print(table.agg(["min", "max"]).round(2).to_string())
    print(f"\nDropped by autoreject\n{pd.DataFrame(drops).T.round(2).to_string()}")


if __name__ == "__main__":
    main()
