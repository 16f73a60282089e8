"""The study under every scheme, and the model that it leaves for new recordings."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import xarray as xr

from vigilance.errors import NotPossible
from vigilance.evaluation.controls import drift_confound, longest_state
from vigilance.evaluation.outcome import Outcome
from vigilance.evaluation.predictions import PROTOCOL_COLUMNS, SKIPPED_COLUMNS
from vigilance.evaluation.protocols import evaluate, real_labels
from vigilance.evaluation.scores import GROUP, score_table
from vigilance.models.saved import SCORE
from vigilance.project import Settings
from vigilance.studies.calibrated.adaptation import Adapted, adapt
from vigilance.studies.calibrated.features import Cohort
from vigilance.studies.calibrated.saved import CalibratedModel
from vigilance.studies.calibrated.training import complete_people, fit, protocol_of

FEATURES = "band_power+covariance"
PROTOCOLS = (("generic", "subject"), ("individual", "session"), ("individual", "blocked"))
LOOKING_AHEAD = "whole_recording_not_causal"


def run(
    adapted: Adapted,
    cohort: Cohort,
    settings: Settings,
    protocols: Sequence[tuple[str, str]] = PROTOCOLS,
    sham: bool = True,
) -> Outcome:
    """`protocols` are pairs of a model's name and a scheme."""
    windows, classes = adapted.windows, classes_of(cohort, settings["states"])
    sham_state = settings["evaluation"]["sham_state"] or longest_state(windows, classes)
    predictions, skipped = evaluate(
        [protocol_of(*pair, adapted.kinds, settings) for pair in protocols],
        adapted.x,
        windows,
        classes,
        sham_state if sham else None,
    )
    predictions = predictions.assign_attrs(
        features=FEATURES, sham_state=sham_state, drift_confound=drift_confound(cohort.windows)
    )
    absent = {
        subject: adapted.uncalibrated.get(subject, "no window is left after calibration")
        for subject in set(cohort.windows["subject"]) - set(windows["subject"])
    }
    left_out = (
        cohort.left_out
        | adapted.too_early
        | {f"sub-{subject}": reason for subject, reason in adapted.uncalibrated.items()}
        | {
            f"state {state}": "no recording holds a whole window of it"
            for state in settings["states"]
            if state not in classes
        }
    )
    return Outcome(predictions, _with_absent(skipped, predictions, absent), left_out)


def classes_of(cohort: Cohort, states: Sequence[str]) -> list[str]:
    """A later state without a window is left out, if another remains."""
    first, *others = states
    present = [state for state in others if (cohort.windows["state"] == state).any()]
    return [first, *(present or others)]


def whole_recording_scores(cohort: Cohort, settings: Settings) -> pd.DataFrame:
    """A new person's scores if all of their session, its future too, makes the reference."""
    adapted = adapt(cohort, settings["states"][0], settings, whole_session=True)
    outcome = run(adapted, cohort, settings, [(LOOKING_AHEAD, "subject")], sham=False)
    return score_table(outcome.predictions)


def final_model(
    adapted: Adapted, channels: list[str], outcome: Outcome, settings: Settings, about: Settings
) -> CalibratedModel:
    """Fitted on everyone. `about` has the data set's `name`, its `states`, and `simulated`."""
    classes = outcome.predictions["classes"].values.tolist()
    labels = real_labels(adapted.windows, classes)
    people, _ = complete_people(adapted, labels, classes)
    if not people:
        raise NotPossible("nobody has windows of every state after calibration")
    logistic = fit(adapted, labels, np.concatenate(list(people.values())), settings)
    scores = score_table(outcome.predictions).query(
        f"subject == '{GROUP}' and evaluation == 'subject' and metric == 'balanced_accuracy'"
    )
    held_out = {row["labels"]: {key: row[key] for key in SCORE} for _, row in scores.iterrows()}
    return CalibratedModel(
        classes,
        channels,
        {key: settings[key] for key in ("features", "model", "preprocess", "epochs")}
        | {k: about[k] for k in ("states", "breaks") if k in about},
        logistic,
        {"dataset": about["name"], "simulated": about["simulated"], "people": len(people)},
        held_out,
    )


def _with_absent(
    skipped: pd.DataFrame, predictions: xr.Dataset, absent: dict[str, str]
) -> pd.DataFrame:
    """People whom calibration left no window are missing under every protocol."""
    rows = []
    for key in zip(*(predictions[name].values.tolist() for name in PROTOCOL_COLUMNS), strict=True):
        own = skipped[(skipped[PROTOCOL_COLUMNS] == list(key)).all(axis=1)]
        reasons = absent | dict(zip(own["subject"], own["reason"], strict=True))
        rows += [(*key, *reason) for reason in sorted(reasons.items())]
    return pd.DataFrame(rows, columns=SKIPPED_COLUMNS)
