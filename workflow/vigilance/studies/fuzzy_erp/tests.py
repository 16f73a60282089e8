"""The study's statistical tests; study.yaml lists them.

The same people rate every item, so each published one-way ANOVA has the repeated-measures one
beside it.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import combinations
from math import nan

import pandas as pd

from vigilance.stats.agreement import cohens_kappa
from vigilance.stats.anova import one_way_anova, tukey
from vigilance.stats.correlation import pearson, within_person_correlation
from vigilance.stats.permutation import exchange_test, sign_flip_test
from vigilance.stats.repeated_measures import repeated_measures_anova
from vigilance.stats.results import Result, holm
from vigilance.stats.t_tests import one_sample_t, paired_t
from vigilance.studies.fuzzy_erp.ratings import items_of, why_absent
from vigilance.studies.fuzzy_erp.trends import PEAK_MEASURES
from vigilance.studies.fuzzy_erp.validation import by_design, compared, why_not_compared

_NO_PRESSES = "there are no key presses"
_NO_WIDTH = 1e-9


def _anova(items: pd.DataFrame, score: str) -> list[Result]:
    return [one_way_anova(items, score, "between items, as published")]


def _repeated(items: pd.DataFrame, score: str) -> list[Result]:
    return [repeated_measures_anova(items, score, "between items, within people")]


def _on_items(
    test: Callable[[pd.DataFrame, str], list[Result]],
    title: str,
    scale: str,
    score: str,
    ratings: pd.DataFrame,
) -> list[Result]:
    if ratings.empty:
        return [Result(title, score, "between items").not_possible(why_absent(scale))]
    return test(items_of(ratings, scale, score), score)


_one_way = partial(_on_items, _anova, "one-way ANOVA")
_pairwise = partial(_on_items, tukey, "Tukey")
_within_people = partial(_on_items, _repeated, "repeated-measures ANOVA")

vigor_anova = partial(_one_way, "gva", "vigor")
vigor_tukey = partial(_pairwise, "gva", "vigor")
vigor_repeated = partial(_within_people, "gva", "vigor")
affect_anova = partial(_one_way, "gva", "affect")
affect_tukey = partial(_pairwise, "gva", "affect")
affect_repeated = partial(_within_people, "gva", "affect")
workload_anova = partial(_one_way, "nasa_tlx", "workload")
workload_tukey = partial(_pairwise, "nasa_tlx", "workload")
workload_repeated = partial(_within_people, "nasa_tlx", "workload")


def mood_change(ratings: pd.DataFrame) -> list[Result]:
    if ratings.empty:
        return [Result("paired t", "mood", "before - after").not_possible(why_absent("vas"))]
    return [paired_t(ratings["mood_before"], ratings["mood_after"], "mood", "before - after")]


def erp_trends(trends: pd.DataFrame) -> list[Result]:
    return _slopes(trends, PEAK_MEASURES, "no segment has a peak")


def reaction_time_trends(trends: pd.DataFrame) -> list[Result]:
    return _slopes(trends, ("rt_mean_ms",), _NO_PRESSES)


def _slopes(trends: pd.DataFrame, measures: tuple[str, ...], reason: str) -> list[Result]:
    """People are the unit: each gives one slope, the mean over their sessions."""
    chosen = trends[trends["measure"].isin(measures)]
    family = [
        one_sample_t(own.groupby("subject")["estimate"].mean(), 0, measure, f"{state}: per minute")
        for (state, measure), own in chosen.groupby(["state", "measure"], sort=False)
    ]
    return holm(family) or [Result("one-sample t", "slope", "per minute").not_possible(reason)]


def recess(validation: pd.DataFrame) -> list[Result]:
    """The paper's third aim, which it judges by eye: does the rest change performance?"""
    family = []
    for measure in ("vigilance", "accuracy", "rt_mean_ms"):
        if validation[measure].notna().any():
            people = validation.groupby(["subject", "state"])[measure].mean().unstack()
            family += [
                paired_t(people[later], people[first], measure, f"{later} - {first}")
                for first, later in combinations(validation["state"].unique(), 2)
            ]
    absent = Result("paired t", "vigilance", "between phases")
    return holm(family) or [absent.not_possible("needs values in two phases")]


def within_people(validation: pd.DataFrame) -> list[Result]:
    """Do a person's vigilance and accuracy move together, and beyond what all people share?"""
    table = compared(validation)
    names = ("vigilance", "with accuracy (within people)")
    r = within_person_correlation(table["vigilance"], table["accuracy"], table["subject"], *names)
    if r.ci_high - r.ci_low < _NO_WIDTH:
        r = replace(r, ci_low=nan, ci_high=nan).noting("an exact fit has no interval")
    columns = ["vigilance", "accuracy"]
    changes = table.assign(**(table[columns] - table.groupby("subject")[columns].transform("mean")))
    varies = (table.groupby("subject")[columns].transform("nunique") > 1).all(axis=1)
    changes = changes[varies]
    products = (changes["vigilance"] * changes["accuracy"]).groupby(changes["subject"]).sum()
    fits = [own @ other.T for own, other in by_design(changes, *columns)]
    return [
        r,
        sign_flip_test(products.to_numpy(), *names),
        exchange_test(fits, "vigilance", "with accuracy (within people, beyond the phases' order)"),
    ]


def agreement(validation: pd.DataFrame) -> list[Result]:
    """A constant answer fits everyone alike, so it cannot pass, however often it is right."""
    groups = by_design(compared(validation), "vigilance_level", "accuracy_level")
    fits = [(own[:, None] == other[None]).sum(axis=-1) for own, other in groups]
    return [exchange_test(fits, "level", "phases that agree, against other people's vigilance")]


def kappa(validation: pd.DataFrame) -> list[Result]:
    table, names = compared(validation), ("level", "vigilance and accuracy")
    if table.empty:
        return [Result("Cohen's kappa", *names).not_possible(why_not_compared(validation))]
    result = cohens_kappa(table["vigilance_level"], table["accuracy_level"], *names)
    return [result.noting("each phase counts as a case, as in the paper")]


def correlation(validation: pd.DataFrame) -> list[Result]:
    """The paper's cases are phases. One person's are not independent, so people count too."""
    table = compared(validation)
    if table.empty:
        absent = Result("Pearson correlation", "vigilance", "with accuracy")
        return [absent.not_possible(why_not_compared(validation))]
    units = {"phases": table, "people": table.groupby("subject")[["vigilance", "accuracy"]].mean()}
    return [
        pearson(own["vigilance"], own["accuracy"], "vigilance", f"with accuracy (over {unit})")
        for unit, own in units.items()
    ]
