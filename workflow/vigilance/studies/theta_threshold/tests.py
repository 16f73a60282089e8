"""The study's own statistical tests; study.yaml lists them."""

from itertools import combinations

import pandas as pd

from vigilance.stats.results import Result, holm
from vigilance.stats.t_tests import paired_t


def conditions(accuracy: pd.DataFrame) -> list[Result]:
    """The paper pairs sessions. One person's sessions are not independent, so people pair too."""
    names = accuracy["condition"].unique()
    if len(names) < 2:
        note = "not possible: needs two conditions, which `model.conditions` names"
        return [Result("paired t", "accuracy", "between conditions", note=note)]
    sessions = accuracy.pivot(index=["subject", "session"], columns="condition", values="accuracy")
    results = []
    for unit in ("sessions, as published", "people"):
        family = []
        for first, second in combinations(names, 2):
            pairs = sessions[[first, second]]
            if unit == "people":
                pairs = pairs.dropna().groupby("subject").mean()
            contrast = f"{first} - {second} (over {unit})"
            family.append(paired_t(pairs[first], pairs[second], "accuracy", contrast))
        results += holm(family)
    return results


def blinks(check: pd.DataFrame) -> list[Result]:
    contrast = "all windows - windows without a blink"
    return [paired_t(check["all_windows"], check["without_blinks"], "balanced_accuracy", contrast)]
