"""Score every model under each evaluation scheme, on real and on sham labels."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np
import pandas as pd

from vigilance.errors import NotPossible, listing
from vigilance.evaluation import splits
from vigilance.evaluation.controls import sham_labels
from vigilance.evaluation.predictions import NOT_TESTED
from vigilance.evaluation.splits import Fold
from vigilance.project import Settings
from vigilance.seeds import rng_for
from vigilance.studies.eeg_eye_fusion.feature_sets import Cohort, FeatureSet
from vigilance.studies.eeg_eye_fusion.model import answer_all, answer_keys
from vigilance.studies.eeg_eye_fusion.scores import PERSON_COLUMNS, person_rows

Split = Callable[[pd.DataFrame], list[Fold]]
MIN_TRAINING_WINDOWS = 4  # of each class, so that an inner split leaves two


def within_person(cohort: Cohort, settings: Settings, with_eye: bool) -> pd.DataFrame:
    """One person's scores. `with_eye` says whether anybody in the data set has eye data."""
    schemes: dict[str, Split] = {
        "paper": partial(random_folds, count=settings["model"]["folds"], seed=settings["seed"]),
        "blocked": partial(splits.blocked, most=settings["evaluation"]["blocks"]),
        "session": splits.by_session,
    }
    return _evaluate(cohort, schemes, settings, with_eye)


def across_people(cohort: Cohort, settings: Settings, with_eye: bool) -> pd.DataFrame:
    split = partial(splits.by_subject, most=settings["evaluation"]["max_subject_folds"])
    return _evaluate(cohort, {"subject": split}, settings, with_eye)


def random_folds(windows: pd.DataFrame, count: int, seed: int) -> list[Fold]:
    """The paper's split: each label's windows are dealt at random into `count` equal parts."""
    part = np.empty(len(windows), int)
    for (subject, label), rows in windows.groupby(["subject", "label"]).indices.items():
        part[rng_for(seed, "folds", subject, label).permutation(rows)] = (
            np.arange(len(rows)) % count
        )
    return [Fold(np.flatnonzero(part != i), np.flatnonzero(part == i)) for i in np.unique(part)]


def labelings(cohort: Cohort, settings: Settings) -> dict[str, tuple[np.ndarray, list[str]]]:
    """For real and sham labels: each window's class or -1, and the names of the classes."""
    state = settings["evaluation"]["sham_state"] or cohort.states[0]
    return {
        "real": (cohort.labels, cohort.states),
        "sham": (sham_labels(cohort.windows, state, 2), [f"half {n} of {state}" for n in (1, 2)]),
    }


def _evaluate(
    cohort: Cohort, schemes: dict[str, Split], settings: Settings, with_eye: bool
) -> pd.DataFrame:
    """A row for each person and metric, or one with the `reason` that there is no score."""
    # With eye data the regions are compared once fused, as in the paper.
    can_fuse = cohort.windows.query("tracked")["state"].nunique() == 2
    families = [(cohort.eeg_sets(by_region=not can_fuse), False)]
    families += [(cohort.eye_sets(), True)] if with_eye else []
    rows = []
    for kind, (labels, classes) in labelings(cohort, settings).items():
        for sets, needs_eye in families:
            windows, absent = _usable(cohort.windows.assign(label=labels), classes, needs_eye)
            for scheme, split in schemes.items():
                found = [
                    *_not_possible(sets, absent),
                    *_scored(sets, cohort.matrix, windows, split, scheme, settings["model"]),
                ]
                rows += [row | {"evaluation": scheme, "labels": kind} for row in found]
    return pd.DataFrame(rows, columns=PERSON_COLUMNS)


def _usable(
    windows: pd.DataFrame, classes: Sequence[str], needs_eye: bool
) -> tuple[pd.DataFrame, dict[str, str]]:
    """The windows of the people who have both classes, and what the others lack."""
    usable = windows[(windows["label"] >= 0) & (windows["tracked"] | (not needs_eye))]
    present = usable.groupby("subject")["label"].agg(set)
    absent = {}
    for subject in windows["subject"].unique():
        own = present.get(subject, set())
        if missing := [f"'{name}'" for code, name in enumerate(classes) if code not in own]:
            what = "window with eye data" if needs_eye else "window"
            absent[subject] = f"no {what} fits within {listing(missing)}"
    return usable[~usable["subject"].isin(absent)], absent


def _scored(
    sets: Sequence[FeatureSet],
    matrix: np.ndarray,
    windows: pd.DataFrame,
    split: Split,
    scheme: str,
    model: Settings,
) -> Iterator[Settings]:
    if windows.empty:
        return
    labels, people = windows["label"].to_numpy(), windows.groupby("subject").indices
    try:
        folds = trainable(split(windows), labels)
    except NotPossible as reason:
        yield from _not_possible(sets, dict.fromkeys(people, str(reason)))
        return
    answers = answer_all(sets, matrix[windows.index], labels, folds, model, scheme == "paper")
    tested = next(iter(answers.values())) != NOT_TESTED
    for subject, rows in people.items():
        own = rows[tested[rows]]
        if len(set(labels[own])) == 2:
            yield from person_rows(windows.iloc[own], {key: a[own] for key, a in answers.items()})
        else:
            why = "too little data to train on both states and test on both"
            yield from _not_possible(sets, {subject: why})


def trainable(folds: Sequence[Fold], labels: np.ndarray) -> list[Fold]:
    return [
        fold
        for fold in folds
        if np.bincount(labels[fold.train], minlength=2).min() >= MIN_TRAINING_WINDOWS
    ]


def _not_possible(sets: Sequence[FeatureSet], reasons: dict[str, str]) -> Iterator[Settings]:
    for subject, reason in reasons.items():
        for model, features in answer_keys(sets):
            yield {"model": model, "features": features, "subject": subject, "reason": reason}
