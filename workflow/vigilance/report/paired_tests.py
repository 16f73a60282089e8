"""Tests between methods that did the same job on the same people."""

from collections.abc import Sequence
from dataclasses import asdict, fields
from itertools import combinations
from math import isclose

import pandas as pd

from vigilance.project import Settings
from vigilance.report.comparison import by_dataset, method_name, origin
from vigilance.report.verdict import UNSEEN
from vigilance.stats.results import Result, holm
from vigilance.stats.t_tests import paired_t

_COLUMNS = ["dataset", "evaluation", "first", "second", *(f.name for f in fields(Result)), "data"]


def paired_tests(analyses: Sequence[Settings], states: dict[str, list[str]]) -> pd.DataFrame:
    """Each pair of methods under each held-out scheme, adjusted together within a data set.

    The papers' own protocols differ from each other, so a test between them would compare leaks.
    """
    rows = []
    for dataset, own in by_dataset(analyses).items():
        pairs = [
            (kind, first, second)
            for kind in UNSEEN
            for first, second in combinations(_rivals(own, kind, len(states[dataset])), 2)
        ]
        for (kind, first, second), test in zip(
            pairs, holm([_test(*p) for p in pairs]), strict=True
        ):
            names = {"evaluation": kind, "first": method_name(first), "second": method_name(second)}
            rows.append({"dataset": dataset, "data": origin(first)} | names | asdict(test))
    return pd.DataFrame(rows, columns=_COLUMNS)


def _rivals(analyses: list[Settings], kind: str, states: int) -> list[Settings]:
    """Those that tell all of the data set's states apart. Merging or dropping some is easier."""
    return [
        analysis
        for analysis in analyses
        if not analysis["question"]
        and analysis["people"].get(kind)
        and isclose(analysis["summary"][kind].get("chance", 0), 1 / states, rel_tol=1e-6)
    ]


def _test(kind: str, first: Settings, second: Settings) -> Result:
    scores = (pd.Series(analysis["people"][kind]) for analysis in (first, second))
    contrast = f"{method_name(first)} - {method_name(second)}"
    return paired_t(next(scores), next(scores), "balanced_accuracy", contrast)
