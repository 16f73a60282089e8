"""The report's first page, and the list of where each paper's figures and tables are."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from vigilance.io.tsv import write_tsv
from vigilance.project import Settings
from vigilance.report import style
from vigilance.report.headline import draw_score
from vigilance.report.html import write_page
from vigilance.report.words import KINDS


def write_overview(
    analyses: Sequence[Settings], datasets: Settings, left_out: pd.DataFrame, paths: Any
) -> None:
    """Each analysis is its exhibits.json, with `dataset`, `study` and `title`.

    `paths` has the outputs of the rule, by name.
    """
    figure = Path(paths["figure"][0])
    analyses = [a | {"simulated": datasets[a["dataset"]]["simulated"]} for a in analyses]
    rows = [
        {"study": a["study"], "dataset": a["dataset"], "kind": kind}
        | {"data": _origin(kind, a["simulated"])}
        | score
        for a in analyses
        for kind, score in a["summary"].items()
    ]
    write_tsv(pd.DataFrame(rows), figure.with_suffix(".tsv"))
    style.save_figure(_figure(analyses), figure.with_suffix(""), simulated=False)
    items = [
        (a["study"], exhibit["paper"], f"{a['dataset']}/{a['study']}/index.html", exhibit["name"])
        for a in analyses
        for exhibit in a["exhibits"]
        if "paper" in exhibit and "reason" not in exhibit
    ]
    write_tsv(pd.DataFrame(items, columns=["study", "item", "page", "anchor"]), paths["coverage"])
    write_tsv(left_out, paths["left_out"])
    omissions = left_out.to_dict("records")
    write_page("index", paths["page"], analyses=analyses, datasets=datasets, left_out=omissions)


def _origin(kind: str, simulated: bool) -> str:
    if kind == "published":
        return "paper"
    return "simulated" if simulated else "recorded"


def _figure(analyses: Sequence[Settings]) -> Figure:
    figure, (ax,) = style.new_figure(height=1.1 + 0.85 * len(analyses))
    offsets = np.linspace(-0.36, 0.36, len(KINDS))
    for row, analysis in enumerate(analyses):
        if row % 2 == 0:
            ax.axhspan(row - 0.5, row + 0.5, color="#F5F5F5", zorder=0)
        for offset, kind in zip(offsets, KINDS, strict=True):
            if "value" in (score := analysis["summary"][kind]):
                draw_score(ax, row + offset, kind, score, dash=0.072)
    names = [
        f"{a['title']}\n{a['dataset']}" + ("\n(SIMULATED DATA)" if a["simulated"] else "")
        for a in analyses
    ]
    ax.set_yticks(range(len(names)), names)
    ax.set(xlim=(0, 103), ylim=(len(names) - 0.5, -0.5), xlabel="Balanced accuracy (%)")
    ax.grid(False, axis="y")
    handles = {label: handle for handle, label in zip(*ax.get_legend_handles_labels(), strict=True)}
    labels = [label for label in KINDS.values() if label in handles]
    figure.legend(
        [handles[label] for label in labels],
        labels,
        loc="outside upper center",
        ncols=6,
        columnspacing=1,
        handletextpad=0.1,
    )
    return figure
