"""Figures that the paper's printed numbers allow; resources/claims lists them."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from vigilance.audit.figures import Drawing
from vigilance.audit.paper import Paper, numbers
from vigilance.report import style
from vigilance.studies.eeg_eye_fusion import claims


def fusion(paper: Paper) -> Drawing:
    scores = numbers(claims.scores_of(paper)[["Accuracy", "SD"]])
    figure, (ax,) = style.new_figure(height=3.2)
    style.fix_margins(figure, left=0.08, right=0.77, bottom=0.1, top=0.91)
    bands, eyes = scores.loc[claims.EEG].index, scores.loc[claims.EYES]
    x, regions = np.arange(len(bands)), scores.loc[claims.REGIONS, "Accuracy"]
    _draw(ax, [-0.8], eyes.loc[[claims.ALL_EYE_FEATURES]], "Eye features", style.GREEN, "^")
    _draw(ax, x - 0.22, scores.loc[claims.EEG], "EEG alone", style.ORANGE, "s")
    _draw(ax, x, scores.loc[claims.FUSED], "Fused, whole scalp", style.BLUE, "o")
    places = [bands.get_loc(name.split(", ")[1]) + 0.22 for name in regions.index]
    ax.plot(places, regions, "_", color=style.GREY, markersize=9, label="Fused, one region")
    ax.set_xticks([-0.8, *x], ["Eyes", *bands])
    ax.set(ylabel="Accuracy (%)", ylim=(65, 101))
    ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    return figure, scores.reset_index()


def _draw(
    ax: Axes, x: np.ndarray | list[float], scores: pd.DataFrame, name: str, colour: str, marker: str
) -> None:
    ax.errorbar(
        x, scores["Accuracy"], scores["SD"], fmt=marker, color=colour, capsize=3, label=name
    )
