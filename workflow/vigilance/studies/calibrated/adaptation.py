"""Which windows calibrate a person, and every later window as a deviation from them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from vigilance.features.covariances import Reference, feature_kinds
from vigilance.features.windows import CALIBRATION, Columns, calibration_rows, columns_of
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
    session's windows. That looks ahead, as does `keep_earlier`, which also keeps what precedes
    the calibration.
    """
    windows, covariances = cohort.windows, cohort.covariances
    kinds = feature_kinds(len(settings["features"]["bands"]), len(cohort.channels))
    x, kept = np.empty((len(windows), len(kinds))), np.zeros(len(windows), bool)
    uncalibrated: dict[str, str] = {}
    too_early: dict[str, str] = {}
    by_trial, table = CALIBRATION in windows, columns_of(windows)
    for subject, person in _in_order(table["subject"], np.arange(len(windows))).items():
        sessions = _sessions(table, person, state, calibration_windows(settings))
        if not sessions:
            seconds = settings["model"]["calibration"]
            what = "signal" if by_trial else f"'{state}'"
            uncalibrated[str(subject)] = f"no session has {seconds:g} s of {what} to calibrate on"
        for session, calibration in sessions:
            early = _too_early(table, session, calibration, keep_earlier)
            if by_trial:
                early |= table[CALIBRATION][session]
            else:
                why = f"it comes before the calibration on '{state}'"
                names = table["recording"][session[early & (table["state"][session] != state)]]
                too_early |= {f"the start of {name}": why for name in names}
            if len(rows := session[~early]):
                basis = covariances[session if whole_session else calibration]
                reference = Reference.of(basis, settings["model"]["shrinkage"])
                x[rows], kept[rows] = reference.deviations(covariances[rows]), True
    return Adapted(windows[kept].reset_index(drop=True), x[kept], kinds, uncalibrated, too_early)


def _in_order(column: np.ndarray, rows: np.ndarray) -> dict[str, np.ndarray]:
    """The rows of each value, in the order in which the values first occur."""
    codes, values = pd.factorize(column[rows])
    return {value: rows[codes == code] for code, value in enumerate(values)}


def _too_early(
    table: Columns, session: np.ndarray, calibration: np.ndarray, keep_earlier: bool
) -> np.ndarray:
    start, stop, early = table["start"], table["stop"], np.zeros(len(session), bool)
    for recording, used in _in_order(table["recording"], calibration).items():
        own = table["recording"][session] == recording
        own &= start[session] < stop[used].max() - _ROUNDING
        early |= own & (stop[session] > start[used].min() + _ROUNDING) if keep_earlier else own
    return early


def _sessions(
    table: Columns, person: np.ndarray, state: str, count: int
) -> list[tuple[np.ndarray, np.ndarray]]:
    """Each session's rows, with those that calibrate it.

    A session without enough of the state borrows from the last one before it, or else the first.
    """
    sessions = list(_in_order(table["session"], person).values())
    starts = [_start_of(table, session, state, count) for session in sessions]
    latest = next((start for start in starts if len(start)), None)
    if latest is None:
        return []
    pairs = []
    for session, start in zip(sessions, starts, strict=True):
        latest = start if len(start) else latest
        pairs.append((session, latest))
    return pairs


def _start_of(table: Columns, session: np.ndarray, state: str, count: int) -> np.ndarray:
    """No rows if there are too few."""
    if CALIBRATION in table:
        return calibration_rows(table, session)
    start = session[table["state"][session] == state][:count]
    return start if len(start) == count else start[:0]
