"""Preprocess the same recordings here, in mne-bids-pipeline and with MNE alone."""

import subprocess
import sys
from dataclasses import replace
from pathlib import Path

from benchmarks.runs import CORES, Run, disk_mb, run_workflow, timed
from vigilance.config.plan import Plan
from vigilance.datasets import registry
from vigilance.datasets.convert import convert
from vigilance.datasets.download import fetch
from vigilance.datasets.simulation.fusion import simulate
from vigilance.io.atomic import write_json
from vigilance.io.bids_write import write_description, write_recording
from vigilance.preprocessing.channels import STANDARD_MONTAGE
from vigilance.preprocessing.ica_fit import FIT_RATE_HZ, HIGHPASS_HZ
from vigilance.project import ROOT, Settings
from vigilance.recording import Recording

REQUIREMENT = "mne-bids-pipeline==1.10.*"
ENVIRONMENT = ROOT / "build" / "peer"
STUDY = "eeg_eye_fusion"
TASK = "sitting"  # the peer fails on one named `rest`
SFREQ = 500


def eegmat_at_rest(root: Path, people: int = 8) -> int:
    """Writes a BIDS tree, and returns its number of EEG channels."""
    about = registry.describe("eegmat")
    files = registry.source_files("eegmat").values()
    resting = [file for file in files if file.recording.labels["task"] == "rest"][:people]
    for file in resting:
        origin = root / "sourcedata" / file.name
        fetch(f"eegmat/{file.name}", file.url, file.sha256, origin)
        renamed = replace(file, recording=Recording.of(subject=file.recording.subject, task=TASK))
        convert(origin, renamed, root, about["reader"], about["line_frequency"])
    write_description(root, about | {"subjects": [file.recording.subject for file in resting]})
    return 19  # of the 21, one is the ECG and one the ears' difference


def long_recordings(root: Path) -> int:
    """The same for two simulated recordings of the fusion paper's size."""
    subjects = ["01", "02"]
    for subject in subjects:
        recording = Recording.of(subject=subject, task=TASK)
        raw, _ = simulate(recording, seed=0, minutes=30, effect_size=1, sampling_rate=SFREQ)
        write_recording(raw, recording, root)
    write_description(root, registry.describe("simulated-fusion") | {"subjects": subjects})
    return len(raw.ch_names)


def run_ours(folder: Path, root: Path) -> Run:
    return run_workflow(folder, _config(root), "preprocessed")


def run_peer(folder: Path, root: Path, channels: int) -> Run:
    program = _installed_peer()
    folder.mkdir()
    options = _peer_options(root, channels) | {"deriv_root": str(folder / "derivatives")}
    (folder / "config.py").write_text("".join(f"{k} = {v!r}\n" for k, v in options.items()))
    seconds = timed(folder, [str(program), "--config", "config.py", "--steps", "preprocessing"])
    return Run(seconds, disk_mb(folder / "derivatives"), {})


def run_bare(folder: Path, root: Path, channels: int) -> Run:
    write_json(_peer_options(root, channels), folder / "options.json")
    script = Path(__file__).with_name("bare_mne.py")
    return Run(timed(folder, [sys.executable, str(script), "options.json"]), disk_mb(folder), {})


def _config(root: Path) -> Settings:
    """The two states cover each recording, so every side cuts all of it."""
    states = {"early": {"minutes": [0, 1.5]}, "late": {"minutes": [1.5, None]}}
    dataset = {"bids_root": str(root), "states": states, "studies": {STUDY: {}}}
    return {"datasets": {"bench": dataset}}


def _peer_options(root: Path, channels: int) -> Settings:
    """Our work in its words. Its ICA too gets no more components and samples than ours."""
    settings = Plan(_config(root)).analyses["bench", STUDY].settings
    epochs = settings["epochs"]
    return {
        "bids_root": str(root),
        "n_jobs": CORES,
        "task": TASK,
        "ch_types": ["eeg"],
        "eeg_template_montage": STANDARD_MONTAGE,
        "l_freq": settings["preprocess"]["highpass"],
        "h_freq": epochs["lowpass"],
        "spatial_filter": "ica",
        "ica_algorithm": "picard",
        "ica_l_freq": HIGHPASS_HZ,
        "ica_n_components": min(settings["ica"]["max_components"], channels - 1),
        "ica_decim": int(SFREQ // FIT_RATE_HZ),
        "eog_channels": ["Fp1"],
        "task_is_rest": True,
        "rest_epochs_duration": epochs["length"],
        "rest_epochs_overlap": round(epochs["length"] - epochs["step"], 6),
        "epochs_tmin": 0.0,
        "epochs_tmax": epochs["length"],
        "baseline": None,
    }


def _installed_peer() -> Path:
    """It gets an environment of its own, so that neither side runs on the other's pins."""
    program = ENVIRONMENT / "bin" / "mne_bids_pipeline"
    if not program.exists():
        print(f"Installing {REQUIREMENT} into {ENVIRONMENT}, once.", file=sys.stderr)
        subprocess.run([sys.executable, "-m", "venv", ENVIRONMENT], check=True)
        subprocess.run([ENVIRONMENT / "bin" / "pip", "install", "--quiet", REQUIREMENT], check=True)
    return program
