"""Each job's memory at the size of the driving data set, from a tenth and a fifth of it.

    VIGILANCE_MIRROR=DIR python -m benchmarks.memory [FOLDER]

DIR/archives/nm000275.tar.gz holds the set's tables; the signal is simulated at its real length.
The tenth has the real rate and the longest drive, which bounds a recording's jobs. The other jobs
hold features, whose size follows the trials and not the rate. So the drives that the fifth adds
have a low rate, and a line through the two parts gives the whole. Exits with 1 above the limit.
"""

import argparse
import os
import sys
import tempfile
from pathlib import Path

import pandas as pd

from benchmarks.runs import run_workflow
from benchmarks.stand_ins import stated_seconds, unpack_tables, write_signal
from vigilance.datasets import registry
from vigilance.project import ROOT, Settings, read_yaml
from vigilance.recording import Recording

SOURCE, ALL_TRIALS, LIMIT_MB = "nm000275", 27_192, 4000
RATE, LOW_RATE = 500, 100


def every(step: int, drives: list[Recording]) -> list[Recording]:
    longest = drives.index(max(drives, key=stated_seconds))
    return drives[longest % step :: step]


def config_for(root: Path, unwanted: list[Recording], ica: bool = False) -> Settings:
    """The benchmark's studies and the registry's labels, on a tree that needs no download."""
    entry = registry.describe(SOURCE)
    studies = read_yaml(ROOT / "config/benchmark.yaml")["datasets"]["driving"]["studies"]
    # The sizes are tried one after another, so more of them only take time.
    studies = studies | {"attention_svm": {"window_sizes": [1]}}
    driving = {
        "bids_root": str(root),
        "exclude": {"channels": ["A1", "A2"], "recordings": [own.name for own in unwanted]},
        "trials": entry["trials"],
        "states": entry["states"],
        "studies": studies
        if ica
        else {name: own | {"ica": False} for name, own in studies.items()},
    }
    return {"datasets": {"driving": driving}}


def measure(mirror: Path, folder: Path) -> pd.DataFrame:
    archive = unpack_tables(mirror, SOURCE, folder)
    drives = archive.recordings()
    parts = {"tenth": every(10, drives), "fifth": every(5, drives)}
    for recording in parts["fifth"]:
        if not recording.file.exists():
            rate = RATE if recording in parts["tenth"] else LOW_RATE
            write_signal(recording, rate, stated_seconds(recording))
    # ICA takes most of the time and changes no later job's size, so only the longest drive gets it.
    others = [own for own in parts["fifth"] if own != max(drives, key=stated_seconds)]
    run_workflow(folder, config_for(archive.root, others, ica=True), "preprocessed", cores=1)
    peaks, trials = pd.DataFrame(), {}
    # The fifth holds the tenth, whose recordings are therefore not processed again.
    for name, part in parts.items():
        unwanted = [own for own in parts["fifth"] if own not in part]
        run = run_workflow(folder, config_for(archive.root, unwanted), cores=1)
        peaks[name] = pd.Series(run.peaks_mb())
        trials[name] = len(pd.read_csv(folder / "results/driving/trials.tsv", sep="\t"))
        hours = sum(map(stated_seconds, part)) / 3600
        print(f"A {name}: {len(part)} drives, {hours:.1f} h, {trials[name]} trials", flush=True)
    growth = (peaks["fifth"] - peaks["tenth"]).clip(lower=0) / (trials["fifth"] - trials["tenth"])
    logs = folder / "results" / "logs"
    growth[[any((logs / rule).glob("**/eeg")) for rule in peaks.index]] = 0  # a recording's job
    return peaks.assign(
        per_1000_trials=1000 * growth,
        whole=peaks.max(axis=1) + growth * (ALL_TRIALS - trials["fifth"]),
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="keep the files here")
    kept = parser.parse_args().folder
    if not (mirror := os.environ.get(registry.MIRROR_VARIABLE)):
        parser.error(f"set {registry.MIRROR_VARIABLE}")
    with tempfile.TemporaryDirectory() as scratch:
        table = measure(Path(mirror), (kept or Path(scratch)).resolve())
    print("Each rule's largest job, in MB:")
    print(table.sort_values("whole", ascending=False).round().astype(int).to_string())
    return int(table["whole"].max() > LIMIT_MB)


if __name__ == "__main__":
    sys.exit(main())
