"""Does M_a predict a left-out person's ratings better than alpha alone, or than the clock?

Ratings and predictors count from each person's own mean, since people use a scale differently and
M_a is normalised within the person. The two-class question is which of two stages was rated
sleepier.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy import stats

from vigilance.errors import NotPossible
from vigilance.evaluation.predictions import SKIPPED_COLUMNS
from vigilance.evaluation.scores import COLUMNS, GROUP, mean_with_interval, wilson_interval
from vigilance.studies.multimodal_alertness.measures import METRIC, RATING
from vigilance.studies.multimodal_alertness.metric import share_of_own_maximum

AS_PUBLISHED = "m_a_as_published"
# Each fitted model's predictors.
MODELS = {
    "m_a": [METRIC],
    "alpha_alone": ["alpha"],
    "stage_alone": ["stage_number"],
    "stage_and_m_a": ["stage_number", METRIC],
}
CHANCE = 0.5
NO_CLOCK = "the stages are named conditions, so their number is the label and no clock"
_TIE = 1e-12
_NO_WIDTH = 1e-9


def score(measures: pd.DataFrame, stage_is_time: bool = True) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The tables scores.tsv and not_possible.tsv. Every model is scored on the same stages."""
    rated = measures.assign(alpha=share_of_own_maximum(measures, ["alpha"])["alpha"])
    rated = rated.dropna(subset=[RATING, METRIC]).sort_values("stage_number")
    people = {
        subject: rated[rated["subject"] == subject] for subject in measures["subject"].unique()
    }
    rows, skipped = [], []
    for model, predictors in ({AS_PUBLISHED: [METRIC]} | MODELS).items():
        evaluation = "paper" if model == AS_PUBLISHED else "subject"
        protocol = {"model": model, "evaluation": evaluation, "labels": "real"}
        training = _training_rows(people, predictors)
        scored = []
        for subject, own in people.items():
            try:
                if "stage_number" in predictors and not stage_is_time:
                    raise NotPossible(NO_CLOCK)
                predicted = _predict(model, own, [t for s, t in training.items() if s != subject])
            except NotPossible as reason:
                skipped.append(protocol | {"subject": subject, "reason": str(reason)})
                continue
            metrics = _metrics(_centred(own, [RATING])[:, 0], predicted, model != AS_PUBLISHED)
            scored += [row | {"subject": subject} for row in metrics]
        features = {"features": "+".join(predictors)}
        rows += [row | protocol | features for row in [*_group_rows(scored), *scored]]
    return pd.DataFrame(rows, columns=COLUMNS), pd.DataFrame(skipped, columns=SKIPPED_COLUMNS)


def ordered_rightly(ratings: np.ndarray, predicted: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each two stages rated differently: 1, 0 or 0.5 for a tie, and whether the rating fell."""
    earlier, later = np.triu_indices(len(ratings), 1)
    change, expected = ratings[later] - ratings[earlier], predicted[later] - predicted[earlier]
    right = (1 + np.sign(change) * np.sign(expected) * (np.abs(expected) > _TIE)) / 2
    return right[change != 0], change[change != 0] < 0


def own_links(measures: pd.DataFrame) -> pd.DataFrame:
    """By person: the pull on the others' slope, and the published M_a's score less chance."""
    rated = measures.dropna(subset=[RATING, METRIC]).groupby("subject")
    links = {
        subject: (metric @ ratings, ordered_rightly(ratings, metric)[0].mean() - CHANCE)
        for subject, own in rated
        if own[RATING].nunique() > 1
        for metric, ratings in [_centred(own, [METRIC, RATING]).T]
    }
    return pd.DataFrame.from_dict(links, orient="index", columns=["pull", "margin"], dtype=float)


def _training_rows(people: dict[str, pd.DataFrame], predictors: list[str]) -> dict[str, np.ndarray]:
    """What each person adds to the fit for the others: the predictors, and then the rating."""
    complete = {subject: own.dropna(subset=predictors) for subject, own in people.items()}
    return {s: _centred(own, [*predictors, RATING]) for s, own in complete.items() if len(own) > 1}


def _predict(model: str, own: pd.DataFrame, training: list[np.ndarray]) -> np.ndarray:
    if own[RATING].nunique() < 2:
        raise NotPossible("needs two stages that have M_a and were rated differently")
    if model == AS_PUBLISHED:
        return own[METRIC].to_numpy()
    predictors = MODELS[model]
    if own[predictors].isna().any(axis=None):
        raise NotPossible("a rated stage has no EEG")
    if not training:
        raise NotPossible("needs a second person with two rated stages")
    stacked = np.concatenate(training)
    slopes = np.linalg.lstsq(stacked[:, :-1], stacked[:, -1])[0]
    return _centred(own, predictors) @ slopes


def _centred(table: pd.DataFrame, columns: list[str]) -> np.ndarray:
    values = table[columns].to_numpy(float)
    return values - values.mean(axis=0)


def _metrics(ratings: np.ndarray, predicted: np.ndarray, in_points: bool) -> Iterator[dict]:
    """Pairs share stages, so a person's score gets no interval."""
    right, fell = ordered_rightly(ratings, predicted)
    # Each pair is asked in both orders, which balances the classes: the two accuracies are equal.
    for metric in ("balanced_accuracy", "accuracy"):
        yield {"metric": metric, "value": right.mean(), "chance": CHANCE, "n": len(right)}
    if fell.any():
        value = right[fell].mean()
        yield {"metric": "recovery_accuracy", "value": value, "chance": CHANCE, "n": fell.sum()}
    if in_points:
        error = np.sqrt(np.mean((ratings - predicted) ** 2))
        yield {"metric": "rmse", "value": error, "chance": ratings.std(), "n": len(ratings)}


def _group_rows(people: list[dict]) -> Iterator[dict]:
    for metric in dict.fromkeys(row["metric"] for row in people):
        own = pd.DataFrame([row for row in people if row["metric"] == metric])
        summary = mean_with_interval(own["value"])
        if metric == "rmse":  # in rating points, so its interval must not be cut at 1
            half = stats.t.ppf(0.975, len(own) - 1) * own["value"].sem()
            low, high = np.maximum(summary["value"] + np.array([-half, half]), 0)
            if high - low < _NO_WIDTH:  # equal errors say nothing about their spread
                low = high = np.nan
            summary |= {"ci_low": low, "ci_high": high}
        elif len(own) > 1 and np.ptp(own["value"]) < _NO_WIDTH:  # as a t interval would have
            low, high = wilson_interval(summary["value"], len(own))
            summary |= {"ci_low": low, "ci_high": high}
        yield summary | {"subject": GROUP, "metric": metric, "chance": own["chance"].mean()}
