"""The time course beside the behaviour, and the behaviour over time on task."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from vigilance.errors import NotPossible
from vigilance.report import style
from vigilance.report.exhibit import Exhibit, Results
from vigilance.report.tracking import BEHAVIOUR, source
from vigilance.report.words import counted
from vigilance.studies.catalog import PERFORMANCE_FILES
from vigilance.tracking.verdict import NO_COURSE

_PEOPLE, _RECORDINGS = 3, 6  # that are shown
_FEW_POINTS = 60
_DRAWN = ["subject", "recording", "time", "series", "x", "z"]


def time_course(results: Results) -> Exhibit:
    found, course = results.record(PERFORMANCE_FILES["verdict"]), results.table("time_course.tsv")
    if course.empty:
        raise NotPossible(NO_COURSE)
    pairs = results.table(PERFORMANCE_FILES["pairs"])
    pairs = pairs[pairs["measure"] == found.get("measure")]
    everyone = (pairs if len(pairs) else course)["subject"].unique()
    names = {"value": source(found), "performance": BEHAVIOUR.get(found.get("measure", ""), "")}
    shown = everyone[: _PEOPLE if len(pairs) else 1]
    height = 1.15 + 1.1 * len(shown)
    figure, axes = style.new_figure(len(shown), height=height)
    style.fix_margins(
        figure, left=0.09, right=0.99, bottom=0.5 / height, top=1 - 0.55 / height, hspace=0.3
    )
    timed = bool(course["time"].notna().all())
    drawn = [
        _draw(ax, course[course["subject"] == who], pairs[pairs["subject"] == who], timed)
        for ax, who in zip(axes, shown, strict=True)
    ]
    axes[-1].set_xlabel("Minutes, with recordings end to end" if timed else "Stage")
    looks = zip(names.values(), (style.BLUE, style.ORANGE), strict=True)
    keys = {name: {"color": colour, "marker": "o"} for name, colour in looks if name}
    style.key_legend(figure, keys, "upper right")
    caption = (
        f"The first {len(shown)} of {counted(len(everyone), 'person', 'people')}, in up to "
        f"{_RECORDINGS} recordings, laid end to end. Higher is more vigilant, in SDs of "
        "what is shown."
    )
    return Exhibit(pd.concat(drawn), caption, figure)


def _draw(ax: Axes, course: pd.DataFrame, pairs: pd.DataFrame, timed: bool) -> pd.DataFrame:
    series = [
        table[["subject", "recording", "time"]].assign(series=name, z=table[name], x=table["step"])
        for name, table in (("value", course), ("performance", pairs))
        if len(table)
    ]
    if timed:
        lengths = course.groupby("recording", sort=False)["time"].max().head(_RECORDINGS) / 60
        starts = lengths.cumsum() - lengths
        series = [own.assign(x=own["recording"].map(starts) + own["time"] / 60) for own in series]
        for start in starts.iloc[1:]:
            ax.axvline(start, color=style.PALE, linewidth=1)
    else:  # the pairs, if there are any, have the value too
        both = pairs if len(pairs) else course
        place = both["step"].astype(float).fillna(pd.Series(np.arange(len(both)) + 1, both.index))
        series = [
            own.reindex(both.index).assign(x=place, z=both[own["series"].iloc[0]]) for own in series
        ]
    drawn = []
    for own, colour in zip(series, (style.BLUE, style.ORANGE), strict=False):
        own = own.dropna(subset="x").sort_values("x")
        own["z"] = (own["z"] - own["z"].mean()) / (own["z"].std(ddof=0) or 1)
        marker = "o" if len(own) <= _FEW_POINTS else ""
        for _, part in own.groupby("recording") if timed else [(None, own)]:
            ax.plot(part["x"], part["z"], color=colour, marker=marker, markersize=3, linewidth=0.8)
        drawn.append(own[_DRAWN])
    ax.set_ylabel(f"Person {course['subject'].iloc[0]}")
    ax.yaxis.set_major_locator(MaxNLocator(3))
    ax.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    return pd.concat(drawn)


def time_on_task(results: Results) -> Exhibit:
    table = results.table(PERFORMANCE_FILES["on_task"]).drop(columns="data")
    if table.empty:
        raise NotPossible("it needs reaction times with their onsets, as `trials` gives them")
    figure, axes = style.new_figure(columns=2, height=2.7)
    style.fix_margins(figure, left=0.09, right=0.99, bottom=0.18, top=0.9, wspace=0.25)
    panels = {"reaction_time_ms": (1, "Reaction time (ms)"), "lapses": (100, "Lapses (%)")}
    for ax, (column, (scale, label)) in zip(axes, panels.items(), strict=True):
        wide = scale * table.pivot(index="minutes", columns="subject", values=column)
        ax.plot(wide.index, wide.to_numpy(), color=style.PALE, linewidth=0.7)
        # Each person counts from their own mean, so that one who stops early moves nothing.
        mean = (wide - wide.mean()).mean(axis=1) + wide.mean().mean()
        ax.plot(wide.index, mean, color=style.BLUE, marker="o", markersize=4)
        ax.set(xlabel="Minutes since a recording's first trial", ylabel=label)
    caption = (
        "Grey lines are people, and the blue one their mean. A reaction time here is one over the "
        "mean speed. Misses count as slow, and as lapses."
    )
    return Exhibit(table, caption, figure)
