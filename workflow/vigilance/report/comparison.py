"""Every method on every data set: their order, and how far each can be trusted.

An analysis is its exhibits.json, with `dataset`, `study`, `title`, `question` and `simulated`. A
study has a `question` if it does not tell states apart, so that its scores mean something else.
"""

from collections.abc import Sequence

import pandas as pd

from vigilance.project import Settings
from vigilance.report.verdict import ABOUT_AS_WELL
from vigilance.report.words import and_list, counted, percent

_DRIFT = "drift cannot be told"


def by_dataset(analyses: Sequence[Settings]) -> dict[str, list[Settings]]:
    """Within a data set, the method that does best on a new person comes first."""
    groups: dict[str, list[Settings]] = {a["dataset"]: [] for a in analyses}
    for analysis in sorted(analyses, key=lambda a: (bool(a["question"]), -_margin(a))):
        groups[analysis["dataset"]].append(analysis)
    return groups


def score_rows(analyses: Sequence[Settings]) -> pd.DataFrame:
    rows = [
        {"study": a["study"], "dataset": a["dataset"], "kind": kind}
        | {"data": "paper" if kind == "published" else origin(a)}
        | score
        for a in analyses
        for kind, score in a["summary"].items()
    ]
    return pd.DataFrame(rows)


def origin(analysis: Settings) -> str:
    return "simulated" if analysis["simulated"] else "recorded"


def above_chance(score: Settings) -> bool:
    return "ci_low" in score and score["ci_low"] > score["chance"]


def standings(analyses: Sequence[Settings]) -> list[Settings]:
    """For each method, the best first: its `title`, a `grade`, and the `grounds` for it.

    Simulated data counts only for a method that ran on nothing else.
    """
    methods = []
    for study in dict.fromkeys(a["study"] for a in analyses):
        own = [a for a in analyses if a["study"] == study]
        own = [a for a in own if not a["simulated"]] or own
        names = {key: own[0][key] for key in ("study", "title", "simulated")}
        methods.append(names | _standing(own))
    return sorted(methods, key=lambda method: (method["simulated"], *method["rank"]))


def _standing(own: list[Settings]) -> Settings:
    if question := own[0]["question"]:
        grounds = f"It asks another question: {question}."
        return {"rank": (2, 0), "level": "other", "grade": "Not ranked", "grounds": grounds}
    tested = [a for a in own if "value" in a["summary"]["subject"]]
    if not tested:
        grounds = f"It could not be tested, since {own[0]['summary']['subject']['reason']}."
        grounds = " ".join([grounds, *_warnings(own)])
        return {"rank": (1, 0), "level": "other", "grade": "Not tested", "grounds": grounds}
    held = sum(above_chance(a["summary"]["subject"]) for a in tested)
    level = "all" if held == len(tested) else "some" if held else "none"
    count = f" on {held} of {len(tested)} data sets" if len(tested) > 1 else ""
    return {
        "rank": (0, -held / len(tested), -sum(map(_margin, tested)) / len(tested)),
        "level": level,
        "grade": f"Above chance{count}" if held else "Not shown above chance",
        "grounds": " ".join([f"{and_list(map(_new_person, tested))}.", *_warnings(own)]),
    }


def _new_person(analysis: Settings) -> str:
    score = analysis["summary"]["subject"]
    chance = "" if score["chance"] == 0.5 else f", chance {percent(score['chance'], 0)}"
    people = counted(int(score["n"]), "person", "people")
    return f"{percent(score['value'], 0)} on {analysis['dataset']} ({people}{chance})"


def _warnings(own: list[Settings]) -> list[str]:
    fooled = [a for a in own if _sham_does_as_well(a["summary"])]
    without_paper = [a for a in own if "value" not in a["summary"]["paper"]]
    leaking = [a for a in without_paper if above_chance(a["summary"]["sham"])]
    drifting = [a for a in own if any(_DRIFT in caution for caution in a["cautions"])]
    sentences = (
        ("Under the paper's protocol, sham labels score about as well", fooled),
        ("Sham labels score above chance too", leaking),
        ("Drift cannot be told from vigilance", drifting),
    )
    return [
        sentence + ("." if found == own else f" on {and_list(a['dataset'] for a in found)}.")
        for sentence, found in sentences
        if found
    ]


def _sham_does_as_well(summary: Settings) -> bool:
    sham, paper = summary["sham"], summary["paper"]
    comparable = "value" in paper and above_chance(sham)
    return comparable and sham["value"] >= paper["value"] - ABOUT_AS_WELL


def _margin(analysis: Settings) -> float:
    """How far a new person's score lies from chance towards 1; least of all without a score."""
    score = analysis["summary"]["subject"]
    if "value" not in score or score["chance"] == 1:
        return float("-inf")
    return (score["value"] - score["chance"]) / (1 - score["chance"])
