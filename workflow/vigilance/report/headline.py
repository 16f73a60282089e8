"""The figure that opens a study's page: the published score beside what holds."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes

from vigilance.evaluation.predictions import tested_windows
from vigilance.evaluation.scores import GROUP
from vigilance.names import HELD_OUT, NOT_POSSIBLE
from vigilance.project import Settings
from vigilance.report import style
from vigilance.report.exhibit import Exhibit, Results
from vigilance.report.verdict import own_verdict, verdict
from vigilance.report.words import DOES_NOT_APPLY, KINDS, NO_PAPER, VERDICTS, percent

_NUMBERS = ["value", "ci_low", "ci_high", "chance", "n"]
_FEW_WINDOWS = 10


def opening(results: Results) -> Settings:
    """What a page says first. A study's exhibits.py can have its own `opening` and `headline`."""
    summary, predictions = summarise(results), results.dataset("predictions.nc")
    scored = {kind: score for kind, score in summary.items() if "value" in score}
    cautions = []
    if not results.has("verdicts.tsv") and (confound := predictions.attrs["drift_confound"]):
        cautions.append(f"{confound}, so drift cannot be told from vigilance.")
    if "blocked" in scored:
        cautions += few_windows(predictions, results.study["headline"]["blocked"])
    has_paper, within = "paper" in results.study["headline"], "within_person" in results.study
    return {
        "summary": summary,
        "verdict": verdict(scored, within) if has_paper else own_verdict(scored),
        "classes": predictions["classes"].values.tolist(),
        "sham_state": predictions.attrs["sham_state"],
        "cautions": cautions,
    }


def few_windows(predictions: xr.Dataset, model: str) -> list[str]:
    """A caution if the median person was tested on hardly any windows of some state."""
    tested = tested_windows(predictions, model, "blocked")
    counts = pd.crosstab(tested["subject"], tested["truth"]).median()
    if counts.min() >= _FEW_WINDOWS:
        return []
    state = predictions["classes"].values[int(counts.idxmin())]
    return [
        f"The score on an unseen stretch is rough: the median person has only {counts.min():g} "
        f"tested {'window' if counts.min() == 1 else 'windows'} of '{state}'."
    ]


def summarise(results: Results) -> dict[str, Settings]:
    """For each kind of score, the group's balanced accuracy, or the `reason` that there is none."""
    summary: dict[str, Settings] = {"published": {"reason": NO_PAPER}}
    if published := results.published.get("headline"):
        summary["published"] = {"value": published["value"], "chance": published["chance"]}
    scored = _balanced_accuracies(results)
    skipped = results.headline_rows(results.table("not_possible.tsv"))
    for kind in list(KINDS)[1:]:
        if kind in scored:
            summary[kind] = (
                scored[kind].loc[scored[kind]["subject"] == GROUP, _NUMBERS].to_dict("records")[0]
            )
        elif kind not in (*results.study["headline"], "sham"):
            summary[kind] = {"reason": NO_PAPER if kind == "paper" else DOES_NOT_APPLY}
        else:
            reason = (
                skipped[kind]["reason"].mode()[0] if kind in skipped else "there are no windows"
            )
            summary[kind] = {"reason": reason}
    return with_verdicts(summary, results, results.table("scores.tsv"))


def with_verdicts(
    summary: dict[str, Settings], results: Results, scores: pd.DataFrame
) -> dict[str, Settings]:
    """Each held-out score gains its `verdict`, `p` and `why`, and its `sham` and `time_alone`.

    `scores` are the rows of scores.tsv for the features of the headline models.
    """
    if not results.has("verdicts.tsv"):
        return summary
    sham = _group_values(scores[scores["labels"] == "sham"], "model", "evaluation")
    clock = _group_values(results.table("controls.tsv"), "labels", "evaluation")
    for row in results.table("verdicts.tsv").to_dict("records"):
        kind = row["evaluation"]
        if kind in HELD_OUT and row["verdict"] != NOT_POSSIBLE and "value" in summary[kind]:
            found = {key: row[key] for key in ("verdict", "p", "null_mean", "people_needed")} | {
                "why": row["reason"],
                "forced": row["score"],
                "sham": sham.get((row["model"], kind)),
                "time_alone": clock.get(("real", kind)),
            }
            summary[kind] |= {key: value for key, value in found.items() if not pd.isna(value)}
    return summary


def _group_values(scores: pd.DataFrame, *keys: str) -> dict[tuple, float]:
    own = scores[(scores["subject"] == GROUP) & (scores["metric"] == "balanced_accuracy")]
    return own.set_index(list(keys))["value"].to_dict()


def headline(results: Results) -> Exhibit:
    summary = {k: s for k, s in summarise(results).items() if s.get("reason") != NO_PAPER}
    return headline_of(summary, scores_by_person(results), results.published.get("headline"))


def headline_of(
    summary: dict[str, Settings],
    people: Mapping[str, Mapping[str, float]],
    published: Settings | None,
    preface: str = "",
) -> Exhibit:
    figure, (ax,) = style.new_figure(height=1.1 + 0.42 * len(summary))
    for row, (kind, score) in enumerate(summary.items()):
        if "reason" in score:
            ax.text(1, row, "not possible", va="center", color=style.GREY, style="italic")
            continue
        values = 100 * np.array(list(people.get(kind, {}).values()))
        below = row + np.linspace(0.2, 0.33, len(values))
        ax.plot(values, below, ".", color=style.GREY, markersize=3, clip_on=False)
        draw_score(ax, row, kind, score)
        for control in (name for name in style.CONTROLS if name in score):
            ax.plot(100 * score[control], row - 0.27, clip_on=False, **style.CONTROLS[control])
        word = VERDICTS.get(score.get("verdict", ""), "")
        ax.text(104, row, f"{percent(score['value'], 0)}  {word}", va="center")
    ax.set_yticks(range(len(summary)), [KINDS[kind] for kind in summary])
    ax.set(xlim=(0, 103), ylim=(len(summary) - 0.4, -0.6), xlabel="Balanced accuracy (%)")
    keys = {VERDICTS[name]: look for name, look in style.VERDICT_LOOKS.items()}
    keys |= {"Its sham labels": style.CONTROLS["sham"], "Time alone": style.CONTROLS["time_alone"]}
    style.key_legend(figure, keys, "outside lower center")
    caption = (
        f"{preface}Means over people with 95 % intervals; grey dots are people, and the upright "
        "dash is chance. Above each held-out score are its two controls."
    )
    if published:
        caption += (
            " The published figure is plain accuracy on the authors' own data: "
            f"{published['source']}."
        )
    data = pd.DataFrame([{"kind": kind} | score for kind, score in summary.items()])
    return Exhibit(data, caption, figure)


def scores_by_person(results: Results) -> dict[str, dict[str, float]]:
    """For each kind of score, each person's balanced accuracy: what tests between methods pair."""
    return {
        kind: rows[rows["subject"] != GROUP].set_index("subject")["value"].dropna().to_dict()
        for kind, rows in _balanced_accuracies(results).items()
    }


def draw_score(ax: Axes, y: float, kind: str, score: Settings, dash: float = 0.4) -> None:
    look = style.look_of(kind, score)
    if "chance" in score:
        ax.vlines(100 * score["chance"], y - dash, y + dash, color=style.GREY, linewidth=1)
    if "ci_low" in score:
        ax.hlines(y, 100 * score["ci_low"], 100 * score["ci_high"], look["color"], linewidth=2)
    size = 11 if kind == "published" else 7.5
    ax.plot(100 * score["value"], y, linestyle="", markersize=size, label=KINDS[kind], **look)


def _balanced_accuracies(results: Results) -> dict[str, pd.DataFrame]:
    scores = results.table("scores.tsv")
    return results.headline_rows(scores[scores["metric"] == "balanced_accuracy"])
