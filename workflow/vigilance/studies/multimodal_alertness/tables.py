"""The paper's Tables III to VII, and the repeated-measures ANOVA that belongs beside Table V."""

from math import isnan

import pandas as pd
from scipy import stats

from vigilance.errors import NotPossible
from vigilance.report.exhibit import Exhibit, Results
from vigilance.report.words import MISSING, number
from vigilance.stats.regression import simple_regression
from vigilance.stats.results import Result, result_table
from vigilance.studies.multimodal_alertness import tests, views
from vigilance.studies.multimodal_alertness.measures import PHYSIOLOGY, SHORT, TESTS

# Two points always lie on a line.
MIN_STAGES = 3
CRITICAL_LEVEL = 0.1  # the paper's, in Table V


def fixed(value: float, digits: int = 2) -> str:
    return MISSING if isnan(value) else f"{value:.{digits}f}".replace("-", "−")


def p_text(p: float) -> str:
    return "< 0.001" if p < 0.001 else fixed(p, 3)


def correlation_matrix(results: Results) -> Exhibit:
    measures = results.table("measures.tsv")
    means = _enough_stage_means(measures)[views.present(measures)]
    matrix = means.corr(min_periods=MIN_STAGES).rename(index=SHORT, columns=SHORT)
    matrix = matrix.rename_axis("Measure")
    caption = (
        f"Pearson's r across the means of {len(means)} stages. Any two measures that trend with "
        "time correlate here; the table of correlations without the trend is the stricter one. "
        "PSV is peak saccadic velocity, VUR the voiced-to-unvoiced ratio, SRT the Stroop test, ART "
        "and VRT the auditory and visual response tests, LC letter counting and Sub the rating."
    )
    return Exhibit(matrix.reset_index(), caption, shown=matrix.map(fixed).reset_index())


def determination(results: Results) -> Exhibit:
    measures = results.table("measures.tsv")
    signals, names = views.present(measures, PHYSIOLOGY), views.present(measures, list(TESTS))
    if not signals or not names:
        raise NotPossible("it needs a signal and the table of a behavioural test")
    means = _enough_stage_means(measures)
    rows = [
        {"Test": SHORT[test]}
        | {SHORT[s]: simple_regression(means[s], means[test], "", "").effect_size for s in signals}
        for test in names
    ]
    data = pd.DataFrame(rows).set_index("Test")
    caption = f"Regressions across the means of {len(means)} stages."
    if len(signals) > 1:
        data["All together"] = [
            tests.on_all_signals(means, signals, t)[0].effect_size for t in names
        ]
        caption += " The last column is the multiple regression."
        if len(means) > len(signals) + 1:
            caption += (
                f" On {len(means)} points, {len(signals)} predictors of pure noise reach an R² of "
                f"{len(signals) / (len(means) - 1):.2f} on average."
            )
        else:
            caption += f" It needs {len(signals) + 2} stages."
    return Exhibit(data.reset_index(), caption, shown=data.map(fixed, digits=3).reset_index())


def published_anova(results: Results) -> Exhibit:
    measures = results.table("measures.tsv")
    test = tests.published_anova(measures)
    if isnan(test.p):
        raise NotPossible("it compares measures, and needs two that vary across stages")
    groups = views.stage_means(measures)[views.present(measures, views.NORMALISED)]
    groups = groups.loc[:, groups.count() > 1].rename(columns=SHORT)
    overall = groups.stack().mean()
    data = pd.DataFrame(
        {
            "Mean": groups.mean(),
            "Between groups SS": groups.count() * (groups.mean() - overall) ** 2,
            "Within group SS": ((groups - groups.mean()) ** 2).sum(),
        }
    ).rename_axis("Measure")
    data.loc["Overall"] = [overall, *data.iloc[:, 1:].sum()]
    between, within = data.iloc[-1, 1:]
    critical = stats.f.isf(CRITICAL_LEVEL, test.df1, test.df2)
    caption = (
        f"F({test.df1:g}, {test.df2:g}) = {number(test.statistic)}, p {_equals(test.p)}; the "
        f"critical F at {CRITICAL_LEVEL:g} is {number(critical)}. The paper divides the sums of "
        f"squares (SS) without their degrees of freedom, which gives {number(between / within)} "
        "here. Either way this asks whether unlike measures have the same mean, and says nothing "
        "about stages; the next table does."
    )
    return Exhibit(data.reset_index(), caption, shown=data.map(fixed, digits=4).reset_index())


def stage_anova(results: Results) -> Exhibit:
    measures = results.table("measures.tsv")
    found = _any_computed(tests.stage_anovas(measures))
    shown = pd.DataFrame(
        {
            "Measure": SHORT[test.measure],
            "People": test.n,
            "F": number(test.statistic),
            "df": MISSING if isnan(test.p) else f"{test.df1:.3g}, {test.df2:.3g}",
            "p": p_text(test.p),
            "p, Holm": p_text(test.p_adjusted),
            "Partial η²": fixed(test.effect_size),
        }
        for test in found
    )
    caption = (
        f"Stage within person, on the {len(views.common_stages(measures))} stages that everyone "
        "finished, with the Greenhouse-Geisser correction. Someone who lacks a measure in one of "
        "them is left out of that row."
    )
    return Exhibit(result_table(found), caption, shown=shown)


def task_decline(results: Results) -> Exhibit:
    return _z_table(results, tests.Z_FAMILIES[0], "slower")


def metric_rise(results: Results) -> Exhibit:
    return _z_table(results, tests.Z_FAMILIES[1], "less alert")


def _z_table(results: Results, names: list[str], meaning: str) -> Exhibit:
    measures = results.table("measures.tsv")
    found = _any_computed(tests.last_against_first(measures, names))
    rows = {
        SHORT[test.measure]: [
            fixed(test.statistic),
            p_text(test.p),
            p_text(test.p_adjusted),
            test.n,
        ]
        for test in found
    }
    shown = pd.DataFrame(rows, ["z", "p", "p, Bonferroni", "People"]).rename_axis("Variables")
    stages = views.stage_names(measures)[views.common_stages(measures)]
    caption = (
        f"Wilcoxon's signed-rank test of stage '{stages.iloc[-1]}', the last that everyone "
        f"finished, against stage '{stages.iloc[0]}'. A positive z means {meaning}."
    )
    if (people := max(test.n for test in found)) < 6:
        caption += f" With {people} people no exact p can fall below 0.05, whatever z suggests."
    return Exhibit(result_table(found), caption, shown=shown.reset_index())


def _equals(p: float) -> str:
    return p_text(p) if p < 0.001 else f"= {p_text(p)}"


def _any_computed(found: list[Result]) -> list[Result]:
    if not found:
        raise NotPossible("the data set has none of these measures")
    if all(isnan(test.p) for test in found):
        raise NotPossible(found[0].note.partition("not possible: ")[2])
    return found


def _enough_stage_means(measures: pd.DataFrame) -> pd.DataFrame:
    means = views.stage_means(measures)
    if len(means) < MIN_STAGES:
        raise NotPossible(
            f"it is computed across stages and needs {MIN_STAGES}; with {len(means)}, any two "
            "measures agree perfectly"
        )
    return means
