"""The comparison as a figure: a row for each method and data set, a column for each score."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from vigilance.names import HOLDS, TRACKING
from vigilance.project import Settings
from vigilance.report import style
from vigilance.report.comparison import by_dataset, compared
from vigilance.report.words import COMPARED, MISSING, VERDICTS, correlation

# One set of axes, measured in inches from the top left, draws far faster than one for each cell.
_LABELS, _PAD = 1.72, 0.11
_COLUMN = (style.WIDTH_INCHES - _LABELS - 0.08) / len(COMPARED)
_TOP, _HEADING, _ROW, _BOTTOM = 0.66, 0.21, 0.38, 0.7
_GROUPS = {
    "As in the paper": (0, 2),
    "On unseen data": (2, 5),
    "Control": (5, 6),
    "Correlation": (6, 7),
}
_STRICTEST = "subject"


def comparison_figure(analyses: Sequence[Settings]) -> Figure:
    groups = by_dataset(analyses)
    end = _TOP + _HEADING * len(groups) + _ROW * len(analyses) + 0.05
    figure, (ax,) = style.new_figure(height=end + _BOTTOM)
    style.fix_margins(figure, left=0, right=1, bottom=0, top=1)
    ax.set(xlim=(0, style.WIDTH_INCHES), ylim=(end + _BOTTOM, 0))
    ax.set_axis_off()
    _frame(ax, end)
    y = _TOP
    for name, own in groups.items():
        _heading(ax, y, name, own[0]["simulated"])
        y += _HEADING
        for analysis in own:
            title = analysis["title"] + _footnotes(analysis)
            ax.text(0.12, y + 0.17, title, va="center", fontsize=8.5)
            for column, kind in enumerate(COMPARED):
                _cell(ax, column, y + 0.21, kind, compared(analysis)[kind])
            y += _ROW
    _legend(figure, ax, end, analyses)
    return figure


def _x(column: float, share: float) -> float:
    return _LABELS + column * _COLUMN + _PAD + share * (_COLUMN - 2 * _PAD)


def _frame(ax: Axes, end: float) -> None:
    left = _x(list(COMPARED).index(_STRICTEST), 0) - _PAD
    ax.fill_between([left, left + _COLUMN], 0.28, end + 0.2, color="#E9F2F9", linewidth=0)
    for title, (first, stop) in _GROUPS.items():
        low, high = _x(first, 0), _x(stop - 1, 1)
        ax.text((low + high) / 2, 0.19, title, ha="center", color=style.GREY, fontsize=8.5)
        ax.plot([low, high], [0.25, 0.25], color=style.GREY, linewidth=0.6)
    for column, (kind, title) in enumerate(COMPARED.items()):
        weight = "bold" if kind == _STRICTEST else "normal"
        words = title.replace(" ", "\n")
        ax.text(_x(column, 0.5), 0.46, words, ha="center", va="center", fontsize=8.3, weight=weight)
        for place, tick in enumerate(("−1", "0", "1") if kind == TRACKING else ("0", "50", "100")):
            x = _x(column, place / 2)
            ax.text(x, end + 0.13, tick, ha="center", fontsize=6.5, color=style.GREY)
    ax.text(0.02, end + 0.13, "Balanced accuracy (%), and r", fontsize=8, color=style.GREY)


def _heading(ax: Axes, y: float, name: str, simulated: bool) -> None:
    ax.axhline(y + 0.02, color=style.PALE, linewidth=0.6)
    label = ax.text(0.02, y + 0.19, name, weight="bold", fontsize=9)
    if simulated:
        look: Settings = {
            "color": style.VERMILION,
            "fontsize": 7.5,
            "weight": "bold",
            "va": "bottom",
        }
        ax.annotate("   SIMULATED DATA", (1, 0), xycoords=label, **look)


def _cell(ax: Axes, column: int, y: float, kind: str, score: Settings) -> None:
    if "value" not in score:
        ax.text(_x(column, 0.5), y, MISSING, ha="center", color=style.GREY)
        return
    label = f"{100 * score['value']:.0f}" + "*" * (score.get("metric") == "accuracy")
    if kind == TRACKING:
        label = correlation(score["value"])
        score = score | {k: (score[k] + 1) / 2 for k in ("value", "chance", "ci_low", "ci_high")}
    look, x = style.look_of(kind, score), _x(column, score["value"])
    ax.plot([_x(column, 0), _x(column, 1)], [y, y], color=style.PALE, linewidth=0.8)
    if "chance" in score:
        chance = _x(column, score["chance"])
        ax.plot([chance, chance], [y - 0.055, y + 0.055], color=style.GREY, linewidth=1)
    if "ci_low" in score:
        ends = [_x(column, score["ci_low"]), _x(column, score["ci_high"])]
        ax.plot(ends, [y, y], color=look["color"], linewidth=2, solid_capstyle="butt")
    ax.plot(x, y, **look)
    for control in (name for name in style.CONTROLS if name in score):
        small: Settings = style.CONTROLS[control] | {"markersize": 3.5, "markeredgewidth": 0.8}
        ax.plot(_x(column, score[control]), y + 0.095, **small)
    weight = "bold" if score.get("verdict") == HOLDS else "normal"
    ax.text(x, y - 0.085, label, ha="center", fontsize=8.5, weight=weight)


def _footnotes(analysis: Settings) -> str:
    return " †" * bool(analysis["question"]) + " ‡" * bool(analysis.get("sees"))


def _legend(figure: Figure, ax: Axes, end: float, analyses: Sequence[Settings]) -> None:
    keys: dict[str, Settings] = {VERDICTS[name]: look for name, look in style.VERDICT_LOOKS.items()}
    keys |= {
        "Chance": {"marker": "|", "markersize": 8},
        "95 % interval": {"linestyle": "-", "linewidth": 2},
        "Its sham labels": style.CONTROLS["sham"],
        "Time alone": style.CONTROLS["time_alone"],
    }
    style.key_legend(figure, keys, "lower center")
    notes = [f"{MISSING} Not possible"]
    plain = (s.get("metric") == "accuracy" for a in analyses for s in a["summary"].values())
    notes += ["* Plain agreement, not balanced"] * any(plain)
    notes += ["† Asks another question"] * any(a["question"] for a in analyses)
    notes += dict.fromkeys(f"‡ It {a['sees']}" for a in analyses if a.get("sees"))
    middle = style.WIDTH_INCHES / 2
    ax.text(middle, end + 0.38, "     ".join(notes), ha="center", fontsize=7.5, color=style.GREY)
