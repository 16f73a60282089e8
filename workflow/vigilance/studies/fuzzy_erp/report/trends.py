"""Figs 17-20: each segment's peaks, with each person's trend line."""

from itertools import cycle
from typing import Any

import matplotlib as mpl
import pandas as pd
from matplotlib.axes import Axes

from vigilance.errors import NotPossible
from vigilance.report import style
from vigilance.report.exhibit import Exhibit, Results
from vigilance.studies.fuzzy_erp.report.common import (
    MEASURE_NAMES,
    estimate_text,
    fixed,
    legend_below,
    load,
    of_phase,
)
from vigilance.studies.fuzzy_erp.trends import middle_minutes

_PEOPLE_NAMED = 10
_PEOPLE_WITH_BARS = 4  # the error bars of more would hide the points
_MARKERS = "osD^vP<>hX"


def component(results: Results, name: str, phase: int) -> Exhibit:
    state, data = of_phase(results, "segments.tsv", phase)
    if data[f"{name}_amplitude_uv"].isna().all():
        raise NotPossible("no segment has enough trials")
    trends = load(results, "trends.tsv")
    people = data.groupby("person", sort=False)
    with_bars = len(people) <= _PEOPLE_WITH_BARS
    figure, axes = style.new_figure(1, 2, height=3.6)
    slopes = []
    for ax, (what, unit) in zip(axes, (("amplitude", "uv"), ("latency", "ms")), strict=True):
        measure = f"{name}_{what}_{unit}"
        lines = trends[(trends["state"] == state) & (trends["measure"] == measure)]
        looks = zip(cycle(mpl.color_sequences["tab10"]), cycle(_MARKERS))
        for (person, own), (colour, marker) in zip(people, looks, strict=False):
            minutes, sound = middle_minutes(own), own[f"{name}_flags"] == ""
            look: dict[str, Any] = {
                "color": colour,
                "marker": marker,
                "markersize": 4.5,
                "linestyle": "",
            }
            ax.plot(minutes[sound], own[measure][sound], label=f"Person {person}", **look)
            ax.plot(minutes[~sound], own[measure][~sound], fillstyle="none", **look)
            if with_bars:
                errors = own[f"{name}_{what}_se_{unit}"]
                ax.errorbar(minutes, own[measure], errors, fmt="none", color=colour, alpha=0.3)
            _draw_line(ax, minutes, lines[lines["person"] == person], colour)
        ax.set(xlabel="Time on task (min)", ylabel=MEASURE_NAMES[measure], xlim=(0, None))
        slopes.append(f"{what} {group_slope(results, state, measure)}")
    if len(people) <= _PEOPLE_NAMED:
        legend_below(figure, axes[0], 5)
    caption = (
        f"State '{state}'. Points are segments{', with standard errors' if with_bars else ''}; "
        "hollow ones are flagged peaks. Mean slope per minute over people, with its 95 % interval "
        f"and unadjusted p: {'; '.join(slopes)}."
    )
    columns = [c for c in data if c.startswith(name)]
    return Exhibit(
        data[["subject", "session", "state", "start_min", "stop_min", "target_trials", *columns]],
        caption,
        figure,
    )


def _draw_line(ax: Axes, minutes: pd.Series, trend: pd.DataFrame, colour: object) -> None:
    for row in trend.itertuples():
        ax.plot(minutes, row.intercept + row.estimate * minutes, color=colour, linewidth=1.1)


def group_slope(results: Results, state: str, measure: str) -> str:
    tests = results.table("statistics.tsv")
    rows = tests[(tests["measure"] == measure) & (tests["contrast"] == f"{state}: per minute")]
    reason = "not possible without two people whose slopes differ"
    return reason if rows["p"].isna().all() else estimate_text(rows.iloc[0])


def trend_lines(results: Results) -> Exhibit:
    data = load(results, "trends.tsv")
    if data["p"].isna().all():
        raise NotPossible("a regression needs three segments of one phase whose values differ")
    shown = pd.DataFrame(
        {
            "Person": data["person"],
            "Phase": data["state"],
            "Measure": data["measure"].map(MEASURE_NAMES),
            "Segments": data["n"],
            "Slope": [
                estimate_text(row)
                if pd.notna(row["p"])
                else f"{fixed(row['estimate'], 2)}, no test"
                for _, row in data.iterrows()
            ],
            "R²": data["effect_size"].apply(fixed, digits=2),
        }
    )
    tested = data["p"].dropna()
    caption = (
        f"Slope per minute with its 95 % interval. {(tested < 0.05).sum()} of {len(tested)} have "
        f"an unadjusted p below 0.05, where chance gives about {0.05 * len(tested):.1f}. "
        "Where there is no test, the data says why."
    )
    return Exhibit(data, caption, shown=shown)
