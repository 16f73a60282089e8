"""The memory and run time that a job asks a cluster for. Light: the Snakefile imports this.

A group of jobs is submitted before its inputs exist, so sizes come from the plan. They are the raw
signal's megabytes as 64-bit numbers, which is how the jobs hold it.
"""

import math
from collections.abc import Callable, Collection, Iterable
from functools import cache
from pathlib import Path

from vigilance.project import Settings

BASE_MB = 1000  # Snakemake, the warm server and a job's imports
BASE_MINUTES = 2
# By the suffix of the file that holds the samples: 8 bytes over the fewest that a sample can take.
_GROWTH = {".edf": 4.0, ".bdf": 8 / 3, ".eeg": 4.0, ".fdt": 2.0, ".set": 2.0}
_SMALL_COHORT_MB = 2000
_TRIAL_SHARE = 20  # a trial's features take less than one part in so many of its signal
_USUAL_SIZE = {"channels": 32, "sampling_rate": 256, "minutes": 30}


def memory_mb(size_mb: float, copies: float, attempt: int) -> int:
    return _doubled(BASE_MB + copies * size_mb, attempt)


def minutes(size_mb: float, per_gb: float, attempt: int) -> int:
    return _doubled(BASE_MINUTES + per_gb * size_mb / 1000, attempt)


def _doubled(amount: float, attempt: int) -> int:
    return math.ceil(amount) * 2 ** (attempt - 1)


def trials_mb(recordings_mb: Collection[float]) -> float:
    """What stands for the signal behind a cohort's job where each trial is one window.

    Such a job holds a few features for each trial, and at most one recording's signal. Small
    cohorts keep their whole size, for which the rules' multiples were chosen.
    """
    whole = sum(recordings_mb)
    return min(whole, max(_SMALL_COHORT_MB, max(recordings_mb, default=0) + whole / _TRIAL_SHARE))


def promised_mb(about: Settings, simulation: Settings) -> float:
    """One recording of a registry source, by its entry's `size`."""
    size = _USUAL_SIZE | about.get("size", {}) | simulation
    return 8 * size["channels"] * size["sampling_rate"] * 60 * size["minutes"] / 1e6


def stored_mb(files: Iterable[Path], size_mb: Callable[[Path], float] | None = None) -> float:
    """One recording, by the size of its files: on disk, or as `size_mb` gives it."""
    growths = ((file, _GROWTH.get(file.suffix.lower())) for file in files)
    return sum(growth * (size_mb or file_mb)(file) for file, growth in growths if growth)


@cache
def file_mb(path: Path) -> float:
    """A file, or a folder of them, as it is on disk; 0 if it is yet to be made."""
    files = path.iterdir() if path.is_dir() else [path]
    return sum(file.stat().st_size for file in files if file.is_file()) / 1e6
