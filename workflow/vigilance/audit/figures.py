"""Redraw the figures that the printed numbers allow."""

from importlib import import_module
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from vigilance.audit.catalog import audited_studies, figures_module, figures_of
from vigilance.audit.paper import Paper
from vigilance.io.tsv import write_tsv
from vigilance.report import style

Drawing = tuple[Figure, pd.DataFrame]  # what a function in a study's redrawn.py gives
LABEL = "DRAWN FROM PRINTED NUMBERS"


def redraw_figures(folder: Path) -> None:
    """Each figure and its data say where they come from, wherever they are pasted."""
    for study in audited_studies():
        paper = Paper(study)
        for name, entry in figures_of(study).items():
            figure, data = getattr(import_module(figures_module(study)), name)(paper)
            write_tsv(data.assign(data="printed"), folder / f"{entry['stem']}.tsv")
            figure.suptitle(LABEL, x=0.005, ha="left", color=style.GREY, size=8, weight="bold")
            style.save_figure(figure, folder / entry["stem"], simulated=False)
