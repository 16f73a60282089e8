"""A positive control on real recordings: alpha is added before each slow response of muse-cueing.

Run as `python -m benchmarks.positive_control`, with VIGILANCE_MIRROR. It exits with 1 unless the
planted effect holds on a new person.
"""

import os
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

import mne
import numpy as np
import pandas as pd
import pybv

from benchmarks.runs import run_workflow
from vigilance.config.plan import Plan
from vigilance.datasets.convert import convert
from vigilance.datasets.registry import source_files
from vigilance.io.tables import read_table
from vigilance.io.tsv import read_tsv
from vigilance.names import HOLDS
from vigilance.preprocessing.trials import SLOW, find_trials
from vigilance.project import ROOT, Settings, read_yaml
from vigilance.recording import Recording
from vigilance.seeds import rng_for

ALPHA_UV, ALPHA_HZ, SECONDS = 10.0, 10.0, 3.0


def write_tree(root: Path, mirror: Path, people: Sequence[str], alpha_uv: float) -> Settings:
    """Returns the data set's entry for a config, without its studies."""
    entry = {"source": "muse-cueing", "subjects": list(people), "studies": {"calibrated": {}}}
    dataset = Plan({"datasets": {"cueing": entry}}).datasets["cueing"]
    about, files = dataset.about, source_files("muse-cueing").values()
    for file in files:
        if file.recording.subject in people and file.name.endswith(".csv"):
            origin = mirror / "muse-cueing" / file.name
            convert(origin, file, root, about["reader"], about["line_frequency"])
            _add_alpha(root, file.recording, dataset.trials or {}, alpha_uv)
    return {"bids_root": str(root), "trials": about["trials"], "states": about["states"]}


def _add_alpha(root: Path, recording: Recording, trials: Settings, alpha_uv: float) -> None:
    stem = root / recording.stem
    raw = mne.io.read_raw_brainvision(f"{stem}_eeg.vhdr", preload=True, verbose="error")
    rng, burst = rng_for(0, "alpha", recording.name), np.zeros(raw.n_times)
    for trial in find_trials(read_table(f"{stem}_events.tsv", ["onset"]), trials):
        before = (raw.times >= trial.onset - SECONDS) & (raw.times < trial.onset)
        if trial.speed == SLOW:
            burst[before] = np.sin(2 * np.pi * (ALPHA_HZ * raw.times[before] + rng.random()))
    pybv.write_brainvision(
        data=raw.get_data() + 1e-6 * alpha_uv * burst,
        sfreq=raw.info["sfreq"],
        ch_names=raw.ch_names,
        fname_base=f"{recording.name}_eeg",
        folder_out=stem.parent,
        overwrite=True,
    )


def verdicts_of(folder: Path, entry: Settings, study: str) -> pd.DataFrame:
    target = f"results/cueing/{study}/verdicts.tsv"
    run_workflow(folder, {"datasets": {"cueing": entry | {"studies": {study: {}}}}}, target)
    return read_tsv(folder / target).set_index("evaluation")


def main() -> None:
    mirror = Path(os.environ["VIGILANCE_MIRROR"])
    people = read_yaml(ROOT / "config/public.yaml")["datasets"]["muse-cueing"]["subjects"]
    with tempfile.TemporaryDirectory() as scratch:
        entry = write_tree(Path(scratch, "bids"), mirror, people, ALPHA_UV)
        found = verdicts_of(Path(scratch), entry, "calibrated")
    print(found.drop(columns="data").round(3).to_string())
    sys.exit(int(found.loc["subject", "verdict"] != HOLDS))


if __name__ == "__main__":
    main()
