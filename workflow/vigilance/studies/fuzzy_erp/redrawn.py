"""Figures that the paper's printed numbers allow; resources/claims lists them."""

import numpy as np
import pandas as pd

from vigilance.audit.figures import Drawing
from vigilance.audit.paper import Paper
from vigilance.report import style
from vigilance.stats.results import result_table
from vigilance.studies.fuzzy_erp.claims import PHASES, validation_of
from vigilance.studies.fuzzy_erp.rating_claims import tukey_of
from vigilance.studies.fuzzy_erp.report.ratings import draw_pairs


def vigor_and_affect(paper: Paper) -> Drawing:
    return _differences(paper, ["vigor", "affect"], height=2.6, left=0.14)


def workload(paper: Paper) -> Drawing:
    return _differences(paper, ["workload"], height=3.9, left=0.34)


def _differences(paper: Paper, scores: list[str], height: float, left: float) -> Drawing:
    figure, axes = style.new_figure(1, len(scores), height)
    style.fix_margins(
        figure, left=left, right=0.98, bottom=0.5 / height, top=1 - 0.5 / height, wspace=0.45
    )
    tables = [result_table(tukey_of(paper, score)) for score in scores]
    for ax, pairs, score in zip(axes, tables, scores, strict=True):
        draw_pairs(ax, pairs, score)
    return figure, pd.concat(tables)


def task_accuracy(paper: Paper) -> Drawing:
    table = validation_of(paper)
    figure, (left, right) = style.new_figure(1, 2, height=3.2)
    style.fix_margins(figure, left=0.08, right=0.98, bottom=0.24, top=0.91, wspace=0.22)
    looks = [(-0.12, style.BLUE, "o"), (0.12, style.ORANGE, "s")]
    for (phase, name), (shift, colour, marker) in zip(PHASES.items(), looks, strict=True):
        own = table[table["state"] == phase]
        x, accuracy = np.arange(len(own)), 100 * own["accuracy"]
        left.plot(x + shift, accuracy, marker, color=colour, label=name[0].upper() + name[1:])
        left.set_xticks(x, own["subject"])
        right.plot(own["vigilance"], accuracy, marker, color=colour)
    border = float(paper["accuracy_bands"]["high"].split()[0])
    for ax, label in ((left, "Person"), (right, "Mean vigilance")):
        ax.axhline(border, color=style.GREY, linestyle=":")
        ax.set(xlabel=label, ylabel="Task accuracy (%)", ylim=(75, 101))
    figure.legend(loc="lower center", ncols=2)
    return figure, table
