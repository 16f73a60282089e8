"""The study's statistical tests; study.yaml lists most of them. The unit is the person."""

from collections.abc import Sequence

import pandas as pd

from vigilance.stats.results import Result, fdr, holm
from vigilance.stats.t_tests import one_sample_t, paired_t
from vigilance.studies.eeg_eye_fusion.names import (
    BANDS,
    CCA,
    CONCATENATION,
    DECISION,
    EYE,
    NESTED,
    SVM,
    Model,
    contrast_name,
    features_name,
)
from vigilance.studies.eeg_eye_fusion.scores import per_person

MEASURE = "balanced_accuracy"
SCHEMES = ("paper", "blocked", "subject")


def against_chance(scores: pd.DataFrame) -> list[Result]:
    """The nested estimate, which stands for all regions and bands and needs no pick.

    Not on new people: their scores share training data, which a t test cannot allow for.
    """
    people = per_person(scores)
    family = [
        one_sample_t(people[key], 0.5, MEASURE, f"{key[0]}/{key[2]}/{key[3]} - chance")
        for key in people
        if key[0] == NESTED and key[2] != "subject"
    ]
    return holm(family) or [
        Result("one-sample t", MEASURE, "nested - chance").not_possible("no region was scored")
    ]


def fusion_vs_single(scores: pd.DataFrame) -> list[Result]:
    """The tests of the paper's Fig. 7, and the same on held-out data."""
    pairs = [
        ((CCA, features_name(band, with_eye=True)), (SVM, single))
        for band in BANDS
        for single in (band, EYE)
    ]
    return _compare(scores, pairs, SCHEMES, "fusion - one signal")


def cca_vs_simpler(scores: pd.DataFrame) -> list[Result]:
    """On unseen stretches, where CCA has no sight of the test windows."""
    fused = [features_name(band, with_eye=True) for band in BANDS]
    pairs = [((CCA, name), (other, name)) for name in fused for other in (CONCATENATION, DECISION)]
    return _compare(scores, pairs, ["blocked"], "CCA - simpler fusion")


def eye_changes(means: pd.DataFrame) -> list[Result]:
    if means["state"].nunique() < 2:
        return [Result("paired t", "eye features", "between states").not_possible("no eye data")]
    return holm([_between_states(own, "mean", str(n)) for n, own in means.groupby("feature")])


def channel_tests(power: pd.DataFrame) -> pd.DataFrame:
    """The second state less the first at each channel, adjusted across one band's channels."""
    rows = []
    for band, own in power.groupby("band", sort=False) if power["state"].nunique() > 1 else []:
        channels = dict(iter(own.groupby("channel", sort=False)))
        tests = fdr([_between_states(values, "power_db", "power") for values in channels.values()])
        rows += [
            (band, channel, t.estimate, t.statistic, t.df1, t.p, t.p_adjusted, t.n)
            for channel, t in zip(channels, tests, strict=True)
        ]
    columns = ["band", "channel", "change_db", "t", "df", "p", "p_fdr", "n"]
    return pd.DataFrame(rows, columns=columns)


def _between_states(means: pd.DataFrame, column: str, measure: str) -> Result:
    first, second = means["state"].unique()
    wide = means.pivot(index="subject", columns="state", values=column)
    return paired_t(wide[second], wide[first], measure, f"{second} - {first}")


def _compare(
    scores: pd.DataFrame, pairs: list[tuple[Model, Model]], schemes: Sequence[str], question: str
) -> list[Result]:
    people, results = per_person(scores), []
    for scheme in schemes:
        real = {key[:2]: people[key] for key in people if key[2:] == (scheme, "real")}
        family = [
            paired_t(real[first], real[second], MEASURE, contrast_name(first, second, scheme))
            for first, second in pairs
            if first in real and second in real
        ]
        results += holm(family)
    return results or [Result("paired t", MEASURE, question).not_possible("no fusion was scored")]
