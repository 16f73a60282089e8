"""The rule as the permutation test runs it: the baseline follows the labels."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from vigilance.evaluation.method import Method
from vigilance.features.windows import columns_of, pool_files, window_table
from vigilance.project import Settings
from vigilance.studies.theta_threshold.baseline import baselines, conditions_of
from vigilance.studies.theta_threshold.model import class_names, tuned_protocols


def load(files: Sequence[str], settings: Settings, unlabelled: bool = False) -> Method:
    return method_of(pool_files(files, unlabelled), settings)


def method_of(pooled: xr.Dataset, settings: Settings) -> Method:
    model, windows = settings["model"], window_table(pooled)
    classes = class_names(settings["states"], model["closed_state"])
    vigilant = (windows["state"] != model["closed_state"]).astype(int)
    table = columns_of(windows.assign(condition=conditions_of(windows, model["conditions"])))
    table["theta"] = pooled["theta"].values

    def calibrate(rows: np.ndarray, labels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        person = {name: column[rows] for name, column in table.items()}
        found = baselines(person | {"vigilant": labels != 0}, model["baseline"])
        kept = np.isfinite(found.power) & ~found.used
        return rows[kept], (person["theta"] / found.power)[kept, None]

    labels = vigilant.where(windows["state"].isin(settings["states"]), -1)
    return Method(tuned_protocols(settings), windows.assign(label=labels), classes, calibrate)
