"""The study's figures and tables; study.yaml lists them."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from vigilance.errors import NotPossible
from vigilance.evaluation.scores import mean_with_interval
from vigilance.report import style
from vigilance.report.exhibit import Exhibit, Results
from vigilance.report.words import percent
from vigilance.studies.theta_threshold.baseline import scored

_PEOPLE_SHOWN = 4
_BLINK_CHECKS = {
    "all_windows": "The rule,\nall windows",
    "without_blinks": "The rule, windows\nwithout a blink",
    "blinks_alone": "No theta: vigilant\nif there is a blink",
}


def _windows(results: Results) -> pd.DataFrame:
    windows = results.table("windows.tsv")
    if scored(windows).empty:
        raise NotPossible("no session has a baseline and windows after it")
    return windows


def theta_power(results: Results) -> Exhibit:
    windows, factor = _windows(results), results.settings["model"]["factor"]
    firsts: dict[str, pd.DataFrame] = {}
    for key, own in windows.groupby(["subject", "session", "condition"], sort=False):
        firsts.setdefault(key[0], own)
    panels = list(firsts.values())[:_PEOPLE_SHOWN]
    figure, axes = style.new_figure(len(panels), 1, height=0.9 + 1.55 * len(panels))
    for ax, own in zip(axes, panels, strict=True):
        _draw_trace(ax, own, factor, results.dataset("predictions.nc")["classes"].values)
    axes[-1].set_xlabel(f"Window ({results.settings['features']['window']:g} s each)")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=5)
    caption = (
        f"The first session and condition of {len(panels)} of the {len(firsts)} people. "
        f"A window above {factor:g} times the baseline's mean is judged vigilant."
    )
    return Exhibit(pd.concat(panels), caption, figure)


def _draw_trace(ax: Axes, own: pd.DataFrame, factor: float, classes: np.ndarray) -> None:
    number, theta = np.arange(1, len(own) + 1), own["theta"].to_numpy()
    ax.set(yscale="log", ymargin=0.12)
    ax.plot(number, theta, color=style.PALE, zorder=1)
    looks = ((style.BLUE, "s"), (style.ORANGE, "o"))
    for truth, name, (colour, marker) in zip((False, True), classes, looks, strict=True):
        rows = ((own["vigilant"] == truth) & own["state"].notna()).to_numpy()  # some have no state
        ax.plot(number[rows], theta[rows], marker, color=colour, markersize=5, label=name)
    blink = own["blink"].to_numpy()
    ax.plot(
        number[blink],
        theta[blink],
        "o",
        color="black",
        fillstyle="none",
        markersize=9,
        label="blink",
    )
    ax.axhline(
        factor * own["baseline"].iloc[0],
        color="black",
        linestyle="--",
        linewidth=1,
        label="threshold",
    )
    baseline = own["in_baseline"].to_numpy()
    if baseline.any():
        ax.axvspan(
            number[baseline][0] - 0.5,
            number[baseline][-1] + 0.5,
            color=style.PALE,
            alpha=0.5,
            label="baseline",
        )
    ax.set(ylabel="Theta (µV²)", title=f"Person {own['subject'].iloc[0]}")
    style.plain_log_ticks(ax)


def session_accuracy(results: Results) -> Exhibit:
    _windows(results)
    data = results.table("accuracy.tsv")
    wide = data.pivot(index=["subject", "session"], columns="condition", values="accuracy")
    wide = wide[data["condition"].unique()]
    wide.index = [
        f"{subject}, session {session}" if session else subject for subject, session in wide.index
    ]
    if wide.shape[1] > 1:
        wide["combined"] = wide.mean(axis=1)
    summary = pd.DataFrame({"Average": wide.mean(), "SD": wide.std()}).T
    shown = pd.concat([wide, summary]).map(percent).rename_axis("Person").reset_index()
    caption = (
        "The share of windows that the rule as published judges rightly. Unlike balanced accuracy, "
        "it favours the state that has more windows."
    )
    return Exhibit(data, caption, shown=shown)


def first_confusion(results: Results) -> Exhibit:
    return _confusion(results, 0)


def second_confusion(results: Results) -> Exhibit:
    return _confusion(results, 1)


def _confusion(results: Results, index: int) -> Exhibit:
    windows = scored(_windows(results))
    conditions = [*results.settings["model"]["conditions"]] or ["all"]
    if index >= len(conditions):
        raise NotPossible("there is one condition; `model.conditions` can name more")
    own = windows[windows["condition"] == conditions[index]]
    names = results.dataset("predictions.nc")["classes"].values
    rows = [
        (conditions[index], names[actual], names[judged], int(hits.sum()), hits.mean())
        for actual in (0, 1)
        for judged in (0, 1)
        for hits in [own.loc[own["vigilant"] == actual, "judged_vigilant"] == judged]
    ]
    data = pd.DataFrame(rows, columns=["condition", "actual", "judged", "windows", "share"])
    cells = [f"{percent(row.share)} ({row.windows})" for row in data.itertuples()]
    shown = pd.DataFrame(np.reshape(cells, (2, 2)), names, [f"Judged {name}" for name in names])
    caption = (
        f"Condition '{conditions[index]}': shares of each actual state, with counts of windows. "
        "These rows sum to 100 %; in the paper the columns do, so its axes appear to be swapped."
    )
    return Exhibit(data, caption, shown=shown.rename_axis("Actual").reset_index())


def factor_sweep(results: Results) -> Exhibit:
    data = results.table("sweep.tsv")
    if data.empty:
        raise NotPossible("nobody has windows of both states after the baseline")
    grid = 100 * data.pivot(index="window", columns="factor", values="value")
    figure, (ax,) = style.new_figure(height=3.8)
    image = ax.imshow(grid, cmap="PuOr_r", vmin=0, vmax=100, aspect="auto", origin="lower")
    for (row, column), value in np.ndenumerate(grid.to_numpy()):
        colour = "white" if abs(value - 50) > 25 else "black"
        ax.text(column, row, f"{value:.0f}", ha="center", va="center", color=colour, fontsize=8)
    used = (results.settings["features"]["window"], results.settings["model"]["factor"])
    if used[0] in grid.index and used[1] in grid.columns:
        corner = (grid.columns.get_loc(used[1]) - 0.5, grid.index.get_loc(used[0]) - 0.5)
        ax.add_patch(Rectangle(corner, 1, 1, fill=False, linewidth=2, edgecolor="black"))
    ax.set_xticks(range(grid.shape[1]), [f"{factor:g}" for factor in grid.columns])
    ax.set_yticks(range(grid.shape[0]), [f"{window:g}" for window in grid.index])
    ax.set(xlabel="Threshold (multiple of the baseline)", ylabel="Window length (s)")
    ax.grid(False)
    figure.colorbar(image, ax=ax, label="Balanced accuracy (%)")
    caption = (
        "Means over people; chance is 50 %. The frame marks the setting used above. The best cell "
        "flatters the rule, since it is picked on the windows that score it."
    )
    return Exhibit(data, caption, figure)


def blink_check(results: Results) -> Exhibit:
    _windows(results)
    data = results.table("blink_check.tsv")
    figure, (ax,) = style.new_figure()
    scores = 100 * data[list(_BLINK_CHECKS)].astype(float)
    ax.plot(list(_BLINK_CHECKS.values()), scores.T, "o-", color=style.PALE, markersize=3)
    means = pd.DataFrame([mean_with_interval(data[name].dropna()) for name in _BLINK_CHECKS])
    style.score_points(
        ax, range(len(means)), means, color=style.BLUE, marker="o", linestyle="", label="Mean"
    )
    style.score_axis(ax, 0.5, "")
    ax.set_xlim(-0.4, 2.4)
    caption = (
        "Blinks raise frontal theta. One was found in "
        f"{percent(data['blink_share_vigilant'].mean(), 0)} "
        f"of the vigilant windows and in {percent(data['blink_share_closed'].mean(), 0)} of the "
        "others, by the blink detector on the study's channels. Grey lines are people; bars are "
        "95 % intervals of the mean."
    )
    return Exhibit(data, caption, figure)
