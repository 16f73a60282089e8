"""The top of the study's page: the published score beside what holds."""

from vigilance.errors import listing
from vigilance.features.gaze_features import FEATURES
from vigilance.project import Settings
from vigilance.report.exhibit import Exhibit, Results
from vigilance.report.headline import headline_of, with_verdicts
from vigilance.report.verdict import verdict
from vigilance.studies.eeg_eye_fusion.names import Model, headline_model
from vigilance.studies.eeg_eye_fusion.reading import PROTOCOLS, Scores, without_eyes


def opening(results: Results) -> Settings:
    scores = Scores(results)
    summary = _summary(scores)
    scored = {kind: score for kind, score in summary.items() if "value" in score}
    sentence = verdict(scored, within_person=True)
    return {
        "people": _people(scores),
        "verdict": sentence.replace("the method scores", f"{_subject(scores)} scores"),
        "summary": summary,
        "cautions": _cautions(scores),
    }


def headline(results: Results) -> Exhibit:
    scores = Scores(results)
    preface = (
        f"The score of {_subject(scores)}, chosen because the paper leads with it and not for its "
        "score here. "
    )
    return headline_of(_summary(scores), _people(scores), _headline_model(scores)[1], preface)


def _headline_model(scores: Scores) -> tuple[Model, Settings]:
    return headline_model(scores.results.published, scores.fused)


def _people(scores: Scores) -> dict[str, dict[str, float]]:
    model = _headline_model(scores)[0]
    return {kind: scores.people(model, how).to_dict() for kind, how in PROTOCOLS.items()}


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
    own = scores.table[scores.table["features"] == model[1]]
    return with_verdicts(summary, scores.results, own)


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
    used = results.table("eye_means.tsv")["feature"].unique()
    if scores.fused and len(used) < len(FEATURES):
        names = listing([name.replace("_", " ") for name in used])
        cautions.append(f"Of the paper's six eye features, this data gives only {names}.")
    if refused := results.table("tracking.tsv")["refused"].count():
        cautions.append(f"Recordings whose eye data was refused: {refused}. Data quality says why.")
    alone = results.settings["preprocess"]["clean_per"] == "recording"
    confounded = "own recording" in str(design["drift_confound"])
    if results.settings["ica"]["enabled"] and alone and confounded:
        cautions.append(
            "ICA cleans each recording on its own, so what it removed can itself tell a person's "
            "states apart. Compare with `ica: false`."
        )
    return cautions
