"""Figs 10-12, and the questionnaires' scores."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from vigilance.errors import NotPossible
from vigilance.io.phenotype import SCALES, load_scale
from vigilance.report import style
from vigilance.report.exhibit import Exhibit, Results
from vigilance.report.words import number
from vigilance.studies.fuzzy_erp.ratings import why_absent
from vigilance.studies.fuzzy_erp.report.common import estimate_text, fixed, legend_below

_TUKEY_CAPTION = (
    "Tukey's simultaneous 95 % intervals, as published: one that excludes 0 is drawn in blue. They "
    "treat the items as separate groups, though the same people rated all of them."
)


def _ratings(results: Results, name: str) -> pd.DataFrame:
    table = results.table(f"{name}.tsv")
    if table.empty:
        raise NotPossible(why_absent(name))
    return table


def _tests(results: Results, measure: str) -> pd.DataFrame:
    tests = results.table("statistics.tsv")
    return tests[tests["measure"] == measure]


def questionnaire_scores(results: Results) -> Exhibit:
    rows = []
    for name in SCALES:
        scale, table = load_scale(name), results.table(f"{name}.tsv")
        for column in (*scale.scores, *scale.items):
            if column in table and table[column].notna().any():
                values = table[column]
                rows.append((scale.title, column, values.count(), values.mean(), values.std()))
    if not rows:
        raise NotPossible("there are no questionnaires in the BIDS folder's phenotype/")
    data = pd.DataFrame(rows, columns=["scale", "measure", "n", "mean", "sd"])
    shown = pd.DataFrame(
        {
            "Questionnaire": data["scale"].mask(data["scale"].duplicated(), ""),
            "Score or item": data["measure"].str.replace("_", " "),
            "People": data["n"],
            "Mean": data["mean"].apply(fixed, digits=2),
            "SD": data["sd"].apply(fixed, digits=2),
        }
    )
    caption = (
        "Vigor and affect follow Monk's formulas, from 0 to 100. Their items and mood run from 0 "
        "to 10; workload and its items run from 0 to 20."
    )
    return Exhibit(data, caption, shown=shown)


def vigor_and_affect(results: Results) -> Exhibit:
    return _differences(results, "gva", ["vigor", "affect"], 3.0)


def workload(results: Results) -> Exhibit:
    return _differences(results, "nasa_tlx", ["workload"], 4.4)


def _differences(results: Results, scale: str, scores: list[str], height: float) -> Exhibit:
    _ratings(results, scale)
    tests = pd.concat([_tests(results, score) for score in scores])
    is_pair = tests["test"].str.contains("Tukey")
    if tests.loc[is_pair, "p"].isna().all():
        raise NotPossible(tests.loc[is_pair, "note"].iloc[0].removeprefix("not possible: "))
    figure, axes = style.new_figure(1, len(scores), height)
    for ax, score in zip(axes, scores, strict=True):
        draw_pairs(ax, tests[is_pair & (tests["measure"] == score)], score)
    anovas = [
        f"{row.measure.capitalize()}, {row.test}: F({number(row.df1)}, {number(row.df2)}) = "
        f"{number(row.statistic)}, p = {number(row.p, 2)}."
        for row in tests[~is_pair].dropna(subset="p").itertuples()
    ]
    return Exhibit(tests, " ".join([_TUKEY_CAPTION, *anovas]), figure)


def draw_pairs(ax: Axes, pairs: pd.DataFrame, score: str) -> None:
    for y, row in enumerate(pairs.itertuples()):
        colour = style.BLUE if row.estimate_low > 0 or row.estimate_high < 0 else style.GREY
        ax.plot([row.estimate_low, row.estimate_high], [y, y], "|-", color=colour)
        ax.plot(row.estimate, y, "o", color=colour)
    ax.axvline(0, color="black", linestyle="--", linewidth=1)
    ax.set_yticks(range(len(pairs)), pairs["contrast"].str.replace("_", " "))
    ax.set(title=score.capitalize(), xlabel="Difference of mean ratings")
    ax.set_ylim(len(pairs) - 0.5, -0.5)


def mood(results: Results) -> Exhibit:
    data, test = _ratings(results, "vas"), _tests(results, "mood").iloc[0]
    falls = (data["mood_before"] - data["mood_after"]).dropna()
    if falls.empty:
        raise NotPossible("nobody has both ratings")
    figure, (ax,) = style.new_figure(height=2.8)
    counts, _, _ = ax.hist(falls, "sturges", color=style.SKY, edgecolor="white")
    ax.axvline(0, color="black", linestyle="--", linewidth=1, label="No change")
    above = 1.12 * max(counts)
    half = test["estimate_high"] - test["estimate"]
    label = "Mean, with its 95 % interval"
    ax.errorbar(falls.mean(), above, xerr=half, fmt="o", color=style.BLUE, capsize=3, label=label)
    ax.set(xlabel="Drop in mood over the task", ylabel="People", ylim=(0, 1.12 * above))
    ax.yaxis.set_major_locator(MaxNLocator(integer=True))
    legend_below(figure, ax)
    caption = f"Above 0, mood fell. Paired t test: {estimate_text(test)}."
    return Exhibit(data, caption, figure)
