"""One look for every figure, and how figures are saved."""

from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib import rcsetup, ticker
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from vigilance.io.atomic import atomic
from vigilance.names import CONFOUNDED, HELD_OUT, HOLDS, NOT_SHOWN
from vigilance.report.words import KINDS

# Okabe and Ito's colours, which stay apart under colour blindness. Shapes differ as well.
ORANGE, SKY, GREEN, BLUE, VERMILION, PINK = (
    "#E69F00",
    "#56B4E9",
    "#009E73",
    "#0072B2",
    "#D55E00",
    "#CC79A7",
)
GREY, PALE = "#666666", "#D5D5D5"
COLOURS = [BLUE, ORANGE, GREEN, PINK, SKY, VERMILION, GREY, "#F0E442"]
LINES: list[dict[str, Any]] = [
    {"color": BLUE},
    {"color": ORANGE, "linestyle": "--"},
    {"color": GREEN, "linestyle": "-."},
]
LOOKS: dict[str, dict[str, Any]] = {
    "published": {"color": "black", "marker": "*"},
    "paper": {"color": ORANGE, "marker": "p"},
    "blocked": {"color": SKY, "marker": "s"},
    "session": {"color": GREEN, "marker": "^"},
    "subject": {"color": BLUE, "marker": "D"},
    "sham": {"color": PINK, "marker": "X"},
}
# Only a score that holds is filled and green.
VERDICT_LOOKS: dict[str, dict[str, Any]] = {
    HOLDS: {"color": GREEN, "marker": "o"},
    CONFOUNDED: {"color": VERMILION, "marker": "^", "markerfacecolor": "white"},
    NOT_SHOWN: {"color": GREY, "marker": "o", "markerfacecolor": "white"},
}
CONTROLS: dict[str, dict[str, Any]] = {
    "sham": {"color": PINK, "marker": "x", "markersize": 5, "linestyle": ""},
    "time_alone": {"color": "black", "marker": "+", "markersize": 6, "linestyle": ""},
}
WIDTH_INCHES = 8.0

mpl.rcParams.update(
    {
        "figure.dpi": 130,
        "font.size": 9.5,
        "axes.titlesize": 10,
        "axes.titlelocation": "left",
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.prop_cycle": rcsetup.cycler(color=COLOURS),
        "axes.grid": True,
        "axes.axisbelow": True,
        "grid.color": "#EEEEEE",
        "legend.frameon": False,
        "image.cmap": "cividis",
        "text.parse_math": False,  # a $ in a user's label is a $
        "text.hinting": "no_hinting",  # or labels are wider in SVG than the layout allowed for
        "svg.hashsalt": "vigilance",  # equal results give equal files
    }
)


def new_figure(
    rows: int = 1, columns: int = 1, height: float = 3.4, share: bool = False
) -> tuple[Figure, list[Axes]]:
    figure = Figure((WIDTH_INCHES, height), layout="constrained")
    axes = figure.subplots(rows, columns, sharex=share, sharey=share, squeeze=False)
    return figure, list(axes.flat)


def look_of(kind: str, score: dict[str, Any]) -> dict[str, Any]:
    """A held-out score is drawn by its verdict, and plainly if it has none."""
    if "verdict" in score:
        return VERDICT_LOOKS[score["verdict"]]
    return {"color": GREY, "marker": "d"} if kind in HELD_OUT else LOOKS[kind]


def key_legend(figure: Figure, keys: dict[str, dict[str, Any]], place: Any) -> None:
    """One row that explains marks, given as their looks by label."""
    plain: dict[str, Any] = {"linestyle": "", "color": GREY}
    figure.legend(
        [Line2D([], [], **plain | look) for look in keys.values()],
        list(keys),
        loc=place,
        ncols=len(keys),
        fontsize=8,
        handlelength=1.2,
        handletextpad=0.4,
        columnspacing=1.2,
    )


def fix_margins(figure: Figure, **margins: float) -> None:
    """For figures drawn for every recording: solving their layout takes most of the time."""
    figure.set_layout_engine(None)
    figure.subplots_adjust(**margins)


def score_points(ax: Axes, x: Any, scores: pd.DataFrame, **look: Any) -> None:
    """Rows with `value`, `ci_low` and `ci_high`, in per cent."""
    value, low, high = 100 * scores[["value", "ci_low", "ci_high"]].to_numpy(float).T
    bars = np.abs([value - low, high - value])
    ax.errorbar(x, value, bars, capsize=2, elinewidth=0.9, **look)


def score_curve(ax: Axes, x: Any, scores: pd.DataFrame, kind: str) -> None:
    score_points(ax, x, scores, label=KINDS[kind], **LOOKS[kind])


def score_axis(ax: Axes, chance: float, xlabel: str) -> None:
    ax.axhline(100 * chance, color=GREY, linestyle=":", label="Chance")
    ax.set(ylim=(0, 104), xlabel=xlabel, ylabel="Balanced accuracy (%)")
    ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))


def plain_log_ticks(ax: Axes) -> None:
    """Matplotlib's own labels for a log axis are mathtext, which is switched off."""
    decades = np.log10(ax.get_ylim()[1] / ax.get_ylim()[0])
    ax.yaxis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5) if decades < 2 else (1,)))
    ax.yaxis.set_major_formatter("{x:g}")
    ax.yaxis.set_minor_locator(ticker.NullLocator())


def save_figure(figure: Figure, stem: Path, simulated: bool) -> None:
    """Write SVG and PNG. A figure of simulated data says so, wherever it is pasted."""
    if simulated:
        figure.suptitle(
            "SIMULATED DATA", x=0.005, ha="left", color=VERMILION, fontsize=8, weight="bold"
        )
    # Left to itself, savefig would solve the layout and draw twice for each format.
    FigureCanvasAgg(figure)
    if engine := figure.get_layout_engine():
        engine.execute(figure)
    figure.set_layout_engine(None)
    with atomic(f"{stem}.png") as path:
        figure.savefig(path, metadata={"Software": None})
    with atomic(f"{stem}.svg") as path:
        figure.savefig(path, metadata={"Date": None, "Creator": None})
