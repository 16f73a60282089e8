"""Score every model under each evaluation scheme, on real and on sham labels."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np
import pandas as pd

from vigilance.evaluation import engine, protocols
from vigilance.evaluation.controls import longest_state
from vigilance.evaluation.splits import Fold
from vigilance.project import Settings
from vigilance.seeds import rng_for
from vigilance.studies.eeg_eye_fusion.feature_sets import Cohort, FeatureSet
from vigilance.studies.eeg_eye_fusion.model import answer_keys, fold_loop
from vigilance.studies.eeg_eye_fusion.scores import PERSON_COLUMNS, person_rows

Split = Callable[[pd.DataFrame], list[Fold]]
MIN_TRAINING_WINDOWS = 4  # of each class, so that an inner split leaves two


def within_person(cohort: Cohort, settings: Settings, with_eye: bool) -> pd.DataFrame:
    """One person's scores. `with_eye` says whether anybody in the data set has eye data."""
    return _evaluate(cohort, ("paper", "blocked", "session"), settings, with_eye)


def across_people(cohort: Cohort, settings: Settings, with_eye: bool) -> pd.DataFrame:
    return _evaluate(cohort, ("subject",), settings, with_eye)


def protocols_of(sets: Sequence[FeatureSet], settings: Settings) -> dict[str, engine.Protocol]:
    """By scheme. Each scores all of the `sets` at once, and bears the name of the first."""
    name, model = sets[0].model, settings["model"]
    window = "window with eye data" if sets[0].eye else "window"
    shared: Settings = {
        "min_training": MIN_TRAINING_WINDOWS,
        "reasons": engine.Reasons(
            f"no {window} fits within {{}}",
            "too little data to train on both states and test on both",
        ),
    }
    split = partial(random_folds, count=model["folds"], seed=settings["seed"])
    paper = engine.Protocol(name, "paper", None, split, loop=fold_loop(sets, model, True), **shared)
    others = protocols.held_out(
        None, name, name, settings["evaluation"], loop=fold_loop(sets, model, False), **shared
    )
    return {protocol.evaluation: protocol for protocol in (paper, *others)}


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
    state = settings["evaluation"]["sham_state"] or longest_state(cohort.windows, cohort.states)
    return protocols.labelings(cohort.windows, cohort.states, state, part="half")


def _evaluate(
    cohort: Cohort, schemes: Sequence[str], settings: Settings, with_eye: bool
) -> pd.DataFrame:
    """A row for each person and metric, or one with the `reason` that there is no score."""
    # With eye data the regions are compared once fused, as in the paper.
    can_fuse = cohort.windows.query("tracked")["state"].nunique() == 2
    families = [(cohort.eeg_sets(by_region=not can_fuse), False)]
    families += [(cohort.eye_sets(), True)] if with_eye else []
    rows = []
    for kind, (labels, classes) in labelings(cohort, settings).items():
        for sets, needs_eye in families:
            usable = cohort.windows["tracked"] | (not needs_eye)
            windows = cohort.windows.assign(label=np.where(usable, labels, -1))
            for scheme in schemes:
                protocol = protocols_of(sets, settings)[scheme]
                result = engine.cross_validate(protocol, cohort.matrix, windows, classes)
                found = [*_not_possible(sets, result.reasons), *_scored(result, windows)]
                rows += [row | {"evaluation": scheme, "labels": kind} for row in found]
    return pd.DataFrame(rows, columns=PERSON_COLUMNS)


def _scored(result: engine.CrossValidation, windows: pd.DataFrame) -> Iterator[Settings]:
    tested = result.answers.tested
    for rows in windows.groupby("subject").indices.values():
        if len(own := rows[tested[rows]]):
            answers: dict = {key: found.predicted[own] for key, found in result.by_model.items()}
            yield from person_rows(windows.iloc[own], answers)


def trainable(folds: Sequence[Fold], labels: np.ndarray) -> list[Fold]:
    return engine.trainable(folds, labels, 2, MIN_TRAINING_WINDOWS)


def _not_possible(sets: Sequence[FeatureSet], reasons: dict[str, str]) -> Iterator[Settings]:
    for subject, reason in reasons.items():
        for model, features in answer_keys(sets):
            yield {"model": model, "features": features, "subject": subject, "reason": reason}
