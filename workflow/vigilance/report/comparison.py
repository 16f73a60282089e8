"""Every method on every data set: their order, and how far each can be trusted.

An analysis is its exhibits.json, with `dataset`, `study`, `title`, `question` and `simulated`. A
study has a `question` if it does not tell states apart, so that its scores mean something else.
"""

from collections.abc import Sequence

import pandas as pd

from vigilance.names import CONFOUNDED, HOLDS, NOT_SHOWN, TRACKING
from vigilance.project import Settings
from vigilance.report.verdict import ABOUT_AS_WELL, is_notable, own_data_kind
from vigilance.report.words import (
    DOES_NOT_APPLY,
    FOLLOWS,
    VERDICTS,
    and_list,
    correlation,
    counted,
    percent,
)

VERDICT_COLUMNS = ["dataset", "study", "model", "evaluation", "verdict", "p", "reason", "data"]
_QUESTIONS = 3
_FIRST_ALONE = "only the first of a study's models has a time course"
_BEST_FIRST = (HOLDS, CONFOUNDED, NOT_SHOWN)


def contenders(analyses: Sequence[Settings]) -> list[Settings]:
    """One for each method. A study with several `contenders` gives each a row of its own."""
    found = []
    for analysis in analyses:
        if "contenders" not in analysis:
            found.append(analysis)
        for number, (model, own) in enumerate(analysis.get("contenders", {}).items()):
            names = {"method": f"{analysis['study']}/{model}", "model": model, "title": model}
            untracked = {TRACKING: {"score": {"reason": _FIRST_ALONE}}} if number else {}
            found.append(analysis | own | names | untracked)
    return found


def method_name(analysis: Settings) -> str:
    return analysis.get("method") or analysis["study"]


def by_dataset(analyses: Sequence[Settings]) -> dict[str, list[Settings]]:
    """Within a data set, the methods in the order of their verdicts."""
    groups: dict[str, list[Settings]] = {a["dataset"]: [] for a in analyses}
    for analysis in sorted(analyses, key=lambda a: (_rank([a]), -_margin(a))):
        groups[analysis["dataset"]].append(analysis)
    return groups


def verdict_table(analyses: Sequence[Settings]) -> pd.DataFrame:
    rows = [
        row | {"dataset": a["dataset"], "study": a["study"], "data": origin(a)}
        for a in analyses
        for row in [*a["verdicts"], a.get(TRACKING, {}).get("row")]
        if row
    ]
    return pd.DataFrame(rows, columns=VERDICT_COLUMNS)


def compared(analysis: Settings) -> dict[str, Settings]:
    """An analysis's scores by the comparison's columns."""
    tracking = analysis.get(TRACKING, {}).get("score", {"reason": DOES_NOT_APPLY})
    return analysis["summary"] | {TRACKING: tracking}


def score_rows(analyses: Sequence[Settings]) -> pd.DataFrame:
    rows = [
        {"study": a["study"], "dataset": a["dataset"], "kind": kind}
        | {"data": "paper" if kind == "published" else origin(a)}
        | ({"metric": _metric(kind)} if "value" in score else {})
        | score
        | ({"model": a["model"]} if "model" in a else {})
        for a in analyses
        for kind, score in compared(a).items()
    ]
    table = pd.DataFrame(rows)
    first = ["study", "dataset", "kind", "data", "value", "chance", "ci_low", "ci_high", "n"]
    return table.reindex(columns=list(dict.fromkeys([*first, "reason", "metric", *table.columns])))


def _metric(kind: str) -> str:
    return "accuracy" if kind == "published" else "balanced_accuracy"


def origin(analysis: Settings) -> str:
    return "simulated" if analysis["simulated"] else "recorded"


def above_chance(score: Settings) -> bool:
    return "ci_low" in score and score["ci_low"] > score["chance"]


def standings(analyses: Sequence[Settings]) -> list[Settings]:
    """For each method, the best first: its `title`, its `grades`, and the `grounds` for them.

    `grade` and `level` are those of the question that the method is judged on first. Simulated
    data counts only for a method that ran on nothing else.
    """
    methods = []
    for name in dict.fromkeys(map(method_name, analyses)):
        own = [a for a in analyses if method_name(a) == name]
        own = [a for a in own if not a["simulated"]] or own
        grades = [_grade(question, scores) for question, scores in _questions(own).items()]
        methods.append(
            {key: own[0][key] for key in ("study", "title", "simulated")}
            | (grades or [{"grade": "Not tested", "level": "other"}])[0]
            | {"grades": grades, "rank": _rank(own), "grounds": _grounds(own)}
        )
    return sorted(methods, key=lambda method: (method["simulated"], *method["rank"]))


def _questions(own: list[Settings]) -> dict[str, list[Settings]]:
    """The scores that have a verdict, by question. A method's own question comes first."""
    within = (a["summary"].get(own_data_kind(a["summary"]), {}) for a in own)
    asked = [("New person", [a["summary"]["subject"] for a in own]), ("Within a person", within)]
    ordered = asked[::-1] if own[0].get("within_person") else asked
    follows = [(FOLLOWS, [compared(a)[TRACKING] for a in own])]
    # A method that does not tell states apart has only this question in common with the others.
    ordered = [*follows, *ordered] if own[0]["question"] else [*ordered, *follows]
    judged = {name: [s for s in scores if "verdict" in s] for name, scores in ordered}
    return {name: scores for name, scores in judged.items() if scores}


def _grade(question: str, scores: list[Settings]) -> Settings:
    verdicts = [score["verdict"] for score in scores]
    best = min(verdicts, key=_BEST_FIRST.index)
    count = f" on {verdicts.count(best)} of {len(verdicts)}" if len(verdicts) > 1 else ""
    return {"question": question, "level": best, "grade": VERDICTS[best] + count}


def _rank(own: list[Settings]) -> tuple[float, ...]:
    """What holds decides. A confounded score only breaks ties, and its size counts for nothing."""
    questions = list(_questions(own).values())

    def shares(verdict: str) -> list[float]:
        found = [
            -sum(s["verdict"] == verdict for s in scores) / len(scores) for scores in questions
        ]
        return [*found, *[0.0] * (_QUESTIONS - len(found))]

    held = [a for a in own if a["summary"]["subject"].get("verdict") == HOLDS and not a["question"]]
    margin = sum(map(_margin, held)) / len(own)
    return (not questions, *shares(HOLDS), -margin, *shares(CONFOUNDED))


def _grounds(own: list[Settings]) -> str:
    if question := own[0]["question"]:
        return " ".join([f"It asks {question}.", *_follows(own)])
    sentences = []
    if tested := [a for a in own if "value" in a["summary"]["subject"]]:
        sentences.append(f"A new person scores {and_list(map(_new_person, tested))}.")
    else:
        sentences.append(f"No new person was scored: {own[0]['summary']['subject']['reason']}.")
    if sees := own[0].get("sees"):
        sentences.append(f"It {sees}.")
    return " ".join([*sentences, *_warnings(own), *_follows(own)])


def _follows(own: list[Settings]) -> list[str]:
    found = [
        f"{correlation(score['value'])} on {a['dataset']} ({', '.join(asides)})"
        for a in own
        if "value" in (score := compared(a)[TRACKING])
        for asides in [[counted(int(score["n"]), "person", "people"), _in_a_word(score)]]
    ]
    return [f"Its correlation with performance is {and_list(found)}."] if found else []


def _in_a_word(score: Settings) -> str:
    return "too few" if "people_needed" in score else VERDICTS[score["verdict"]].lower()


def _new_person(analysis: Settings) -> str:
    score = analysis["summary"]["subject"]
    asides = [counted(int(score["n"]), "person", "people")]
    asides += [] if score["chance"] == 0.5 else [f"chance {percent(score['chance'], 0)}"]
    if "verdict" in score:
        asides.append(_in_a_word(score))
    return f"{percent(score['value'], 0)} on {analysis['dataset']} ({', '.join(asides)})"


def _warnings(own: list[Settings]) -> list[str]:
    fooled = [a for a in own if _sham_does_as_well(a["summary"])]
    without_paper = [a for a in own if "value" not in a["summary"]["paper"]]
    leaking = [a for a in without_paper if is_notable(a["summary"]["sham"])]
    sentences = (
        ("Under the paper's protocol, sham labels score about as well", fooled),
        ("Sham labels score above chance too", leaking),
    )
    return [
        sentence + ("." if found == own else f" on {and_list(a['dataset'] for a in found)}.")
        for sentence, found in sentences
        if found
    ]


def _sham_does_as_well(summary: Settings) -> bool:
    sham, paper = summary["sham"], summary["paper"]
    comparable = "value" in paper and is_notable(sham)
    return comparable and sham["value"] >= paper["value"] - ABOUT_AS_WELL


def _margin(analysis: Settings) -> float:
    """How far a new person's score lies from chance towards 1; least of all without a score."""
    score = analysis["summary"]["subject"]
    if "value" not in score or score["chance"] == 1:
        return float("-inf")
    return (score["value"] - score["chance"]) / (1 - score["chance"])
