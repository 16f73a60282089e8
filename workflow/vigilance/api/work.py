"""Scratch folders, worker processes and the progress bar."""

import shutil
import tempfile
import warnings
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from numbers import Integral
from pathlib import Path
from typing import Any

from joblib import effective_n_jobs, parallel_config
from sklearn.utils.parallel import Parallel
from threadpoolctl import threadpool_limits

from vigilance.errors import InputError


class Scratch:
    """A folder that lasts as long as anything refers to this."""

    def __init__(self) -> None:
        self.path = Path(tempfile.mkdtemp(prefix="vigilance-"))
        weakref.finalize(self, shutil.rmtree, self.path, ignore_errors=True)


@contextmanager
def processes(n_jobs: int | None) -> Iterator[Parallel]:
    """Each has one thread, as a job does, so that no sum depends on how many there are."""
    if n_jobs is not None and (not isinstance(n_jobs, Integral) or n_jobs == 0):
        raise InputError(f"n_jobs is {n_jobs!r}, but must be a number of processes, or -1 for all.")
    with (
        threadpool_limits(1),
        parallel_config("loky", inner_max_num_threads=1),
        Parallel(effective_n_jobs(n_jobs or 1), return_as="generator") as parallel,
    ):
        yield parallel


def progress_bar(total: int, title: str, unit: str, shown: bool) -> Any:
    with warnings.catch_warnings(action="ignore"):  # a notebook without widgets gets plain text
        from tqdm.auto import tqdm

    return tqdm(total=total, desc=title, unit=unit, disable=not shown, leave=False, miniters=0)
