"""Theta power as a multiple of the baseline: closed eyes or, with trials, the session's start."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from vigilance.evaluation.timeline import rows_by
from vigilance.features.windows import (
    CALIBRATION,
    Columns,
    calibration_rows,
    columns_of,
    window_table,
)
from vigilance.labels.states import UNLABELLED, selects
from vigilance.project import Settings
from vigilance.signals.spectra import POWER_FLOOR


def against_baseline(pooled: xr.Dataset, model: Settings) -> tuple[pd.DataFrame, dict[str, str]]:
    """A table of the windows that have a baseline, and why the other recordings have none.

    It adds `condition`, `vigilant` (the truth), `in_baseline`, `baseline` and `ratio`. With
    trials, `in_baseline` also marks those whose window draws on the baseline's signal.
    """
    windows = window_table(pooled).assign(**{str(name): v.values for name, v in pooled.items()})
    windows["condition"] = conditions_of(windows, model["conditions"])
    windows["vigilant"] = windows["state"] != model["closed_state"]
    found = baselines(columns_of(windows), model["baseline"])
    windows = windows.assign(in_baseline=found.used, baseline=found.power).dropna(subset="baseline")
    ratio = windows["theta"] / windows["baseline"]
    return windows.assign(ratio=ratio).reset_index(drop=True), found.left_out


class Baselines(NamedTuple):
    power: np.ndarray  # for each window; NaN where it has none
    used: np.ndarray  # whether the window draws on the baseline's signal
    left_out: dict[str, str]


def baselines(table: Columns, seconds: float) -> Baselines:
    count = len(table["theta"])
    found = Baselines(np.full(count, np.nan), np.zeros(count, bool), {})
    for key, own in rows_by(table, "subject", "session", "condition").items():
        # A condition without closed eyes of its own shares the session's baseline.
        session = np.flatnonzero((table["subject"] == key[0]) & (table["session"] == key[1]))
        shares = table["vigilant"][own].all() and CALIBRATION not in table
        rows, reason = _baseline_rows(table, session if shares else own, seconds)
        if reason:
            found.left_out.update(dict.fromkeys(table["recording"][own], reason))
            continue
        found.used[rows], found.power[own] = True, table["theta"][rows].mean()
        if CALIBRATION in table:
            found.power[np.setdiff1d(own[table[CALIBRATION][own]], rows)] = np.nan
            beside = own[table["recording"][own] == table["recording"][rows[0]]]
            begins = table["start"][beside] - 2 * table["filter_reach"][beside]
            found.used[beside[begins < table["stop"][rows].max()]] = True
    return found


def scored(windows: pd.DataFrame) -> pd.DataFrame:
    labelled = windows["state"].fillna(UNLABELLED) != UNLABELLED  # a table reads it as missing
    return windows[labelled & ~windows["in_baseline"].astype(bool)].reset_index(drop=True)


def baseline_windows(seconds: float, window: float) -> int:
    return max(int(round(seconds / window, 2)), 1)


def conditions_of(windows: pd.DataFrame, conditions: Settings) -> pd.Series:
    def condition(labels: dict) -> str:
        matches = (name for name, selector in conditions.items() if selects(selector, labels))
        return next(matches, "other" if conditions else "all")

    firsts = windows.drop_duplicates("recording").to_dict("records")
    return windows["recording"].map({own["recording"]: condition(own) for own in firsts})


def _baseline_rows(table: Columns, rows: np.ndarray, seconds: float) -> tuple[np.ndarray, str]:
    if CALIBRATION in table:
        count, first, what = 1, calibration_rows(table, rows), "signal"
    else:
        count = baseline_windows(seconds, (table["stop"] - table["start"])[rows].max())
        first, what = rows[~table["vigilant"][rows]][:count], "the closed state"
    if len(first) < count:
        return first, f"its session has less than {seconds:g} s of {what} for a baseline"
    if table["theta"][first].mean() <= POWER_FLOOR:
        return first, "the channel is flat during its baseline"
    return first, ""
