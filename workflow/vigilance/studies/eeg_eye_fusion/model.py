"""Every model's answers on given folds. The folds and scaled inputs are shared, to save time."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import sklearn

from vigilance.evaluation import engine
from vigilance.evaluation.predictions import NOT_TESTED
from vigilance.evaluation.scores import balanced_accuracy
from vigilance.evaluation.splits import Fold
from vigilance.models.cca import CCAFusion
from vigilance.models.rbf_svm import RbfSvm
from vigilance.project import Settings
from vigilance.studies.eeg_eye_fusion.feature_sets import FeatureSet
from vigilance.studies.eeg_eye_fusion.names import (
    BEST,
    CCA,
    DECISION,
    NESTED,
    SCALP,
    features_name,
)

Answers = dict[tuple[str, str], np.ndarray]  # model and features -> a class for each window


def answer_all(
    sets: Sequence[FeatureSet],
    matrix: np.ndarray,
    labels: np.ndarray,
    folds: Sequence[Fold],
    model: Settings,
    cca_on_all: bool = False,
) -> Answers:
    """Each model's classes, and NOT_TESTED outside the folds."""
    decisions = decide_all(sets, matrix, labels, folds, model, cca_on_all)
    return {key: np.where(np.isnan(own), NOT_TESTED, own > 0) for key, own in decisions.items()}


def fold_loop(sets: Sequence[FeatureSet], model: Settings, cca_on_all: bool) -> engine.FoldLoop:
    def loop(x: np.ndarray, windows: pd.DataFrame, folds: Sequence[Fold]) -> dict:
        decisions = decide_all(sets, x, windows["label"].to_numpy(), folds, model, cca_on_all)
        return {
            key: engine.Answers.from_evidence(np.column_stack([-own, own]))
            for key, own in decisions.items()
        }

    return loop


def decide_all(
    sets: Sequence[FeatureSet],
    matrix: np.ndarray,
    labels: np.ndarray,
    folds: Sequence[Fold],
    model: Settings,
    cca_on_all: bool,
) -> dict[tuple[str, str], np.ndarray]:
    """Each model's decision values. With `cca_on_all`, CCA sees the test windows, as in the paper.

    If there are regional sets, their nested estimate is among the models.
    """
    values = {key: np.full(len(labels), np.nan) for key in answer_keys(sets)}
    regional = [own for own in sets if own.region != SCALP]
    everything = np.arange(len(labels))
    inputs = {own: _inputs(own, matrix, everything) for own in sets} if cca_on_all else {}
    with sklearn.config_context(assume_finite=True, skip_parameter_validation=True):
        for all_training, test in folds:
            train = thin_out(all_training, labels, model["max_training_windows"])
            if not cca_on_all:
                inputs = {own: _inputs(own, matrix, train) for own in sets}
            for own in sets:
                parts = np.split(inputs[own], [len(own.eeg)] if own.model == DECISION else [], 1)
                votes = sum(decide(part, labels, Fold(train, test), model) for part in parts)
                values[own.model, own.name][test] = votes
            if regional:
                inner = consecutive_folds(train, labels, model["inner_folds"])
                best = max(regional, key=lambda own: _score(inputs[own], labels, inner, model))
                values[_nested_key(best)][test] = values[best.model, best.name][test]
    return values


def answer_keys(sets: Sequence[FeatureSet]) -> list[tuple[str, str]]:
    nested = {_nested_key(own) for own in sets if own.region != SCALP}
    return [*((own.model, own.name) for own in sets), *sorted(nested)]


def decide(x: np.ndarray, labels: np.ndarray, fold: Fold, model: Settings) -> np.ndarray:
    """The SVM's decision values for the test rows."""
    machine = RbfSvm(model["c"]).fit(x[fold.train], labels[fold.train])
    return machine.decision_function(x[fold.test])


def thin_out(rows: np.ndarray, labels: np.ndarray, most: int) -> np.ndarray:
    """If there are too many rows, evenly spaced ones: up to half of `most` from each class."""
    if len(rows) <= most:
        return rows
    classes = (rows[labels[rows] == label] for label in (0, 1))
    kept = [own[np.linspace(0, len(own) - 1, most // 2).round().astype(int)] for own in classes]
    return np.unique(np.concatenate(kept))


def consecutive_folds(rows: np.ndarray, labels: np.ndarray, most: int) -> list[Fold]:
    """Each class's rows in consecutive parts, which are stretches of time or groups of people."""
    classes = [rows[labels[rows] == label] for label in (0, 1)]
    count = min(most, *map(len, classes))
    parts = zip(*(np.array_split(own, count) for own in classes), strict=True)
    return [Fold(np.setdiff1d(rows, test), test) for test in map(np.concatenate, parts)]


def _nested_key(own: FeatureSet) -> tuple[str, str]:
    return NESTED, features_name(BEST, with_eye=bool(own.eye))


def _inputs(own: FeatureSet, matrix: np.ndarray, fitted_on: np.ndarray) -> np.ndarray:
    x = matrix[:, own.columns]
    return CCAFusion(len(own.eeg)).fit(x[fitted_on]).transform(x) if own.model == CCA else x


def _score(x: np.ndarray, labels: np.ndarray, folds: Sequence[Fold], model: Settings) -> float:
    truth = np.concatenate([labels[fold.test] for fold in folds])
    decisions = np.concatenate([decide(x, labels, fold, model) for fold in folds])
    return balanced_accuracy(truth, decisions > 0)
