"""The statistical tests that every study's scores get. The unit is the person."""

import pandas as pd

from vigilance.evaluation.predictions import PROTOCOL_COLUMNS
from vigilance.evaluation.scores import GROUP
from vigilance.stats.results import Result, holm
from vigilance.stats.t_tests import one_sample_t, paired_t

MEASURE = "balanced_accuracy"


def above_chance(scores: pd.DataFrame) -> list[Result]:
    """Does each protocol's score differ from chance?"""
    return holm(
        [
            one_sample_t(own["value"], own["chance"].iloc[0], MEASURE, f"{name} - chance")
            for name, own in _by_protocol(scores).items()
        ]
    )


def paper_vs_rest(scores: pd.DataFrame) -> list[Result]:
    """Does the first protocol, the paper's, differ from held-out data and from sham labels?"""
    protocols = _by_protocol(scores)
    first = next(iter(protocols), "")
    if not first.endswith("/paper/real"):
        return []
    return holm(
        [
            paired_t(protocols[first]["value"], own["value"], MEASURE, f"{first} - {name}")
            for name, own in protocols.items()
            if name == first.removesuffix("real") + "sham"
            or (name.endswith("/real") and "/paper/" not in name)
        ]
    )


def _by_protocol(scores: pd.DataFrame) -> dict[str, pd.DataFrame]:
    people = scores[(scores["metric"] == MEASURE) & (scores["subject"] != GROUP)]
    groups = people.groupby(PROTOCOL_COLUMNS, sort=False)
    return {"/".join(key): own.set_index("subject") for key, own in groups}
