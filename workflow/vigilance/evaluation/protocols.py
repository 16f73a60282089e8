"""Run estimators under the evaluation schemes, on real and on sham labels."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
import xarray as xr
from sklearn.base import BaseEstimator, clone

from vigilance.errors import NotPossible, listing
from vigilance.evaluation import splits
from vigilance.evaluation.controls import drift_confound, sham_labels
from vigilance.evaluation.predictions import NOT_TESTED, SKIPPED_COLUMNS
from vigilance.evaluation.splits import Fold
from vigilance.project import Settings


@dataclass(frozen=True)
class Protocol:
    model: str
    evaluation: str
    estimator: BaseEstimator
    split: Callable[[pd.DataFrame], list[Fold]]
    per_person: bool = True  # or one model for all people


def held_out(
    estimator: BaseEstimator, individual: str, generic: str, settings: Settings
) -> list[Protocol]:
    """The three schemes that every study is put through. The names are those of its models."""
    by_subject = partial(splits.by_subject, most=settings["max_subject_folds"])
    return [
        Protocol(
            individual, "blocked", estimator, partial(splits.blocked, most=settings["blocks"])
        ),
        Protocol(individual, "session", estimator, splits.by_session),
        Protocol(generic, "subject", estimator, by_subject, per_person=False),
    ]


def real_labels(windows: pd.DataFrame, classes: Sequence[str]) -> np.ndarray:
    return pd.Index(classes).get_indexer(windows["state"])


def evaluate(
    protocols: Sequence[Protocol],
    features: np.ndarray,
    windows: pd.DataFrame,
    classes: Sequence[str],
    sham_state: str | None,
) -> tuple[xr.Dataset, pd.DataFrame]:
    """The predictions, and a table of who could not be scored and why.

    The `state` of each window is one of `classes`. Without a `sham_state`, only real labels run.
    """
    labelings = {"real": (real_labels(windows, classes), list(classes))}
    if sham_state is not None:
        parts = [f"part {index + 1} of {sham_state}" for index in range(len(classes))]
        labelings["sham"] = (sham_labels(windows, sham_state, len(classes)), parts)

    keys, answers, skipped = [], [], []
    for kind, (labels, names) in labelings.items():
        for protocol in protocols:
            key = (protocol.model, protocol.evaluation, kind)
            predicted, forced, reasons = _run(
                protocol, features, windows.assign(label=labels), names
            )
            keys.append(key)
            answers.append((labels, predicted, forced))
            skipped += [(*key, subject, reason) for subject, reason in reasons.items()]

    codes = np.array(answers, np.int16).swapaxes(0, 1)
    predictions = xr.Dataset(
        {
            name: (("protocol", "window"), values)
            for name, values in zip(("truth", "predicted", "forced"), codes, strict=True)
        },
        {
            name: ("protocol", values)
            for name, values in zip(
                ("model", "evaluation", "labels"), np.array(keys).T, strict=True
            )
        }
        | {name: ("window", _plain(column)) for name, column in windows.items()}
        | {"classes": np.array(classes, str)},
        {"sham_state": sham_state or "", "drift_confound": drift_confound(windows)},
    )
    return predictions, pd.DataFrame(skipped, columns=SKIPPED_COLUMNS)


def usable_folds(protocol: Protocol, windows: pd.DataFrame, n_classes: int) -> Iterator[Fold]:
    """The protocol's folds for these windows that have every class to train on."""
    labels = windows["label"].to_numpy()
    for fold in protocol.split(windows):
        if len(fold.test) and len(np.unique(labels[fold.train])) == n_classes:
            yield fold


def _run(
    protocol: Protocol, features: np.ndarray, windows: pd.DataFrame, classes: Sequence[str]
) -> tuple[np.ndarray, np.ndarray, dict[str, str]]:
    predicted, forced = np.full((2, len(windows)), NOT_TESTED)
    labels = windows["label"].to_numpy()
    people = windows.groupby("subject").indices
    reasons = {}
    for subject, rows in people.items():
        if missing := _missing(labels[rows], classes):
            reasons[subject] = f"no window fits within {missing}"
    labelled = {s: rows[labels[rows] >= 0] for s, rows in people.items() if s not in reasons}

    groups = [[s] for s in labelled] if protocol.per_person or not labelled else [list(labelled)]
    for group in groups:
        rows = np.concatenate([labelled[subject] for subject in group])
        try:
            for train, test in usable_folds(protocol, windows.iloc[rows], len(classes)):
                model = clone(protocol.estimator).fit(features[rows[train]], labels[rows[train]])
                predicted[rows[test]], forced[rows[test]] = _answers(model, features[rows[test]])
        except NotPossible as reason:
            reasons |= dict.fromkeys(group, str(reason))

    # A score over some of the classes would have another chance level, so there is none.
    for subject, rows in labelled.items():
        if missing := _missing(labels[rows][predicted[rows] != NOT_TESTED], classes):
            reasons.setdefault(
                subject, f"too little data to train on every state and test on {missing}"
            )
            predicted[rows] = forced[rows] = NOT_TESTED
    return predicted, forced, reasons


def _answers(model: BaseEstimator, features: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The model's answers, and the same with its best guess wherever it gave none."""
    predicted = model.predict(features)
    if (predicted >= 0).all():
        return predicted, predicted
    guesses = model.classes_[model.decision_function(features).argmax(axis=1)]
    return predicted, np.where(predicted >= 0, predicted, guesses)


def _missing(labels: np.ndarray, classes: Sequence[str]) -> str:
    absent = [f"'{name}'" for code, name in enumerate(classes) if code not in labels]
    return listing(absent) if absent else ""


def _plain(column: pd.Series) -> np.ndarray:
    return column.to_numpy(None if pd.api.types.is_numeric_dtype(column) else str)
