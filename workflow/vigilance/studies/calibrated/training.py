"""Fit on training windows, and give probabilities for held-out ones."""

from collections.abc import Callable, Sequence
from functools import partial
from math import ceil

import numpy as np
import pandas as pd

from vigilance.errors import NotPossible, listing
from vigilance.evaluation import splits
from vigilance.evaluation.reliability import equal_shares
from vigilance.evaluation.splits import Fold
from vigilance.models.logistic import Logistic, fit_logistic
from vigilance.project import Settings
from vigilance.studies.calibrated.adaptation import Adapted

MAX_TRAINING_WINDOWS = 100  # of one person in one state; more add time, and little else


def fit(adapted: Adapted, labels: np.ndarray, rows: np.ndarray, settings: Settings) -> Logistic:
    """Only `rows` are looked at. Their own people, or one person's halves, choose the penalty."""
    rows = rows[_thinned(adapted.windows.iloc[rows].assign(label=labels[rows]), settings)]
    windows, own = adapted.windows.iloc[rows].assign(label=labels[rows]), labels[rows]
    if windows["subject"].nunique() > 1:
        folds = _trainable(splits.by_subject(windows, settings["model"]["inner_folds"]), own)
    else:
        folds = _trainable(splits.blocked(windows, most=2), own)
    importance = equal_shares(windows["subject"].to_numpy(), own)
    candidates = settings["model"]["c"]
    return fit_logistic(adapted.x[rows], own, importance, adapted.kinds, candidates, folds)


def complete_people(
    adapted: Adapted, labels: np.ndarray, classes: Sequence[str]
) -> tuple[dict[str, np.ndarray], dict[str, str]]:
    """The labelled rows of each person who has every class, and why the others are out."""
    people, reasons = {}, dict(adapted.uncalibrated)
    for subject, rows in adapted.windows.groupby("subject").indices.items():
        if absent := [f"'{name}'" for code, name in enumerate(classes) if code not in labels[rows]]:
            reasons[str(subject)] = f"after calibration, no window fits within {listing(absent)}"
        else:
            people[str(subject)] = rows[labels[rows] >= 0]
    return people, reasons


def cross_validate(
    adapted: Adapted, labels: np.ndarray, classes: Sequence[str], scheme: str, settings: Settings
) -> tuple[np.ndarray, dict[str, str]]:
    """Window × class probabilities, NaN where not tested, and who could not be scored and why."""
    probabilities = np.full((len(labels), len(classes)), np.nan)
    people, reasons = complete_people(adapted, labels, classes)
    split = _split_of(scheme, settings["evaluation"])
    together = scheme == "subject" and people
    for group in [list(people)] if together else [[subject] for subject in people]:
        rows = np.concatenate([people[subject] for subject in group])
        try:
            folds = split(adapted.windows.iloc[rows].assign(label=labels[rows]))
        except NotPossible as reason:
            reasons |= dict.fromkeys(group, str(reason))
            continue
        for train, test in _trainable(folds, labels[rows]):
            model = fit(adapted, labels, rows[train], settings)
            probabilities[rows[test]] = model.probabilities(adapted.x[rows[test]])

    # A score over some of the classes would have another chance level, so there is none.
    for subject, rows in people.items():
        if len(set(labels[rows][~np.isnan(probabilities[rows, 0])])) < len(classes):
            reasons.setdefault(subject, "too little data to train and test on every state")
            probabilities[rows] = np.nan
    return probabilities, reasons


def _split_of(scheme: str, evaluation: Settings) -> Callable[[pd.DataFrame], list[Fold]]:
    if scheme == "subject":
        return partial(splits.by_subject, most=evaluation["max_subject_folds"])
    if scheme == "blocked":
        return partial(splits.blocked, most=evaluation["blocks"])
    return splits.by_session


def _trainable(folds: Sequence[Fold], labels: np.ndarray) -> list[Fold]:
    return [fold for fold in folds if set(labels[fold.train]) == set(labels)]


def _thinned(windows: pd.DataFrame, settings: Settings) -> np.ndarray:
    """Neighbouring windows are nearly copies, so training takes them about half a window apart."""
    apart = int(settings["features"]["window"] / 2 / settings["features"]["step"])
    cells = windows.groupby(["subject", "label"]).indices.values()
    chosen = [rows[:: max(apart, ceil(len(rows) / MAX_TRAINING_WINDOWS))] for rows in cells]
    return np.sort(np.concatenate(chosen))
