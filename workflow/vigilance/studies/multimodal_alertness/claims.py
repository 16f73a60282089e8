"""The paper's printed numbers, recomputed from one another."""

from collections.abc import Iterator
from operator import truediv

import numpy as np
from scipy import stats

from vigilance.audit.claim import Claim, check, derived, unchecked
from vigilance.audit.paper import Paper, numbers
from vigilance.audit.rounding import Formula, printed
from vigilance.audit.summaries import mean, sample_with, sd
from vigilance.stats.anova import one_way_anova_from_summary
from vigilance.stats.results import Result, bonferroni

_Z_TABLES = {"Table VI": "task_decline", "Table VII": "metric_rise"}
_BETWEEN, _WITHIN = "Between group sum of squares (df 7)", "Within group sum of squares (df 112)"
_MEAN, _SQUARES = "Within group mean", "Between groups SSD"


def claims(paper: Paper) -> Iterator[Claim]:
    parts = (_anova, _sums_of_squares, _z_tests, _determination, _directions, _people, _methods)
    for part in parts:
        yield from part(paper)


def _anova(paper: Paper) -> Iterator[Claim]:
    table, stages = paper.table("published_anova"), int(paper["stages"])
    cells, means = table[_SQUARES], numbers(table.loc[:"LC", _MEAN])
    df1, df2 = len(means) - 1, len(means) * (stages - 1)
    yield paper.check_count("df_between", "degrees of freedom between groups", df1)
    yield paper.check_count("df_within", "degrees of freedom within groups", df2)
    yield check(
        "Table V: the quotient of the two sums of squares",
        cells["F"],
        Formula(truediv, cells[_BETWEEN], cells[_WITHIN]),
    )
    yield check(
        "Table V: F, as the quotient of the mean squares",
        cells["F"],
        Formula(
            lambda between, within: between / df1 / (within / df2), *cells[[_BETWEEN, _WITHIN]]
        ),
        why="The printed F divides the sums of squares without their degrees of freedom. Both "
        "values exceed the critical one.",
    )
    spread = dict.fromkeys(means.index, np.sqrt(float(cells[_WITHIN]) / df2))
    result = one_way_anova_from_summary(means, spread, stages, "", "")
    yield derived(
        "Table V: F from the group means and the within-group sum of squares",
        result.statistic,
        f"p = {result.p:.3f}. The groups are the eight measures, so it says nothing about stages.",
    )
    alpha, label = paper.number("alpha"), tuple(map(int, paper["critical_df"]))
    yield check(
        f"Table V: critical F({df1}, {df2}) at {alpha:g}",
        cells["Critical F at 0.1"],
        stats.f.isf(alpha, df1, df2),
        why=f"Tables of F list {df1} and 120 degrees of freedom, with "
        f"{stats.f.isf(alpha, df1, 120):.5f}. The paper labels it F{label}, which would be "
        f"{stats.f.isf(alpha, *label):.3f}.",
    )


def _sums_of_squares(paper: Paper) -> Iterator[Claim]:
    table, stages = paper.table("published_anova"), int(paper["stages"])
    groups, overall = table.loc[:"LC"], table.at["Overall", _MEAN]
    yield check("Table V: overall mean", overall, Formula(mean, *groups[_MEAN]))
    for name, (own, squares) in groups.iterrows():
        found = Formula(lambda group, grand: stages * (group - grand) ** 2, own, overall)
        claim = f"Table V, {name}: between-group squares over {stages} stages"
        yield check(claim, squares, found, why="This cell or the group's mean may be misprinted.")
    yield check(
        "Table V: between-group sum of squares, as the sum of its column",
        table.at[_BETWEEN, _SQUARES],
        Formula(lambda *squares: sum(squares), *groups[_SQUARES]),
        why="The total may come from another scaling of the measures, or another version of the "
        "table.",
    )
    yield unchecked(
        "Table V: within-group sum of squares",
        table.at[_WITHIN, _SQUARES],
        f"The values by stage are not printed. It counts {stages} stages, which "
        f"{paper['finished']} of the {paper['people']} people finished.",
    )


def _z_tests(paper: Paper) -> Iterator[Claim]:
    for place, name in _Z_TABLES.items():
        table = paper.table(name)
        for measure, (z, p) in table.items():
            implied = stats.norm.isf(printed(p).value / 2)
            yield check(
                f"{place}, {measure}: two-sided p of z = {z}, uncorrected",
                p,
                Formula(_two_sided_p, z),
                why=f"The printed p belongs to z = {implied:.2f}, so one of the two may be "
                "misprinted.",
            )
        z_scores = numbers(table.loc["z-score"])
        family = bonferroni([Result("z", m, "", p=_two_sided_p(z)) for m, z in z_scores.items()])
        best = min(family, key=lambda result: result.p)
        before, after = (sum(getattr(r, p) < 0.05 for r in family) for p in ("p", "p_adjusted"))
        yield check(
            f"{place}, {best.measure}: the smallest p, with the Bonferroni correction that the "
            "text states",
            table.at["p-value", best.measure],
            best.p_adjusted,
            why=f"The table may show p before the correction. Corrected for {len(family)} tests, "
            f"{after} of the {before} below 0.05 {'stays' if after == 1 else 'stay'} there.",
        )
        yield unchecked(
            f"{place}: the z scores",
            f"{z_scores.min()} to {z_scores.max()}",
            "The paper names no test, and prints no scores by person.",
        )


def _two_sided_p(z: float) -> float:
    return float(2 * stats.norm.sf(abs(z)))


def _determination(paper: Paper) -> Iterator[Claim]:
    matrix = paper.table("correlation_matrix")
    for (test, signal), stated in paper.table("determination").stack().items():
        r = matrix.at[test, signal]
        yield check(
            f"Table IV, {test} on {signal}: R², as the square of Table III's r = {r}",
            stated,
            Formula(np.square, r),
            why=f"The printed R² belongs to |r| = {np.sqrt(float(stated)):.3f}. One of the two "
            "cells may be misprinted.",
        )


def _directions(paper: Paper) -> Iterator[Claim]:
    """The text gives signs in words; Table III gives the numbers."""
    matrix = paper.table("correlation_matrix")
    for test in paper["positive_with_psv"]:
        yield check(
            f"Section IV-B: r of {test} with PSV, called high and positive",
            "> 0",
            Formula(float, matrix.at[test, "PSV"]),
            why="The sentence may mean another measure, or score this one the other way round.",
        )
    for name, r in matrix["Sub"].drop(["Sub", "M_a"]).items():
        falls = name in paper["falling"]
        yield check(
            f"Section IV-B: r of {name} with the fatigue rating, as {name} is said to "
            f"{'fall' if falls else 'rise'} when alertness falls",
            "< 0" if falls else "> 0",
            Formula(float, r),
            why="Table III may score this test by right responses, and the text by time.",
        )
    yield unchecked(
        "Table III: r of M_a with the fatigue rating",
        matrix.at["M_a", "Sub"],
        f"The values by stage are not printed. Alpha alone has r = {matrix.at['Alpha', 'Sub']}, "
        "and any two measures that drift with the stages correlate.",
    )


def _people(paper: Paper) -> Iterator[Claim]:
    (women, *of_women), (men, *of_men) = paper["women"], paper["men"]
    yield paper.check_count("people", "people, as women and men", int(women) + int(men))

    def ages(*summary: float) -> np.ndarray:
        return np.r_[
            sample_with(summary[0], summary[1], int(women)),
            sample_with(summary[2], summary[3], int(men)),
        ]

    for key, what, statistic in (("age", "mean age", mean), ("age_sd", "SD of age", sd)):
        yield paper.check(
            key,
            f"{what}, from those of the women and the men (years)",
            Formula(lambda *summary, of=statistic: of(*ages(*summary)), *of_women, *of_men),
            why="One of the three summaries may be misprinted, or describe other people.",
        )


def _methods(paper: Paper) -> Iterator[Claim]:
    yield paper.check_count(
        "captured_khz",
        "sampling rate of speech, against Section II-D (kHz)",
        paper.number("recorded_khz"),
        why="The speech may have been resampled, or the number may come from the cited source.",
    )
    yield paper.check_count(
        "alpha_top_later",
        "upper edge of the alpha band, against the same section's list of bands (Hz)",
        paper.number("alpha_top_first"),
        why="Both are customary. At 256 Hz the nearest wavelet level spans 8 to 16 Hz.",
    )
    yield unchecked(
        "Eq. 24: the weights of M_a",
        ", ".join(paper["weights"]),
        "They were chosen on the experiment's own data, by a rule that is not given.",
    )
