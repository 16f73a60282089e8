"""The statistical tests that every study's scores get. The unit is the person."""

from dataclasses import replace

import pandas as pd

from vigilance.evaluation.predictions import PROTOCOL_COLUMNS
from vigilance.evaluation.scores import GROUP
from vigilance.names import NOT_POSSIBLE
from vigilance.stats.results import Result, holm
from vigilance.stats.t_tests import one_sample_t, paired_t

MEASURE = "balanced_accuracy"


def against_null(verdicts: pd.DataFrame) -> list[Result]:
    """The permutation tests behind the verdicts. Each scheme is a question of its own."""
    results = []
    for row in verdicts.to_dict("records"):
        contrast = f"{row['model']}/{row['evaluation']}/real - null"
        result = Result("one-sided permutation test", MEASURE, contrast)
        if row["verdict"] == NOT_POSSIBLE:
            results.append(result.not_possible(row["reason"]))
            continue
        numbers = {"statistic": row["score"], "estimate": row["score"] - row["null_mean"]}
        note = f"{row['arrangements']:.0f} labellings compared"
        p, n = row["p"], int(row["n"])
        results.append(replace(result, p=p, p_adjusted=p, n=n, note=note, **numbers))
    return results


def above_chance(scores: pd.DataFrame) -> list[Result]:
    """Does each protocol's score differ from chance? Not for held-out scores on real labels.

    Their null need not sit at chance, and new people's scores share training data.
    """
    return holm(
        [
            one_sample_t(own["value"], own["chance"].iloc[0], MEASURE, f"{name} - chance")
            for name, own in _by_protocol(scores).items()
            if _is_for_t_test(name)
        ]
    )


def _is_for_t_test(name: str) -> bool:
    _, evaluation, labels = name.rsplit("/", 2)
    return evaluation != "subject" and (evaluation == "paper" or labels == "sham")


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
