"""Cross-validation: the one loop over people and folds that every study runs on."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from sklearn.base import BaseEstimator, clone
from sklearn.utils.validation import has_fit_parameter

from vigilance.errors import NotPossible, listing
from vigilance.evaluation.predictions import NOT_TESTED
from vigilance.evaluation.splits import Fold
from vigilance.evaluation.timeline import Reach, rows_by

_LEAST_PROBABILITY = 1e-12


@dataclass(frozen=True)
class Answers:
    """What one model said of each window. The numbers are NaN where it was not tested."""

    predicted: np.ndarray  # a class, -1 for no answer, or NOT_TESTED
    forced: np.ndarray  # the same, with the best guess wherever there was no answer
    evidence: np.ndarray  # window × class: higher speaks for that class, on any scale
    probability: np.ndarray  # window × class; NaN too if the model gives none

    @classmethod
    def none(cls, windows: int, classes: int) -> "Answers":
        return cls(*np.full((2, windows), NOT_TESTED), *np.full((2, windows, classes), np.nan))

    @classmethod
    def from_evidence(cls, evidence: np.ndarray) -> "Answers":
        """Those of a model that always names the class with the most evidence."""
        best = np.where(np.isnan(evidence[:, 0]), NOT_TESTED, evidence.argmax(axis=1))
        return cls(best, best.copy(), evidence, np.full(evidence.shape, np.nan))

    @property
    def tested(self) -> np.ndarray:
        return self.predicted != NOT_TESTED

    def at(self, rows: np.ndarray) -> "Answers":
        return Answers(*(values[rows] for values in vars(self).values()))

    def put(self, rows: np.ndarray, these: "Answers") -> None:
        for name, values in vars(these).items():
            getattr(self, name)[rows] = values


# Takes features, their windows with a `label`, and the folds. Gives answers by any names, so that
# several models can share the work of each fold.
FoldLoop = Callable[[np.ndarray, pd.DataFrame, Sequence[Fold]], dict[Hashable, Answers]]


class Reasons(NamedTuple):
    """Why a person has no score. `{}` stands for the classes concerned."""

    no_window: str = "no window fits within {}"
    too_little: str = "too little data to train on every state and test on {}"


@dataclass(frozen=True)
class Protocol:
    """One model under one scheme.

    The estimator is scikit-learn's kind. If its `fit` has an argument `windows`, that gets the
    table of the training windows. A `loop` stands in for fitting a copy of it on each fold.
    """

    model: str
    evaluation: str
    estimator: BaseEstimator  # or None, with a `loop`
    split: Callable[[pd.DataFrame], list[Fold]]
    per_person: bool = True  # or one model for all people
    loop: FoldLoop | None = None
    min_training: int = 1  # windows of each class, without which a fold is skipped
    reasons: Reasons = Reasons()  # noqa: RUF009 (a tuple)


class CrossValidation(NamedTuple):
    by_model: dict[Hashable, Answers]
    reasons: dict[str, str]  # a person without a score -> why

    @property
    def answers(self) -> Answers:
        """Those of the first model, which is the only one unless a loop gave more."""
        return next(iter(self.by_model.values()))


def cross_validate(
    protocol: Protocol,
    features: np.ndarray,
    windows: pd.DataFrame,
    classes: Sequence[str],
    unlabelled: np.ndarray | None = None,
) -> CrossValidation:
    """Each window's `label` is an index into `classes`, or -1 to leave it out.

    `unlabelled` marks windows of the latter kind that are answered too, though never trained on.
    """
    labels, blank = windows["label"].to_numpy(), partial(Answers.none, len(windows), len(classes))
    people, reasons = complete_people(windows, classes, protocol.reasons)
    loop = protocol.loop or partial(_fit_each_fold, protocol.estimator, len(classes))
    by_model: dict[Hashable, Answers] = {}
    extra = {} if unlabelled is None else _marked_rows(windows, unlabelled)
    for group in [[s] for s in people] if protocol.per_person or not people else [list(people)]:
        rows = np.sort(np.concatenate([people[subject] for subject in group]))
        labelled, others = len(rows), [extra[subject] for subject in group if subject in extra]
        # A cohort's features are not copied for nothing.
        rows, whole = np.concatenate([rows, *others]), labelled == len(windows)
        x, own = (features, windows) if whole else (features[rows], windows.iloc[rows])
        try:
            folds = list(usable_folds(protocol, own[:labelled] if others else own, len(classes)))
            found = loop(x, own, _with_unlabelled(folds, own) if others else folds)
        except NotPossible as reason:
            reasons |= dict.fromkeys(group, str(reason))
            continue
        for name, answers in found.items():
            if name not in by_model:
                by_model[name] = blank()
            by_model[name].put(rows, answers)
    result = CrossValidation(by_model or {protocol.model: blank()}, reasons)

    # A score over some of the classes would have another chance level, so there is none.
    tested = result.answers.tested
    for subject, rows in people.items():
        if missing := _missing(labels[rows[tested[rows]]], classes):
            reasons.setdefault(subject, protocol.reasons.too_little.format(missing))
            rows = np.append(rows, extra.get(subject, rows[:0]))
            for answers in result.by_model.values():
                answers.put(rows, Answers.none(len(rows), len(classes)))
    return result


def _marked_rows(windows: pd.DataFrame, marked: np.ndarray) -> dict[str, np.ndarray]:
    people = rows_by(windows, "subject").items()
    return {str(subject): rows[marked[rows]] for subject, rows in people if marked[rows].any()}


def _with_unlabelled(folds: Sequence[Fold], windows: pd.DataFrame) -> list[Fold]:
    """Each unlabelled window joins the fold of the nearest tested one in its recording, or else in
    its session, unless it shares signal with that fold's training."""
    fold, stop = np.full(len(windows), -1), windows["stop"].to_numpy()
    for number, (_, test) in enumerate(folds):
        fold[test] = number
    tested, unlabelled = fold >= 0, windows["label"].to_numpy() < 0
    for keys in (["recording"], ["subject", "session"]):
        for rows in rows_by(windows, *keys).values():
            near, waiting = rows[tested[rows]], rows[unlabelled[rows] & (fold[rows] < 0)]
            if len(near):
                near = near[np.argsort(stop[near], kind="stable")]
                borders = (stop[near][1:] + stop[near][:-1]) / 2
                fold[waiting] = fold[near[np.searchsorted(borders, stop[waiting])]]
    reach = Reach(windows)
    return [
        Fold(train, np.append(test, np.flatnonzero(joining & ~reach.meets(train))))
        for number, (train, test) in enumerate(folds)
        for joining in [unlabelled & (fold == number)]
    ]


def complete_people(
    windows: pd.DataFrame, classes: Sequence[str], wording: Reasons
) -> tuple[dict[str, np.ndarray], dict[str, str]]:
    """The labelled rows of each person who has every class, and what the others lack."""
    labels = windows["label"].to_numpy()
    people, reasons = {}, {}
    for subject, rows in rows_by(windows, "subject").items():
        if missing := _missing(labels[rows], classes):
            reasons[str(subject)] = wording.no_window.format(missing)
        else:
            people[str(subject)] = rows[labels[rows] >= 0]
    return people, reasons


def usable_folds(protocol: Protocol, windows: pd.DataFrame, n_classes: int) -> Iterator[Fold]:
    """The protocol's folds for these windows that have every class to train on."""
    folds = [fold for fold in protocol.split(windows) if len(fold.test)]
    yield from trainable(folds, windows["label"].to_numpy(), n_classes, protocol.min_training)


def trainable(
    folds: Sequence[Fold], labels: np.ndarray, n_classes: int, least: int = 1
) -> list[Fold]:
    return [f for f in folds if np.bincount(labels[f.train], minlength=n_classes).min() >= least]


def _fit_each_fold(
    estimator: BaseEstimator,
    n_classes: int,
    x: np.ndarray,
    windows: pd.DataFrame,
    folds: Sequence[Fold],
) -> dict[Hashable, Answers]:
    labels, answers = windows["label"].to_numpy(), Answers.none(len(windows), n_classes)
    takes_windows = has_fit_parameter(estimator, "windows")
    for train, test in folds:
        metadata = {"windows": windows.iloc[train]} if takes_windows else {}
        model = clone(estimator).fit(x[train], labels[train], **metadata)
        answers.put(test, answers_of(model, x[test], n_classes))
    return {"": answers}


def answers_of(model: BaseEstimator, x: np.ndarray, n_classes: int) -> Answers:
    predicted, probability = model.predict(x), np.full((len(x), n_classes), np.nan)
    if hasattr(model, "predict_proba"):
        probability = model.predict_proba(x)
    # One-against-one machines give a column for each pair, which is no evidence for a class.
    decisions = model.decision_function(x) if hasattr(model, "decision_function") else None
    if decisions is not None and decisions.ndim == 1:
        evidence = np.column_stack([-decisions, decisions])
    elif decisions is not None and decisions.shape[1] == n_classes:
        evidence = decisions
    elif hasattr(model, "predict_proba"):
        evidence = np.log(np.maximum(probability, _LEAST_PROBABILITY))
    else:
        evidence = (predicted[:, None] == np.arange(n_classes)).astype(float)
    forced = np.where(predicted >= 0, predicted, evidence.argmax(axis=1))
    return Answers(predicted, forced, evidence, probability)


def _missing(labels: np.ndarray, classes: Sequence[str]) -> str:
    absent = [f"'{name}'" for code, name in enumerate(classes) if code not in labels]
    return listing(absent) if absent else ""
