"""Theta power as a multiple of the baseline: closed eyes or, with trials, the session's start."""

import numpy as np
import pandas as pd
import xarray as xr

from vigilance.features.spectra import POWER_FLOOR
from vigilance.features.windows import CALIBRATION, calibration_of, window_table
from vigilance.preprocessing.states import UNLABELLED, selects
from vigilance.project import Settings


def against_baseline(pooled: xr.Dataset, model: Settings) -> tuple[pd.DataFrame, dict[str, str]]:
    """A table of the windows that have a baseline, and why the other recordings have none.

    It adds `condition`, `vigilant` (the truth), `in_baseline`, `baseline` and `ratio`. With
    trials, `in_baseline` also marks those whose window draws on the baseline's signal.
    """
    windows = window_table(pooled).assign(**{str(name): v.values for name, v in pooled.items()})
    windows["condition"] = [
        _condition(row, model["conditions"]) for row in windows.to_dict("records")
    ]
    windows["vigilant"] = windows["state"] != model["closed_state"]
    windows["in_baseline"], windows["baseline"] = False, np.nan
    left_out: dict[str, str] = {}
    for _, session in windows.groupby(["subject", "session"]):
        for _, own in session.groupby("condition"):
            # A condition without closed eyes of its own shares the session's baseline.
            shares = own["vigilant"].all() and CALIBRATION not in own
            rows, reason = _baseline_rows(session if shares else own, model["baseline"])
            if reason:
                left_out |= dict.fromkeys(own["recording"], reason)
            else:
                windows.loc[rows, "in_baseline"] = True
                windows.loc[own.index, "baseline"] = windows.loc[rows, "theta"].mean()
    if CALIBRATION in windows:
        used = windows[windows["in_baseline"]]
        ends = windows["recording"].map(used.groupby("recording")["stop"].max())
        windows["in_baseline"] |= windows["start"] - 2 * windows["filter_reach"] < ends
        windows = windows[windows.index.isin(used.index) | ~windows[CALIBRATION]]
    windows = windows.dropna(subset="baseline").reset_index(drop=True)
    return windows.assign(ratio=windows["theta"] / windows["baseline"]), left_out


def scored(windows: pd.DataFrame) -> pd.DataFrame:
    labelled = windows["state"].fillna(UNLABELLED) != UNLABELLED  # a table reads it as missing
    return windows[labelled & ~windows["in_baseline"].astype(bool)].reset_index(drop=True)


def baseline_windows(seconds: float, window: float) -> int:
    return max(int(round(seconds / window, 2)), 1)


def _condition(labels: dict, conditions: Settings) -> str:
    matches = (name for name, selector in conditions.items() if selects(selector, labels))
    return next(matches, "other" if conditions else "all")


def _baseline_rows(windows: pd.DataFrame, seconds: float) -> tuple[pd.Index, str]:
    if CALIBRATION in windows:
        count, first, what = 1, calibration_of(windows), "signal"
    else:
        count = baseline_windows(seconds, (windows["stop"] - windows["start"]).max())
        first, what = windows[~windows["vigilant"]].head(count), "the closed state"
    if len(first) < count:
        return first.index, f"its session has less than {seconds:g} s of {what} for a baseline"
    if first["theta"].mean() <= POWER_FLOOR:
        return first.index, "the channel is flat during its baseline"
    return first.index, ""
