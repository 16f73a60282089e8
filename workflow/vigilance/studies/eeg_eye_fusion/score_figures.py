"""The study's figures of scores."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from vigilance.evaluation.scores import mean_with_interval
from vigilance.report import style
from vigilance.report.exhibit import Exhibit, Results
from vigilance.report.words import KINDS, number, percent
from vigilance.studies.eeg_eye_fusion.names import (
    BANDS,
    CCA,
    CONCATENATION,
    DECISION,
    EYE,
    SVM,
    Model,
    contrast_name,
    features_name,
)
from vigilance.studies.eeg_eye_fusion.reading import Scores, eye_table, spoken

_WAYS: dict[str, dict[str, Any]] = {
    "EEG alone": {"color": style.GREY, "marker": "o"},
    "Eye alone": {"color": style.PINK, "marker": "v"},
    "Concatenated": {"color": style.GREEN, "marker": "s"},
    "Decisions added": {"color": style.BLUE, "marker": "D"},
    "CCA": {"color": style.VERMILION, "marker": "*", "markersize": 9},
}


def fusion_boxes(results: Results) -> Exhibit:
    (scores := Scores(results)).require_eyes()
    p_values = results.table("statistics.tsv").set_index("contrast")["p"].to_dict()
    models = {"Eye": (SVM, EYE)}
    for band in BANDS:
        models |= {spoken(band): (SVM, band), f"{spoken(band)}\n+ eye": _ways(band)["CCA"]}
    figure, axes = style.new_figure(2, 1, height=6, share=True)
    for ax, scheme in zip(axes, ("paper", "blocked"), strict=True):
        for x, model in enumerate(models.values()):
            people = 100 * scores.people(model, (scheme, "real"))
            draw_box(ax, x, people, style.ORANGE if model[0] == CCA else style.SKY)
            if model[0] == CCA:
                singles = {"EEG": list(models.values())[x - 1], "eye": (SVM, EYE)}
                lines = (
                    f"vs {name}: p = {number(p_values.get(contrast_name(model, other, scheme)), 2)}"
                    for name, other in singles.items()
                )
                ax.text(x, 103, "\n".join(lines), ha="center", va="bottom", fontsize=8)
        ax.axhline(50, color=style.GREY, linestyle=":")
        ax.set(title=KINDS[scheme], ylabel="Balanced accuracy (%)")
    bottom = min(axes[0].get_ylim()[0], 45)
    axes[1].set_xticks(range(len(models)), models)
    axes[1].set_yticks(range(0, 101, 10))
    axes[1].set(ylim=(bottom, 100 + 0.25 * (100 - bottom)), xlim=(-0.6, len(models) - 0.3))
    caption = (
        "Dots are people; orange boxes are CCA fusion. Above each stand its paired t tests against "
        "that band alone and against the eye features alone, unadjusted as in the paper. The table "
        "of tests below has the adjusted p-values. The dotted line is chance."
    )
    return Exhibit(scores.of(list(models.values())), caption, figure)


def draw_box(ax: Axes, x: float, values: pd.Series, colour: str) -> None:
    """A box with a dot for each person."""
    if len(known := values.dropna()):
        look: dict[str, Any] = {
            "boxprops": {"facecolor": colour},
            "medianprops": {"color": "black"},
        }
        ax.boxplot(
            known, positions=[x], widths=0.6, patch_artist=True, sym="", manage_ticks=False, **look
        )
        ax.plot(x + np.linspace(-0.15, 0.15, len(known) + 2)[1:-1], known, "k.", markersize=4)


def what_cca_adds(results: Results) -> Exhibit:
    (scores := Scores(results)).require_eyes()
    figure, axes = style.new_figure(len(scores.schemes), 1, 1.9 * len(scores.schemes), share=True)
    for ax, scheme in zip(axes, scores.schemes, strict=True):
        for shift, (way, look) in enumerate(_WAYS.items()):
            found = [scores.group(_ways(band)[way], (scheme, "real")) or {} for band in BANDS]
            table = pd.DataFrame(found, columns=["value", "ci_low", "ci_high"])
            x = np.arange(len(BANDS)) + 0.13 * (shift - 2)
            style.score_points(ax, x, table, linestyle="", label=way, **look)
        ax.axhline(50, color=style.GREY, linestyle=":")
        ax.set_title(KINDS[scheme] + ("" if table["value"].count() else ": not possible"))
    axes[-1].set_xticks(range(len(BANDS)), map(spoken, BANDS))
    figure.supylabel("Balanced accuracy (%)", fontsize="medium")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=5)
    caption = (
        "Three ways to fuse the whole scalp's power with the eye features, beside each signal "
        "alone: means over people with 95 % intervals. CCA does not see the labels, so it keeps "
        "what the two signals share, whether or not that tells the states apart."
    )
    models = [model for band in BANDS for model in _ways(band).values()]
    return Exhibit(scores.of(models), caption, figure)


def region_map(results: Results) -> Exhibit:
    scores = Scores(results)
    regions = list(dict.fromkeys(region for region, _ in scores.regional))
    height = 1.4 + 0.44 * len(regions)
    figure, axes = style.new_figure(2, len(scores.schemes), height, share=True)
    protocols = [(scheme, labels) for labels in ("real", "sham") for scheme in scores.schemes]
    for ax, protocol in zip(axes, protocols, strict=True):
        grid = 100 * np.array(
            [[scores.value(scores.regional[r, band], protocol) for band in BANDS] for r in regions]
        )
        image = ax.imshow(grid, cmap="PuOr_r", vmin=0, vmax=100, aspect="auto")
        for (row, column), value in np.ndenumerate(grid):
            if np.isfinite(value):
                ink = "white" if abs(value - 50) > 30 else "black"
                ax.text(column, row, f"{value:.0f}", ha="center", va="center", color=ink, size=8)
        if np.isnan(grid).all():
            ax.text(0.5, 0.5, "not possible", transform=ax.transAxes, ha="center", style="italic")
        ax.set_title(KINDS[protocol[0]] + (", sham" if protocol[1] == "sham" else ""))
        ax.grid(False)
    axes[0].set_xticks(range(len(BANDS)), BANDS, fontsize=8)
    axes[0].set_yticks(range(len(regions)), map(spoken, regions))
    figure.colorbar(image, ax=axes, label="Balanced accuracy (%)", shrink=0.6)
    what = "Each region's power fused with the eye features" if scores.fused else "EEG alone"
    caption = f"{what}, as means over people; chance is 50 %."
    if scores.fused:
        caption += (
            " The eyes are in every cell, so a region with no effect can score well; one with six "
            "channels or more passes all the eye features on."
        )
    if absent := [spoken(r) for r in results.settings["model"]["regions"] if r not in regions]:
        caption += f" These regions have no channel here: {', '.join(absent)}."
    return Exhibit(scores.of(list(scores.regional.values())), caption, figure)


def per_state_control(results: Results) -> Exhibit:
    data = eye_table(results, "control.tsv")
    people = data.groupby(["input", "cca_fitted_to", "subject"])["control_balanced_accuracy"].mean()
    cases = {
        ("features", "both states"): "These features, one CCA for both states",
        ("features", "each state"): "These features, one CCA for each state",
        ("noise", "both states"): "Pure noise, one CCA for both states",
        ("noise", "each state"): "Pure noise, one CCA for each state",
    }
    means = [mean_with_interval(people[case])["value"] for case in cases]
    figure, (ax,) = style.new_figure(height=2.4)
    hatches = ["//" if fitted_to == "each state" else "" for _, fitted_to in cases]
    bars = ax.barh(list(cases.values()), 100 * np.array(means), color=style.PALE, hatch=hatches)
    ax.bar_label(bars, [percent(mean, 0) for mean in means], padding=4)
    ax.axvline(50, color=style.GREY, linestyle=":")
    ax.invert_yaxis()
    ax.set(xlim=(0, 110), xlabel="Balanced accuracy (%)")
    ax.set_title("CONTROL, NOT A RESULT: hatched bars were told the answer", color=style.VERMILION)
    caption = (
        "If each state gets a CCA of its own, applied without centring, the label decides how a "
        f"window is transformed. Noise that is the same in both states then scores "
        f"{percent(means[3], 0)}. We do not know that the authors did this; it is one way to get "
        "high scores in every region. Means over bands and people, under the paper's split. The "
        "hatched scores are in no other table."
    )
    return Exhibit(data, caption, figure)


def _ways(band: str) -> dict[str, Model]:
    fused = features_name(band, with_eye=True)
    models = [(SVM, band), (SVM, EYE), (CONCATENATION, fused), (DECISION, fused), (CCA, fused)]
    return dict(zip(_WAYS, models, strict=True))
