"""Figures that the paper's printed numbers allow; resources/claims lists them."""

import numpy as np
import pandas as pd

from vigilance.audit.figures import Drawing
from vigilance.audit.paper import Paper, numbers
from vigilance.report import style
from vigilance.studies.attention_svm.claims import TABLES


def experiments(paper: Paper) -> Drawing:
    tables = {place: numbers(paper.table(name)) for place, name in TABLES.items()}
    figure, (ax,) = style.new_figure(height=2.9)
    style.fix_margins(figure, left=0.08, right=0.76, bottom=0.16, top=0.9)
    looks = [("Individual", style.BLUE, "o"), ("Generic", style.ORANGE, "s")]
    for (place, table), (name, colour, marker) in zip(tables.items(), looks, strict=True):
        cells, x = table.drop(columns="Average"), np.arange(len(table))
        spread = x[:, None] + np.linspace(-0.2, 0.2, cells.shape[1])
        ax.scatter(spread, cells, 18, colour, marker=marker, label=f"{name} ({place})")
        ax.hlines(table["Average"], x - 0.3, x + 0.3, colour)
        ax.set_xticks(x, table.index)
    ax.set(xlabel="Person", ylabel="Accuracy (%)", ylim=(60, 101))
    ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    data = pd.concat(tables, names=["table", "subject"]).reset_index()
    return figure, data
