"""From answers to scores. The second state is the one that sensitivity is about."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from vigilance.evaluation.scores import (
    COLUMNS,
    GROUP,
    MIN_BLOCK_SECONDS,
    group_row,
    wilson_interval,
)
from vigilance.evaluation.timeline import covered_seconds
from vigilance.project import Settings

PROTOCOL = ["model", "features", "evaluation", "labels"]
PERSON_COLUMNS = [*COLUMNS, "reason"]


def person_rows(
    tested: pd.DataFrame, answers: dict[tuple[str, str], np.ndarray]
) -> Iterator[Settings]:
    """One person's metrics for each model. Intervals count blocks of time, never windows."""
    truth = tested["label"].to_numpy()
    seconds = [covered_seconds(tested[truth == label]) for label in (0, 1)]
    blocks = np.maximum(np.floor_divide(seconds, MIN_BLOCK_SECONDS), 1)
    person = {"subject": tested["subject"].iloc[0], "n": int(blocks.sum())}
    for (model, features), predicted in answers.items():
        right = predicted == truth
        recalls = [right[truth == label].mean() for label in (0, 1)]
        metrics = {
            "balanced_accuracy": (np.mean(recalls), 0.5, 4 / (1 / blocks).sum()),
            "accuracy": (right.mean(), max(truth.mean(), 1 - truth.mean()), blocks.sum()),
            "sensitivity": (recalls[1], 0.5, blocks[1]),
            "specificity": (recalls[0], 0.5, blocks[0]),
        }
        for metric, (value, chance, n) in metrics.items():
            low, high = wilson_interval(value, n)
            numbers = {"value": value, "ci_low": low, "ci_high": high, "chance": chance}
            yield person | {"model": model, "features": features, "metric": metric} | numbers


def score_table(people: pd.DataFrame) -> pd.DataFrame:
    """The group's row, then each person's, for every protocol and metric."""
    grouped: dict[tuple, list[Settings]] = {}
    for row in people.loc[people["reason"].isna(), COLUMNS].to_dict("records"):
        grouped.setdefault(tuple(row[key] for key in (*PROTOCOL, "metric")), []).append(row)
    rows = [row for own in grouped.values() for row in (group_row(own), *own)]
    return pd.DataFrame(rows, columns=COLUMNS).astype({"n": int})


def not_possible(people: pd.DataFrame) -> pd.DataFrame:
    """Sets of features that fail for one reason share a row."""
    columns = ["model", "evaluation", "labels", "subject", "reason"]
    return people.loc[people["reason"].notna(), columns].drop_duplicates()


def per_person(scores: pd.DataFrame, metric: str = "balanced_accuracy") -> pd.DataFrame:
    """People as rows, and a column for each model, features, evaluation and labels."""
    own = scores[(scores["metric"] == metric) & (scores["subject"] != GROUP)]
    return own.pivot(index="subject", columns=PROTOCOL, values="value")
