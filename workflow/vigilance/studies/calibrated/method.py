"""The model as the permutation test runs it: calibrated anew, and fitted in closed form."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from vigilance.evaluation.engine import Answers
from vigilance.evaluation.method import Calibration, Method
from vigilance.evaluation.protocols import real_labels
from vigilance.evaluation.reliability import equal_shares
from vigilance.evaluation.splits import Fold
from vigilance.features.covariances import feature_kinds
from vigilance.features.windows import CALIBRATION
from vigilance.models.logistic import kind_scales, middle
from vigilance.models.ridge_folds import weighted_ridge
from vigilance.project import Settings
from vigilance.studies.calibrated.adaptation import adapt
from vigilance.studies.calibrated.features import Cohort
from vigilance.studies.calibrated.model import PROTOCOLS, classes_of
from vigilance.studies.calibrated.training import protocol_of, thinned


def load(files: Sequence[str], settings: Settings, unlabelled: bool = False) -> Method:
    return method_of(Cohort.load(files, unlabelled), settings)


def method_of(cohort: Cohort, settings: Settings) -> Method:
    classes = classes_of(cohort, settings["states"])
    kinds = feature_kinds(len(settings["features"]["bands"]), len(cohort.channels))
    features: np.ndarray | Calibration = partial(_calibrate, cohort, classes, settings)
    if CALIBRATION in (windows := cohort.windows):  # with trials, no label has a say in it
        adapted = adapt(cohort, classes[0], settings)
        windows, features = adapted.windows, adapted.x
    return Method(
        [protocol_of(*pair, kinds, settings) for pair in PROTOCOLS],
        windows.assign(label=real_labels(windows, classes)),
        classes,
        features,
        partial(_first_step, kinds, settings),
    )


def _calibrate(
    cohort: Cohort, classes: list[str], settings: Settings, rows: np.ndarray, labels: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    windows = cohort.windows.iloc[rows].reset_index(drop=True)
    windows = windows.assign(row=rows, state=np.append(classes, "")[labels])
    person = replace(cohort, windows=windows, covariances=cohort.covariances[rows])
    # Relabelled, the first state may come last, and nothing would be left after its start.
    adapted = adapt(person, classes[0], settings, keep_earlier=True)
    return adapted.windows["row"].to_numpy(), adapted.x


def _first_step(
    kinds: np.ndarray,
    settings: Settings,
    x: np.ndarray,
    windows: pd.DataFrame,
    folds: Sequence[Fold],
) -> dict:
    """The logistic regression's first Newton step, at its middle penalty, is a ridge regression.

    Nothing in it is tuned, so no choice that the real labels made carries over to the null.
    """
    labels, rows = windows["label"].to_numpy(), thinned(windows, settings)
    weights = np.zeros(len(x))
    weights[rows] = equal_shares(windows["subject"].to_numpy()[rows], labels[rows])
    scaled = (x - x[rows].mean(axis=0)) / kind_scales(x[rows], kinds)
    outputs = weighted_ridge(scaled, labels, weights, folds, 4 / middle(settings["model"]["c"]))
    return {"": Answers.from_evidence(outputs)}
