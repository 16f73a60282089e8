"""A control, never a result: CCA fitted to each state apart, and applied without centring.

Each window is then transformed with weights that its own label chose, so the label is in the
features. We do not know that the paper did this.
"""

import numpy as np
import pandas as pd

from vigilance.evaluation.scores import balanced_accuracy
from vigilance.evaluation.splits import Fold
from vigilance.models.cca import CCAFusion
from vigilance.models.scaling import centre_and_scale
from vigilance.project import Settings
from vigilance.seeds import rng_for
from vigilance.studies.eeg_eye_fusion.feature_sets import Cohort
from vigilance.studies.eeg_eye_fusion.model import decide, thin_out
from vigilance.studies.eeg_eye_fusion.names import SCALP
from vigilance.studies.eeg_eye_fusion.schemes import MIN_TRAINING_WINDOWS, random_folds

COLUMNS = ["subject", "band", "input", "cca_fitted_to", "control_balanced_accuracy"]


def per_state_control(cohort: Cohort, settings: Settings) -> pd.DataFrame:
    """One person under the paper's split, on their features and on noise of the same scale."""
    windows = cohort.windows.assign(label=cohort.labels).query("tracked")
    labels, model = windows["label"].to_numpy(), settings["model"]
    if np.bincount(labels, minlength=2).min() < 2 * MIN_TRAINING_WINDOWS:
        return pd.DataFrame(columns=COLUMNS)
    subject, rows = windows["subject"].iloc[0], []
    folds = random_folds(windows, model["folds"], settings["seed"])
    for own in (own for own in cohort.fused_sets() if own.region == SCALP):
        x = cohort.matrix[np.ix_(windows.index, own.columns)]
        mean, scale = centre_and_scale(x)
        rng = rng_for(settings["seed"], "control", subject, own.band)
        noise = rng.normal(mean, np.where(np.isfinite(scale), scale, 0), x.shape)
        for name, given in (("features", np.where(np.isnan(x), mean, x)), ("noise", noise)):
            fused = {
                "both states": CCAFusion(len(own.eeg)).fit_transform(given),
                "each state": fuse_each_state(given, labels, len(own.eeg)),
            }
            rows += [
                (subject, own.band, name, fitted_to, _score(variates, labels, folds, model))
                for fitted_to, variates in fused.items()
            ]
    return pd.DataFrame(rows, columns=COLUMNS)


def fuse_each_state(x: np.ndarray, labels: np.ndarray, n_first: int) -> np.ndarray:
    states = [x[labels == label] for label in (0, 1)]
    pairs = min(len(CCAFusion(n_first).fit(own).correlations_) for own in states)
    fused = np.empty((len(x), 2 * pairs))
    for label, own in enumerate(states if pairs else []):
        fused[labels == label] = CCAFusion(n_first, pairs).fit(own).project(own)
    return fused


def _score(x: np.ndarray, labels: np.ndarray, folds: list[Fold], model: Settings) -> float:
    predicted = np.empty(len(labels), int)
    for train, test in folds:
        fold = Fold(thin_out(train, labels, model["max_training_windows"]), test)
        predicted[test] = decide(x, labels, fold, model) > 0
    return balanced_accuracy(labels, predicted)
