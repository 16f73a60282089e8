"""The top of the study's page: the published score beside what holds."""

import numpy as np
import pandas as pd

from vigilance.project import Settings
from vigilance.report import style
from vigilance.report.exhibit import Exhibit, Results
from vigilance.report.headline import draw_score
from vigilance.report.verdict import verdict
from vigilance.report.words import KINDS, percent
from vigilance.studies.eeg_eye_fusion.names import CCA, SVM, Model, features_name
from vigilance.studies.eeg_eye_fusion.reading import PROTOCOLS, Scores, without_eyes


def opening(results: Results) -> Settings:
    scores = Scores(results)
    summary = _summary(scores)
    sentence = verdict({kind: score for kind, score in summary.items() if "value" in score})
    model = _headline_model(scores)[0]
    return {
        "people": {kind: scores.people(model, how).to_dict() for kind, how in PROTOCOLS.items()},
        "verdict": sentence.replace("the method scores", f"{_subject(scores)} scores"),
        "summary": summary,
        "cautions": _cautions(scores),
    }


def headline(results: Results) -> Exhibit:
    scores = Scores(results)
    summary, (model, published) = _summary(scores), _headline_model(scores)
    figure, (ax,) = style.new_figure(height=2.9)
    for row, (kind, score) in enumerate(summary.items()):
        if "reason" in score:
            ax.text(1, row, "not possible", va="center", color=style.GREY, style="italic")
            continue
        if kind in PROTOCOLS:
            people = 100 * scores.people(model, PROTOCOLS[kind])
            below = row + np.linspace(0.2, 0.35, len(people))
            ax.plot(people, below, ".", color=style.GREY, markersize=3)
        draw_score(ax, row, kind, score)
        ax.text(104, row, percent(score["value"], 0), va="center")
    ax.set_yticks(range(len(summary)), [KINDS[kind] for kind in summary])
    ax.set(xlim=(0, 103), ylim=(len(summary) - 0.4, -0.6), xlabel="Balanced accuracy (%)")
    caption = (
        f"The score of {_subject(scores)}, chosen because the paper leads with it and not for its "
        "score here. Means over people with 95 % intervals; grey dots are people, and the upright "
        "dash is chance. The published figure is plain accuracy on the authors' own data: "
        f"{published['source']}."
    )
    data = pd.DataFrame([{"kind": kind} | score for kind, score in summary.items()])
    return Exhibit(data, caption, figure)


def _headline_model(scores: Scores) -> tuple[Model, Settings]:
    published = scores.results.published["headline" if scores.fused else "eeg_headline"]
    name = features_name(published["band"], with_eye=scores.fused)
    return (CCA if scores.fused else SVM, name), published


def _subject(scores: Scores) -> str:
    band = _headline_model(scores)[1]["band"]
    return f"{band} power fused with the eye features" if scores.fused else f"{band} power alone"


def _summary(scores: Scores) -> dict[str, Settings]:
    model, published = _headline_model(scores)
    summary = {"published": {key: published[key] for key in ("value", "chance")}}
    skipped = scores.results.table("not_possible.tsv").groupby(["model", "evaluation", "labels"])
    reasons = {key: own["reason"].mode()[0] for key, own in skipped}
    for kind, protocol in PROTOCOLS.items():
        reason = reasons.get((model[0], *protocol), "there are no windows")
        summary[kind] = scores.group(model, protocol) or {"reason": reason}
    return summary


def _cautions(scores: Scores) -> list[str]:
    results, cautions = scores.results, []
    design = results.table("design.tsv").iloc[0]
    if not scores.fused:
        cautions.append(f"Only the EEG half of the study ran: {without_eyes(results)}.")
    elif design["windows_tracked"] < design["windows"]:
        cautions.append(
            f"{design['windows_tracked']} of {design['windows']} windows, from "
            f"{design['people_tracked']} of {design['people']} people, have eye data. Models with "
            "eye features are scored on those, and EEG alone on all."
        )
    if refused := results.table("tracking.tsv")["refused"].count():
        cautions.append(f"Recordings whose eye data was refused: {refused}. Data quality says why.")
    if isinstance(design["drift_confound"], str) and design["drift_confound"]:
        cautions.append(f"{design['drift_confound']}, so drift cannot be told from vigilance.")
    if results.settings["ica"]["enabled"] and "own recording" in str(design["drift_confound"]):
        cautions.append(
            "ICA cleans each recording on its own, so what it removed can itself tell a person's "
            "states apart. Compare with `ica: false`."
        )
    return cautions
