"""The paper's Figs 5 to 8."""

from math import ceil

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from vigilance.errors import NotPossible
from vigilance.report import style
from vigilance.report.exhibit import Exhibit, Results
from vigilance.stats.regression import fit_line
from vigilance.stats.results import bonferroni
from vigilance.stats.signed_rank import wilcoxon_z
from vigilance.studies.multimodal_alertness import tests, views
from vigilance.studies.multimodal_alertness.measures import (
    LONG,
    METRIC,
    PHYSIOLOGY,
    RATING,
    SHORT,
    TESTS,
)
from vigilance.studies.multimodal_alertness.tables import MIN_STAGES, fixed

_UNITS = {
    "alpha": "Share of the energy",
    "psv": "Eye widths a second",
    "vur": "Ratio of energies",
    RATING: "Rating (higher is sleepier)",
    METRIC: "M_a (higher is less alert)",
}
_SIGNIFICANT = 0.05


def stage_boxes(results: Results) -> Exhibit:
    measures = results.table("measures.tsv")
    names = views.present(measures, list(_UNITS))
    if not names:
        raise NotPossible("there is no signal and no rating")
    figure, axes = _panels(len(names))
    for ax, name in zip(axes, names, strict=True):
        values = views.by_person(measures, name)
        ax.boxplot(
            [values[stage].dropna() for stage in values],
            positions=values.columns,
            widths=0.55,
            boxprops={"color": style.BLUE},
            medianprops={"color": style.ORANGE},
            flierprops={"marker": "+", "markeredgecolor": style.VERMILION},
        )
        ax.plot(values.mean(), color="black")
        for stage in _changed_stages(values):
            ax.text(stage, 0.93, "*", ha="center", size=13, transform=ax.get_xaxis_transform())
        ax.margins(y=0.14)
        ax.set(title=LONG[name], ylabel=_UNITS[name])
        _stage_axis(ax, measures)
    people = measures.groupby("stage_number")["subject"].nunique()
    caption = (
        f"Boxes are over people: {people.iloc[0]} in the first stage and {people.iloc[-1]} in the "
        "last. The black line is the mean, and + an outlier. The paper marks the onset of fatigue "
        "without a rule; here * marks any stage that differs from the first (Wilcoxon, Bonferroni, "
        f"p < {_SIGNIFICANT:g})."
    )
    return Exhibit(measures[["subject", "stage", *names]], caption, figure)


def _changed_stages(values: pd.DataFrame) -> list[int]:
    first, *later = values.columns
    found = bonferroni([wilcoxon_z(values[stage], values[first], "", "") for stage in later])
    return [stage for stage, t in zip(later, found, strict=True) if t.p_adjusted < _SIGNIFICANT]


def regression_lines(results: Results) -> Exhibit:
    measures = results.table("measures.tsv")
    signals, names = views.present(measures, PHYSIOLOGY), views.present(measures, list(TESTS))
    if not signals:
        raise NotPossible("there is no signal")
    means, own = views.stage_means(measures), views.normalised(measures)
    figure, top, grid = _regression_grid(len(signals), len(names))
    for ax, signal in zip(top, signals, strict=True):
        ax.plot(own["stage_number"], own[signal], ".", color=style.PALE)
        _scatter(ax, means.index.to_series(), means[signal])
        ax.set(title=LONG[signal])
        _stage_axis(ax, measures)
    top[0].set_ylabel("Share of maximum")
    for row, test in zip(grid, names, strict=True):
        for ax, signal in zip(row, signals, strict=False):
            _scatter(ax, means[signal], means[test])
        row[0].set_ylabel(SHORT[test])
        if len(signals) > 1:
            _scatter(row[-1], _fitted(means, signals, test), means[test])
    if names:
        for ax, label in zip(grid[-1], [*(SHORT[s] for s in signals), "Fit on all"], strict=False):
            ax.set_xlabel(label)
    caption = (
        "Each blue point is a stage's mean, as a share of each person's maximum; grey points are "
        "people. The paper expects alpha to rise with the stages, and the other signals to fall."
    )
    if names:
        caption += " Below, each test's time on each signal"
        caption += ", and on the multiple regression's fit." if len(signals) > 1 else "."
    return Exhibit(means[[*signals, *names]].reset_index(), caption, figure)


def _regression_grid(signals: int, rows: int) -> tuple[Figure, list[Axes], list[list[Axes]]]:
    if not rows:
        return (*style.new_figure(1, signals, height=2.8), [])
    figure = Figure((style.WIDTH_INCHES, 2.7 + 1.2 * rows), layout="constrained")
    parts = figure.add_gridspec(2, 1, height_ratios=[1.7, 0.3 + 1.2 * rows])
    above, below = parts[0], parts[1]
    top = above.subgridspec(1, signals).subplots(squeeze=False)
    columns = signals + (signals > 1)
    grid = below.subgridspec(rows, columns).subplots(sharey="row", squeeze=False)
    for ax in grid.flat:
        ax.locator_params(nbins=3)
    return figure, list(top.flat), grid.tolist()


def _fitted(means: pd.DataFrame, signals: list[str], test: str) -> pd.Series:
    model, *terms = tests.on_all_signals(means, signals, test)
    slopes = [term.estimate for term in terms] or [np.nan] * len(signals)
    return model.estimate + means[signals] @ slopes


def metric_scatter(results: Results) -> Exhibit:
    measures = results.table("measures.tsv")
    paired = measures.dropna(subset=METRIC)
    names = views.present(paired, [RATING, "vrt", "srt", "lc"])
    if not names:
        raise NotPossible("it needs M_a, and a rating or the time of a test")
    means, own = views.stage_means(measures), views.normalised(measures)
    figure, axes = _panels(len(names))
    for ax, name in zip(axes, names, strict=True):
        for _, person in own.groupby("subject"):
            line = "-" if len(means) < MIN_STAGES else ""
            ax.plot(person[METRIC], person[name], f".{line}", color="#AAAAAA", linewidth=0.7)
        _scatter(ax, means[METRIC], means[name])
        unit = _UNITS.get(name, "Share of own maximum")
        ax.set(title=LONG[name], xlabel=_UNITS[METRIC], ylabel=unit)
    caption = (
        "Blue points are stage means, with their best-fit line. Grey points are single stages of "
        "single people, which is what the metric would face in use."
    )
    return Exhibit(own[["subject", "stage", METRIC, *names]], caption, figure)


def ogive(results: Results) -> Exhibit:
    measures = results.table("measures.tsv").dropna(subset=[METRIC, RATING])
    if measures.empty:
        raise NotPossible("no stage has both M_a and a rating")
    figure, (ax,) = style.new_figure()
    curves = []
    for name, look in zip((METRIC, RATING), style.LINES, strict=False):
        values = measures[name].sort_values()
        span = np.ptp(values)
        scaled = (values - values.min()) / (span or 1)
        share = scaled.value_counts(normalize=True).sort_index().cumsum()
        ax.plot([0, *share.index], [0, *(100 * share)], marker=".", label=LONG[name], **look)
        curves.append(pd.DataFrame({"measure": name, "level": share.index, "share": share.array}))
    ax.set(
        xlabel="Level, from the lowest seen (0) to the highest (1)",
        ylabel="Stages at or below it (%)",
    )
    ax.legend()
    caption = (
        f"Cumulative frequencies over all {len(measures)} rated stages of all people. Like curves "
        "show like distributions only: they would stay the same if the ratings were shuffled."
    )
    return Exhibit(pd.concat(curves), caption, figure)


def _panels(count: int) -> tuple[Figure, list[Axes]]:
    columns = count if count < 4 else 2
    rows = ceil(count / columns)
    figure, axes = style.new_figure(rows, columns, height=0.7 + 2.3 * rows)
    for ax in axes[count:]:
        ax.remove()
    return figure, axes[:count]


def _stage_axis(ax: Axes, measures: pd.DataFrame) -> None:
    names = views.stage_names(measures)
    ticks = names[:: ceil(len(names) / 8)]
    crowded = sum(map(len, ticks)) > 20
    ax.set_xticks(ticks.index, ticks, rotation=40 * crowded, ha="right" if crowded else "center")
    ax.set(xlabel="Stage", xlim=(names.index[0] - 0.6, names.index[-1] + 0.6))


def _scatter(ax: Axes, x: pd.Series, y: pd.Series) -> None:
    both = x.notna() & y.notna()
    x, y = x[both], y[both]
    ax.plot(x, y, "o", color=style.BLUE, markersize=4)
    if x.empty:
        ax.text(0.5, 0.5, "too few stages", ha="center", color=style.GREY, transform=ax.transAxes)
        ax.set_xticks([])
    if line := fit_line(x, y):
        ends = np.array([x.min(), x.max()])
        ax.plot(ends, np.polyval(line, ends), color="black", linewidth=1)
        if len(x) >= MIN_STAGES and y.nunique() > 1:
            corner, side = (0.03, "left") if line[0] > 0 else (0.97, "right")
            text = f"R² {fixed(x.corr(y) ** 2)}"
            ax.text(corner, 0.97, text, ha=side, va="top", size=8, transform=ax.transAxes)
