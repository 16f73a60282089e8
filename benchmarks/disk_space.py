"""What the fusion study leaves of eegmat with `keep_intermediates: false`, and its peak."""

import threading
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from benchmarks.runs import disk_mb, run_workflow
from vigilance.project import ROOT, read_yaml

SECONDS_BETWEEN_LOOKS = 0.1


class Megabytes(NamedTuple):
    published: float  # the EDF files, which take half the room of their BIDS tree
    results: float  # all but the raw data, with Snakemake's own folder
    peak: float  # of preprocessed signals and epochs


def lean_run(folder: Path, people: int) -> Megabytes:
    subjects = read_yaml(ROOT / "config/public.yaml")["datasets"]["eegmat"]["subjects"][:people]
    dataset = {"source": "eegmat", "subjects": subjects, "studies": {"eeg_eye_fusion": {}}}
    results, ended, sizes = folder / "results", threading.Event(), [0.0]

    def watch() -> None:
        while not ended.wait(SECONDS_BETWEEN_LOOKS):
            with suppress(FileNotFoundError):  # deleted between the listing and the look
                files = results.glob("eegmat/derivatives/*/*/eeg/*")
                signals = [file for file in files if file.name.endswith((".fif", "_epochs.nc"))]
                sizes.append(sum(file.stat().st_size for file in signals) / 1e6)

    threading.Thread(target=watch, daemon=True).start()
    run = run_workflow(folder, {"keep_intermediates": False, "datasets": {"eegmat": dataset}})
    ended.set()
    published = disk_mb(results / "downloads")
    left = run.disk_mb - published - disk_mb(results / "eegmat" / "bids")
    return Megabytes(*(round(size, 1) for size in (published, left, max(sizes))))
