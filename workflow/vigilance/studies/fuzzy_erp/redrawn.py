"""Figures that the paper's printed numbers allow; resources/claims lists them."""

import numpy as np
import pandas as pd

from vigilance.audit.paper import Paper
from vigilance.report import style
from vigilance.report.exhibit import Exhibit
from vigilance.stats.results import result_table
from vigilance.studies.fuzzy_erp.claims import PHASES, validation_of
from vigilance.studies.fuzzy_erp.rating_claims import tukey_of
from vigilance.studies.fuzzy_erp.report.ratings import _draw_pairs


def vigor_and_affect(paper: Paper) -> Exhibit:
    return _differences(paper, ["vigor", "affect"], 2.6)


def workload(paper: Paper) -> Exhibit:
    return _differences(paper, ["workload"], 3.9)


def _differences(paper: Paper, scores: list[str], height: float) -> Exhibit:
    figure, axes = style.new_figure(1, len(scores), height)
    tables = [result_table(tukey_of(paper, score)) for score in scores]
    for ax, pairs, score in zip(axes, tables, scores, strict=True):
        _draw_pairs(ax, pairs, score)
    caption = (
        "Tukey's simultaneous 95 % intervals, from the means and SDs in Section 3.1. One that "
        "excludes 0 is blue."
    )
    return Exhibit(pd.concat(tables), caption, figure)


def task_accuracy(paper: Paper) -> Exhibit:
    table = validation_of(paper)
    figure, (left, right) = style.new_figure(1, 2, height=3.2)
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
    figure.legend(loc="outside lower center", ncols=2)
    caption = "The values of Table 6. The dotted line is where the band of high accuracy begins."
    return Exhibit(table, caption, figure)
