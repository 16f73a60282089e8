"""CPU time, memory and page size of the timeline of 8 hours of a four-channel headband at 256 Hz.

The page is made in a fresh process. What that process costs before it reads is left out.
"""

import resource
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import mne
import numpy as np

from vigilance.config.plan import Plan
from vigilance.io.bids_write import write_recording
from vigilance.recording import Recording
from vigilance.timeline import inputs
from vigilance.timeline.person import write_timelines

CHANNELS, SFREQ, HOURS = ["TP9", "AF7", "AF8", "TP10"], 256, 8
NAME = "sub-1_task-night"


def write_night(root: Path) -> None:
    volts = np.random.default_rng(0).normal(0, 2e-5, (len(CHANNELS), HOURS * 3600 * SFREQ))
    raw = mne.io.RawArray(volts, mne.create_info(CHANNELS, SFREQ, "eeg"), verbose="error")
    write_recording(raw, Recording(NAME), root)


def peak_mb() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000


def measure(folder: Path) -> str:
    plan = Plan({"datasets": {"night": {"bids_root": str(folder / "bids")}}})
    recordings = inputs.recordings_of(plan.datasets["night"], "1")
    context = {"dataset": "night", "subject": "1", "command": None}
    started, before = time.process_time(), peak_mb()
    write_timelines(
        folder / "sub-1.json", recordings, [], inputs.settings_of(plan, "night") | context
    )
    return (
        f"{time.process_time() - started:.1f} s of CPU, {peak_mb() - before:.0f} MB of memory for "
        f"{8 * len(CHANNELS) * HOURS * 3600 * SFREQ / 1e6:.0f} MB of signal, and a page of "
        f"{(folder / f'{NAME}.html').stat().st_size / 1e6:.2f} MB"
    )


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as scratch,
        ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool,
    ):
        pool.submit(write_night, Path(scratch, "bids")).result()
        print(pool.submit(measure, Path(scratch)).result())


if __name__ == "__main__":
    main()
