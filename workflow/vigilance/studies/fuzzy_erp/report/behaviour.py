"""Figs 13-16: reaction times, errors and accuracy."""

from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from scipy import special

from vigilance.errors import NotPossible
from vigilance.report import style
from vigilance.report.exhibit import Exhibit, Results
from vigilance.report.words import percent
from vigilance.stats.regression import fit_line
from vigilance.studies.fuzzy_erp.report.common import fixed, legend_below, load, of_phase
from vigilance.studies.fuzzy_erp.report.trends import group_slope
from vigilance.studies.fuzzy_erp.stored import PHASE
from vigilance.studies.fuzzy_erp.trends import middle_minutes

_ERRORS = ("omissions", "commissions", "lapses")
_TIMES = ["rt_mean_ms", "rt_sd_ms", "rt_median_ms"]
_PEOPLE_NAMED = 30


def _answered(table: pd.DataFrame) -> pd.DataFrame:
    if table["accuracy"].isna().all():
        raise NotPossible("there are no key presses; `events.response` names them")
    return table.dropna(subset="accuracy")


def reaction_times(results: Results, phase: int) -> Exhibit:
    _answered(results.table("phases.tsv"))
    state, data = of_phase(results, "segments.tsv", phase)
    data = _answered(data).assign(minute=middle_minutes)
    figure, axes = style.new_figure(1, 2)
    titles = {"rt_mean_ms": "Mean reaction time (ms)", "rt_sd_ms": "SD of reaction time (ms)"}
    for ax, (column, title) in zip(axes, titles.items(), strict=True):
        for _, own in data.groupby("person"):
            ax.plot(own["minute"], own[column], ".-", color=style.PALE, label="One person")
        people = data.groupby(["segment", "subject"])[["minute", column]].mean().groupby("segment")
        minutes, values = people["minute"].mean(), people[column]
        half = values.sem() * special.stdtrit(values.count() - 1, 0.975)
        ax.errorbar(minutes, values.mean(), half, fmt="o", color=style.BLUE, label="Mean")
        if len(minutes) > 2 and (line := fit_line(minutes, values.mean())):
            ax.plot(minutes, line[1] + line[0] * minutes, "--", color="black", label="Trend")
        ax.set(xlabel="Time on task (min)", ylabel=title, xlim=(0, None))
    legend_below(figure, axes[0])
    caption = (
        f"State '{state}', hits only. Bars are 95 % intervals over people. Mean slope of the "
        f"reaction time in ms per minute: {group_slope(results, state, 'rt_mean_ms')}."
    )
    return Exhibit(data[[*PHASE, "start_min", "stop_min", "hits", *_TIMES]], caption, figure)


def _bars(ax: Axes, data: pd.DataFrame, values: pd.Series, label: str) -> None:
    """A group for each person, with a bar for each phase."""
    people, states = data["person"].unique().tolist(), data.groupby("state", sort=False)
    width = 0.8 / len(states)
    looks = zip(cycle([style.BLUE, style.ORANGE, style.GREEN, style.PINK, style.GREY]), states)
    for index, (colour, (state, own)) in enumerate(looks):
        x = own["person"].map(people.index) + (index + 0.5) * width - 0.4
        ax.bar(x, values[own.index], width, color=colour, label=state)
    margin = 1.5 if len(people) == 1 else 0.5
    ax.set_xlim(-margin, len(people) - 1 + margin)
    step = int(np.ceil(len(people) / _PEOPLE_NAMED))
    crowded = sum(map(len, people)) > 16
    ax.set_xticks(range(len(people))[::step], people[::step], rotation=90 * crowded)
    ax.set(xlabel="Person", ylabel=label)
    ax.grid(False, axis="x")


def errors(results: Results) -> Exhibit:
    data = _answered(load(results, "phases.tsv"))
    figure, axes = style.new_figure(1, len(_ERRORS))
    for ax, column in zip(axes, _ERRORS, strict=True):
        _bars(ax, data, data[column], column.capitalize())
        ax.set_ylim(0, max(ax.get_ylim()[1], 1))
        ax.yaxis.set_major_locator(MaxNLocator(integer=True))
    legend_below(figure, axes[0])
    caption = (
        "An omission is a target without a press, a commission is a press that answers no target, "
        f"and a lapse is a hit that took {1000 * results.settings['behaviour']['lapse']:g} ms or "
        "more. These are counts, as in the paper, so a shorter phase has fewer."
    )
    return Exhibit(data[[*PHASE, "targets", "nontargets", *_ERRORS]], caption, figure)


def task_accuracy(results: Results) -> Exhibit:
    data = _answered(load(results, "phases.tsv"))
    figure, (accuracy, sensitivity) = style.new_figure(1, 2)
    _bars(accuracy, data, 100 * data["accuracy"], "Accuracy by Eq. 4 (%)")
    accuracy.set_ylim(0, 100)
    legend_below(figure, accuracy)
    caption = "Eq. 4 is the share of stimuli that were rightly answered or rightly let pass. "
    if data["d_prime"].isna().all():
        sensitivity.text(0.5, 0.5, "No non-targets, so no d'", ha="center", color=style.GREY)
        sensitivity.set_axis_off()
    else:
        _bars(sensitivity, data, data["d_prime"], "Sensitivity (d')")
        idle = data["nontargets"].sum() / (data["targets"] + data["nontargets"]).sum()
        caption += f"Someone who never presses scores {percent(idle, 0)} by it, and a d' near 0."
    return Exhibit(data[[*PHASE, "accuracy", "d_prime"]], caption, figure)


def task_performance(results: Results) -> Exhibit:
    data = _answered(load(results, "phases.tsv"))
    counts = ["targets", "hits", *_ERRORS]
    shown = pd.DataFrame(
        {"Person": data["person"], "Phase": data["state"]}
        | {name.capitalize(): data[name].astype(int) for name in counts}
        | {
            "Accuracy": data["accuracy"].map(percent),
            "d'": data["d_prime"].apply(fixed, digits=2),
            "Median RT (ms)": data["rt_median_ms"].apply(fixed, digits=0),
        }
    )
    caption = "For d', half a trial is added to each count, so that a perfect score stays finite."
    return Exhibit(data[[*PHASE, *counts, "accuracy", "d_prime", *_TIMES]], caption, shown=shown)
