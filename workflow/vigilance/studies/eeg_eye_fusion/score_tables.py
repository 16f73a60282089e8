"""The study's tables of scores."""

import numpy as np
import pandas as pd

from vigilance.errors import NotPossible
from vigilance.report.exhibit import Exhibit, Results
from vigilance.report.words import KINDS, MISSING, percent
from vigilance.studies.eeg_eye_fusion.names import (
    BANDS,
    BEST,
    CCA,
    CONCATENATION,
    DECISION,
    EYE,
    NESTED,
    SVM,
    Model,
    features_name,
)
from vigilance.studies.eeg_eye_fusion.reading import PROTOCOLS, Scores, eye_table, spoken

FUSIONS = {CCA: "CCA", CONCATENATION: "concatenated", DECISION: "decisions added"}


def band_scores(results: Results) -> Exhibit:
    return _as_in_paper(Scores(results), "Band", _bands())


def eye_scores(results: Results) -> Exhibit:
    (scores := Scores(results)).require_eyes()
    return _as_in_paper(scores, "Feature", _eye_features(results))


def fusion_scores(results: Results) -> Exhibit:
    (scores := Scores(results)).require_eyes()
    models = {spoken(name): (CCA, name) for name in _fused_bands()}
    return _as_in_paper(scores, "Fused", models)


def region_scores(results: Results) -> Exhibit:
    (scores := Scores(results)).require_eyes()
    models = {f"{spoken(region)}, {band}": m for (region, band), m in scores.regional.items()}
    return _as_in_paper(scores, "Fused with the eye features", models)


def what_holds(results: Results) -> Exhibit:
    scores, models = Scores(results), _bands()
    if scores.fused:
        models |= _eye_features(results)
        models |= {
            f"{spoken(name)}, {how}": (model, name)
            for name in _fused_bands()
            for model, how in FUSIONS.items()
        }
    rows = [
        {"Model": label}
        | {
            KINDS[scheme] if labels == "real" else f"{KINDS[scheme]}, sham": percent(
                scores.value(model, (scheme, labels))
            )
            for scheme in scores.schemes
            for labels in ("real", "sham")
        }
        for label, model in models.items()
    ]
    state = results.settings["evaluation"]["sham_state"] or results.settings["model"]["states"][0]
    caption = (
        "Balanced accuracy over the whole scalp, as means over people; chance is 50 %. Sham labels "
        f"call the two halves of '{state}' two states, so what they score is leakage and drift. "
        "A dash means that the data is too little for that scheme."
    )
    return Exhibit(scores.of(list(models.values())), caption, shown=pd.DataFrame(rows))


def best_of_many(results: Results) -> Exhibit:
    scores, rows = Scores(results), []
    nested = (NESTED, features_name(BEST, with_eye=scores.fused))
    for protocol in ((scheme, kind) for kind in ("real", "sham") for scheme in scores.schemes):
        people = pd.DataFrame({k: scores.people(m, protocol) for k, m in scores.regional.items()})
        if len(people):
            means = people.mean()
            picks = (means.max(), people.max(axis=1).mean(), scores.value(nested, protocol))
            rows.append((*protocol, *means.idxmax(), *picks))
    if not rows:
        raise NotPossible("no region was scored")
    estimates = {
        "best_for_group": "Its score",
        "best_for_each": "Each person's best",
        "nested": "Nested",
    }
    data = pd.DataFrame(rows, columns=["evaluation", "labels", "region", "band", *estimates])
    named = {
        "Scheme": data["evaluation"].map(KINDS),
        "Labels": data["labels"],
        "Best for the group": data["region"].map(spoken) + ", " + data["band"],
    }
    shown = pd.DataFrame(named).join(data[list(estimates)].map(percent).rename(columns=estimates))
    caption = (
        f"Balanced accuracy of the best of {len(scores.regional)} pairs of region and band, "
        f"{'fused with the eye features' if scores.fused else 'from EEG alone'}. The first two "
        "scores flatter, since the windows that score the pick also made it. The nested estimate "
        "picks anew in each fold, from that fold's training windows only. Within a person it "
        "picks for that person, so it can exceed the group's single pick."
    )
    return Exhibit(data, caption, shown=shown)


def _bands() -> dict[str, Model]:
    return {spoken(band): (SVM, band) for band in BANDS}


def _fused_bands() -> list[str]:
    return [features_name(band, with_eye=True) for band in BANDS]


def _eye_features(results: Results) -> dict[str, Model]:
    names = eye_table(results, "eye_means.tsv")["feature"].unique()
    together = "All six eye features" if len(names) == 6 else "These eye features together"
    return {together: (SVM, EYE)} | {spoken(name): (SVM, name) for name in names}


def _as_in_paper(scores: Scores, heading: str, models: dict[str, Model]) -> Exhibit:
    """The paper's three measures under its protocol, and beside them what holds."""
    rows = [
        {heading: label}
        | {
            spoken(metric): _mean_and_sd(scores.people(model, PROTOCOLS["paper"], metric))
            for metric in ("accuracy", "sensitivity", "specificity")
        }
        | {
            KINDS[kind]: percent(scores.value(model, PROTOCOLS[kind]))
            for kind in (*scores.schemes[1:], "sham")
        }
        for label, model in models.items()
    ]
    first, second = scores.results.settings["model"]["states"]
    caption = (
        "The first three columns follow the paper's protocol: mean ± SD over people. Sensitivity "
        f"is the share of '{second}' that is recognised, and specificity that of '{first}'. The "
        "other columns are balanced accuracies; chance is 50 %."
    )
    return Exhibit(scores.of(list(models.values())), caption, shown=pd.DataFrame(rows))


def _mean_and_sd(values: pd.Series) -> str:
    if len(values) < 2:
        return percent(values.mean()) if len(values) else MISSING
    return f"{100 * values.mean():.1f}\u00a0±\u00a0{percent(np.std(values, ddof=1))}"
