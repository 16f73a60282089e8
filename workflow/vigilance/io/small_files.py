"""The store's and the tables' formats, for a job that handles dozens of small files.

There, xarray's and pandas' cost for each file would be half of the job's time.
"""

import csv
from collections.abc import Mapping, Sequence

import h5py
import numpy as np

from vigilance.io.atomic import StrPath, atomic
from vigilance.io.tsv import MISSING, defuse


def read_arrays(path: StrPath) -> dict[str, np.ndarray]:
    """The variables and coordinates of a file that this run's `store.save` wrote."""
    with h5py.File(path, "r", locking=False) as file:
        return {
            name: own.asstr()[()] if h5py.check_string_dtype(own.dtype) else own[()]
            for name, own in file.items()
        }


def write_columns(columns: Mapping[str, Sequence], simulated: bool, target: StrPath) -> None:
    """As `write_tsv` of `with_origin`, for lists of numbers or text that need no rounding."""
    origin = "simulated" if simulated else "recorded"
    with atomic(target) as path, path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, delimiter="\t", lineterminator="\n")
        writer.writerow([*map(defuse, columns), "data"])
        writer.writerows((*row, origin) for row in zip(*map(_cells, columns.values()), strict=True))


def _cells(column: Sequence) -> list:
    if column and isinstance(column[0], str):
        return list(map(defuse, column))
    return [MISSING if cell is None or cell != cell else cell for cell in column]
