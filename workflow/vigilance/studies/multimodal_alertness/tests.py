"""The study's statistical tests; study.yaml lists them."""

from dataclasses import replace

import numpy as np
import pandas as pd

from vigilance.evaluation.scores import GROUP
from vigilance.stats.anova import one_way_anova
from vigilance.stats.correlation import pearson, within_person_correlation
from vigilance.stats.permutation import reversal_test, sign_flip_test
from vigilance.stats.regression import multiple_regression, simple_regression
from vigilance.stats.repeated_measures import repeated_measures_anova
from vigilance.stats.results import Result, bonferroni, holm
from vigilance.stats.signed_rank import wilcoxon_z
from vigilance.stats.t_tests import one_sample_t
from vigilance.studies.multimodal_alertness import views
from vigilance.studies.multimodal_alertness.measures import (
    METRIC,
    PHYSIOLOGY,
    RATING,
    SHORT,
    TESTS,
)
from vigilance.studies.multimodal_alertness.prediction import (
    AS_PUBLISHED,
    CHANCE,
    MODELS,
    own_links,
)

# The two families of z tests: Tables VI and VII.
Z_FAMILIES = (list(TESTS), [METRIC, RATING])


def correlations(measures: pd.DataFrame) -> list[Result]:
    return [result for family in correlation_families(measures).values() for result in family]


def correlation_families(measures: pd.DataFrame) -> dict[str, list[Result]]:
    """The signals against the rating and M_a against the tests, in ever stricter ways."""
    known = views.present(measures)
    pairs = [(name, RATING) for name in [METRIC, *PHYSIOLOGY]] + [(METRIC, test) for test in TESTS]
    pairs = [pair for pair in pairs if set(pair) <= set(known)]
    means, own = views.stage_means(measures), views.normalised(measures)
    ways = {
        "stage_means": lambda x, y, *words: replace(
            pearson(means[x], means[y], *words), test="Pearson correlation of stage means"
        ),
        "within_person": lambda x, y, *words: within_person_correlation(
            own[x], own[y], own["subject"], *words
        ),
        "trend_removed": lambda x, y, measure, contrast: within_person_correlation(
            own[x], own[y], own["subject"], measure, contrast, trend=own["stage_number"]
        ),
    }
    return {
        way: holm([test(x, y, x, f"{SHORT[x]} with {SHORT[y]}") for x, y in pairs])
        for way, test in ways.items()
    }


def regressions(measures: pd.DataFrame) -> list[Result]:
    """On stage means: each signal on the stage, and each test on each signal and on all."""
    means = views.stage_means(measures)
    signals, tests = views.present(measures, PHYSIOLOGY), views.present(measures, list(TESTS))
    results = holm(
        [
            simple_regression(means.index.to_series(), means[name], name, f"{SHORT[name]} on stage")
            for name in signals
        ]
    )
    results += holm(
        [
            simple_regression(means[name], means[test], test, f"{SHORT[test]} on {SHORT[name]}")
            for test in tests
            for name in signals
        ]
    )
    if len(signals) > 1:
        results += [result for test in tests for result in on_all_signals(means, signals, test)]
    return results


def on_all_signals(means: pd.DataFrame, signals: list[str], test: str) -> list[Result]:
    predictors = means[signals].rename(columns=SHORT)
    return multiple_regression(predictors, means[test], test, f"{SHORT[test]} on all signals")


def anovas(measures: pd.DataFrame) -> list[Result]:
    return [published_anova(measures), *stage_anovas(measures)]


def published_anova(measures: pd.DataFrame) -> Result:
    groups = views.stage_means(measures)[views.present(measures, views.NORMALISED)]
    result = one_way_anova(groups, "stage_means", "the measures as groups, as published")
    return result.noting("it compares unlike measures and says nothing about stages")


def stage_anovas(measures: pd.DataFrame) -> list[Result]:
    common = views.common_stages(measures)
    return holm(
        [
            repeated_measures_anova(
                views.by_person(views.normalised(measures), name)[common],
                name,
                f"{SHORT[name]} across the {len(common)} stages that all finished",
            )
            for name in views.present(measures)
        ]
    )


def z_tests(measures: pd.DataFrame) -> list[Result]:
    return [result for family in Z_FAMILIES for result in last_against_first(measures, family)]


def last_against_first(measures: pd.DataFrame, names: list[str]) -> list[Result]:
    common, stage = views.common_stages(measures), views.stage_names(measures)
    results = []
    for name in views.present(measures, names):
        if len(common) < 2:
            result = Result("Wilcoxon signed-rank z", name, f"{SHORT[name]}: last - first stage")
            results.append(result.not_possible("needs 2 stages that everyone finished"))
            continue
        first, last, values = common[0], common[-1], views.by_person(measures, name)
        contrast = f"{SHORT[name]}: stage '{stage[last]}' - stage '{stage[first]}'"
        results.append(wilcoxon_z(values[last], values[first], name, contrast))
    return [result.noting("adjusted by Bonferroni's method") for result in bonferroni(results)]


def against_reversal(measures: pd.DataFrame) -> list[Result]:
    """M_a as published, and on a new person, against reversing some people's ratings."""
    pull, margin = own_links(measures).to_numpy().T

    def refitted(signs: np.ndarray) -> np.ndarray:
        """Of the line from the other people, only the sign matters to the order of two stages."""
        slopes = (signs @ pull)[:, None] - signs * pull
        return np.mean(np.sign(slopes) * signs * margin, axis=1)

    contrast = "against reversed ratings"
    new = Result("sign flips of whole people, refitted", "balanced_accuracy", f"m_a {contrast}")
    return [
        sign_flip_test(margin, "balanced_accuracy", f"{AS_PUBLISHED} {contrast}"),
        reversal_test(len(margin), refitted, new),
    ]


def against_the_clock(scores: pd.DataFrame) -> list[Result]:
    """People share only the direction of the clock and, if it is fitted, that of M_a."""
    return [beyond_the_clock(scores, model) for model in (AS_PUBLISHED, "m_a")]


def beyond_the_clock(scores: pd.DataFrame, model: str) -> Result:
    values = _by_model(scores, "balanced_accuracy")
    gains = (values[model] - values["stage_alone"]).dropna().to_numpy()
    return sign_flip_test(gains, "balanced_accuracy", f"{model} - stage_alone")


def prediction(scores: pd.DataFrame) -> list[Result]:
    """M_a as published against chance. New people's scores share training data: no t test fits."""
    own = _by_model(scores, "balanced_accuracy")[AS_PUBLISHED]
    return holm([one_sample_t(own, CHANCE, "balanced_accuracy", f"{AS_PUBLISHED} - chance")])


def _by_model(scores: pd.DataFrame, metric: str) -> pd.DataFrame:
    own = scores[(scores["metric"] == metric) & (scores["subject"] != GROUP)]
    wide = own.pivot(index="subject", columns="model", values="value")
    return wide.reindex(columns=[AS_PUBLISHED, *MODELS]).astype(float)
