"""Figures that the paper's printed numbers allow; resources/claims lists them."""

import pandas as pd
from matplotlib.axes import Axes

from vigilance.audit.figures import Drawing
from vigilance.audit.paper import Paper, numbers
from vigilance.report import style


def correlations(paper: Paper) -> Drawing:
    matrix = numbers(paper.table("correlation_matrix"))
    columns = {"r": matrix.stack(), "r_squared": numbers(paper.table("determination")).stack()}
    data = pd.DataFrame(columns).reset_index(names=["first", "second"])
    figure, (left, right) = style.new_figure(1, 2, height=3.6)
    style.fix_margins(figure, left=0.08, right=0.98, bottom=0.15, top=0.86, wspace=0.25)
    image = left.imshow(matrix, cmap="RdBu_r", vmin=-1, vmax=1, aspect="auto")
    left.set_xticks(range(len(matrix)), matrix.columns, rotation=90)
    left.set_yticks(range(len(matrix)), matrix.index)
    left.set_title("Pearson's r (Table III)")
    left.grid(False)
    figure.colorbar(image, ticks=[-1, 0, 1])
    _draw_squares(right, data.dropna())
    return figure, data


def _draw_squares(ax: Axes, pairs: pd.DataFrame) -> None:
    squared = pairs["r"] ** 2
    ax.axline((0, 0), slope=1, color=style.GREY, linestyle=":")
    ax.plot(squared, pairs["r_squared"], "o", color=style.BLUE, markersize=4)
    furthest = pairs.loc[(squared - pairs["r_squared"]).abs().idxmax()]
    point = (furthest["r"] ** 2, furthest["r_squared"] - 0.04)
    ax.text(*point, f"{furthest['first']} on {furthest['second']}", ha="center", va="top")
    ax.set(xlabel="r² from Table III", ylabel="R² in Table IV", xlim=(0, 1), ylim=(0, 1))
