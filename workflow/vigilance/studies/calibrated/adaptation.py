"""Which windows calibrate a person, and every later window as a deviation from them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from vigilance.features.covariances import Reference, feature_kinds
from vigilance.features.windows import CALIBRATION, calibration_of
from vigilance.project import Settings
from vigilance.studies.calibrated.features import Cohort

_ROUNDING = 1e-6


@dataclass(frozen=True)
class Adapted:
    """The windows that may be scored, and a row of features for each."""

    windows: pd.DataFrame
    x: np.ndarray
    kinds: np.ndarray  # of the columns of x
    uncalibrated: dict[str, str]  # a person -> why
    too_early: dict[str, str]  # a stretch that came before its calibration -> why it is left out


def calibration_windows(settings: Settings) -> int:
    """How many windows fit into the calibration stretch. After a gap, it simply takes longer."""
    features = settings["features"]
    spare = settings["model"]["calibration"] - features["window"]
    return int(spare / features["step"] + _ROUNDING) + 1


def adapt(
    cohort: Cohort,
    state: str,
    settings: Settings,
    whole_session: bool = False,
    keep_earlier: bool = False,
) -> Adapted:
    """Calibrate each session on the start of `state`; with trials, on its own start.

    With `whole_session`, the same windows are kept, but their reference is the mean of all the
    session's windows. That looks ahead, as does `keep_earlier`,
    which also keeps what precedes the calibration.
    """
    windows, covariances = cohort.windows, cohort.covariances
    kinds = feature_kinds(len(settings["features"]["bands"]), len(cohort.channels))
    x, kept = np.empty((len(windows), len(kinds))), np.zeros(len(windows), bool)
    uncalibrated: dict[str, str] = {}
    too_early: dict[str, str] = {}
    by_trial = CALIBRATION in windows
    for subject, person in windows.groupby("subject", sort=False):
        sessions = _sessions(person, state, calibration_windows(settings))
        if not sessions:
            seconds = settings["model"]["calibration"]
            what = "signal" if by_trial else f"'{state}'"
            uncalibrated[str(subject)] = f"no session has {seconds:g} s of {what} to calibrate on"
        for session, calibration in sessions:
            ends = session["recording"].map(calibration.groupby("recording")["stop"].max())
            early = session["start"] < ends.fillna(0) - _ROUNDING
            if keep_earlier:
                begins = session["recording"].map(calibration.groupby("recording")["start"].min())
                early &= session["stop"] > begins.fillna(0) + _ROUNDING
            if by_trial:
                early |= session[CALIBRATION]
            else:
                why = f"it comes before the calibration on '{state}'"
                names = session.loc[early & (session["state"] != state), "recording"]
                too_early |= {f"the start of {name}": why for name in names.unique()}
            if len(rows := session.index[~early]):
                basis = covariances[(session if whole_session else calibration).index]
                reference = Reference.of(basis, settings["model"]["shrinkage"])
                x[rows], kept[rows] = reference.deviations(covariances[rows]), True
    return Adapted(windows[kept].reset_index(drop=True), x[kept], kinds, uncalibrated, too_early)


def _sessions(
    person: pd.DataFrame, state: str, count: int
) -> list[tuple[pd.DataFrame, pd.DataFrame]]:
    """Each session's windows, with those that calibrate it.

    A session without enough of the state borrows from the last one before it, or else the first.
    """
    sessions = [session for _, session in person.groupby("session", sort=False)]
    starts = [_start_of(session, state, count) for session in sessions]
    latest = next((start for start in starts if len(start)), None)
    if latest is None:
        return []
    pairs = []
    for session, start in zip(sessions, starts, strict=True):
        latest = start if len(start) else latest
        pairs.append((session, latest))
    return pairs


def _start_of(session: pd.DataFrame, state: str, count: int) -> pd.DataFrame:
    """No rows if there are too few."""
    if CALIBRATION in session:
        return calibration_of(session)
    start = session[session["state"] == state].head(count)
    return start if len(start) == count else start.head(0)
