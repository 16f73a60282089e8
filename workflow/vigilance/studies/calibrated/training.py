"""The study's estimator, and the schemes that it is put through."""

from collections.abc import Sequence
from dataclasses import replace
from math import ceil

import numpy as np
import pandas as pd
from sklearn.base import BaseEstimator, ClassifierMixin

from vigilance.evaluation import engine, splits
from vigilance.evaluation.protocols import held_out
from vigilance.evaluation.reliability import equal_shares
from vigilance.evaluation.timeline import rows_by
from vigilance.models.logistic import Logistic, fit_logistic
from vigilance.project import Settings
from vigilance.studies.calibrated.adaptation import Adapted

MAX_TRAINING_WINDOWS = 100  # of one person in one state; more add time, and little else
_REASONS = engine.Reasons(
    "after calibration, no window fits within {}",
    "too little data to train and test on every state",
)


class TunedLogistic(ClassifierMixin, BaseEstimator):
    """Takes calibrated features. Its own people, or one person's halves, choose the penalty."""

    def __init__(self, kinds: np.ndarray, settings: Settings) -> None:
        self.kinds = kinds
        self.settings = settings

    def fit(self, x: np.ndarray, y: np.ndarray, windows: pd.DataFrame) -> "TunedLogistic":
        rows, model = thinned(windows.assign(label=y), self.settings), self.settings["model"]
        windows, labels = windows.iloc[rows].assign(label=y[rows]), y[rows]
        if windows["subject"].nunique() > 1:
            folds = splits.by_subject(windows, model["inner_folds"])
        else:
            folds = splits.blocked(windows, most=2)
        self.classes_ = np.unique(y)
        folds = engine.trainable(folds, labels, len(self.classes_))
        importance = equal_shares(windows["subject"].to_numpy(), labels)
        self.logistic_ = fit_logistic(x[rows], labels, importance, self.kinds, model["c"], folds)
        return self

    def predict_proba(self, x: np.ndarray) -> np.ndarray:
        return self.logistic_.probabilities(x)

    def predict(self, x: np.ndarray) -> np.ndarray:
        return self.classes_[self.predict_proba(x).argmax(axis=1)]


def protocol_of(model: str, scheme: str, kinds: np.ndarray, settings: Settings) -> engine.Protocol:
    estimator = TunedLogistic(kinds, settings)
    schemes = held_out(estimator, model, model, settings["evaluation"])
    return replace(next(own for own in schemes if own.evaluation == scheme), reasons=_REASONS)


def fit(adapted: Adapted, labels: np.ndarray, rows: np.ndarray, settings: Settings) -> Logistic:
    """Only `rows` are looked at."""
    estimator = TunedLogistic(adapted.kinds, settings)
    return estimator.fit(adapted.x[rows], labels[rows], adapted.windows.iloc[rows]).logistic_


def complete_people(
    adapted: Adapted, labels: np.ndarray, classes: Sequence[str]
) -> tuple[dict[str, np.ndarray], dict[str, str]]:
    """The labelled rows of each person who has every class, and why the others are out."""
    people, why = engine.complete_people(adapted.windows.assign(label=labels), classes, _REASONS)
    return people, adapted.uncalibrated | why


def cross_validate(
    adapted: Adapted, labels: np.ndarray, classes: Sequence[str], scheme: str, settings: Settings
) -> tuple[np.ndarray, dict[str, str]]:
    """Window × class probabilities, NaN where not tested, and who could not be scored and why."""
    protocol = protocol_of("", scheme, adapted.kinds, settings)
    found = engine.cross_validate(
        protocol, adapted.x, adapted.windows.assign(label=labels), classes
    )
    return found.answers.probability, adapted.uncalibrated | found.reasons


def thinned(windows: pd.DataFrame, settings: Settings) -> np.ndarray:
    """Neighbouring windows are nearly copies, so training takes them about half a window apart."""
    apart = int(settings["features"]["window"] / 2 / settings["features"]["step"])
    cells = rows_by(windows, "subject", "label").values()
    chosen = [rows[:: max(apart, ceil(len(rows) / MAX_TRAINING_WINDOWS))] for rows in cells]
    return np.sort(np.concatenate(chosen))
