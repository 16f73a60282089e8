"""Scores of the questionnaires that resources/questionnaires describes."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from vigilance.io.phenotype import WEIGHT, Scale, Score, load_scale, read_ratings


@dataclass(frozen=True)
class Questionnaire:
    items: pd.DataFrame  # one row per subject
    scores: pd.DataFrame
    warnings: list[str]


def score_questionnaire(path: str | Path, name: str, subjects: Sequence[str]) -> Questionnaire:
    """`subjects` are the labels of all the tree's sub-* folders."""
    scale = load_scale(name)
    ratings = read_ratings(path, scale, subjects)
    table = pd.DataFrame(
        list(ratings.rows.values()),
        index=pd.Index(list(ratings.rows), name="subject", dtype=str),
        columns=ratings.columns,
        dtype=float,
    )
    return Questionnaire(table[list(scale.items)], score_items(table, name), ratings.warnings)


def score_items(items: pd.DataFrame, name: str) -> pd.DataFrame:
    """A score that lacks a rating is NaN. A weighted score appears only if there are weights."""
    scale = load_scale(name)
    return pd.DataFrame(
        {
            label: _score(items, score, scale) * score.factor
            for label, score in scale.scores.items()
            if score.kind != "weighted" or score.items[0] + WEIGHT in items
        }
    )


def _score(items: pd.DataFrame, score: Score, scale: Scale) -> pd.Series:
    ratings = items[list(score.items)].astype(float)
    for item in score.reversed:
        ratings[item] = scale.low + scale.high - ratings[item]
    if score.kind == "change":
        return ratings[score.items[-1]] - ratings[score.items[0]]
    if score.kind == "weighted":
        weights = items[[item + WEIGHT for item in score.items]].to_numpy(float)
        return (ratings * weights).sum(axis=1, skipna=False) / weights.sum(axis=1)
    return ratings.mean(axis=1, skipna=False)
