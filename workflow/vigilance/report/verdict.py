"""The sentences that say what a study's scores mean. They follow its verdicts."""

from vigilance.names import CONFOUNDED, HOLDS
from vigilance.project import Settings
from vigilance.report.words import p_is, percent

UNSEEN = {
    "subject": "on a new person",
    "session": "in a new session",
    "blocked": "on an unseen stretch",
}
_UNSCORED = "This data is too short or too incomplete to score the method."
ABOUT_AS_WELL = 0.05
NOTABLE = 0.1  # a score this far from chance matters; an interval that reaches it is wide


def verdict(scores: dict[str, Settings], within_person: bool = False) -> str:
    """`scores` has the summary of each kind that could be scored.

    A method that is meant `within_person` is judged there first.
    """
    if "paper" not in scores:
        return _UNSCORED
    paper = scores["paper"]
    opening = (
        f"Under the paper's protocol the method scores {_score(paper)} "
        f"(chance {percent(paper['chance'], 0)}); {_sham(scores, paper)}."
    )
    unseen = [
        f"{_place(kind)} it scores {_judged(scores[kind])}."
        for kind in judged_kinds(scores, within_person)
    ]
    return " ".join([opening, *(unseen or ["Here no test on unseen data was possible."])])


def own_verdict(scores: dict[str, Settings]) -> str:
    """The same for a study without a paper, whose first figure is its strictest."""
    if not (kinds := judged_kinds(scores, within_person=False)):
        return _UNSCORED
    (first, *others), row = kinds, scores[kinds[0]]
    return " ".join(
        [
            f"{_place(first)} the method scores {_judged(row, with_chance=True)}.",
            f"Beside that, {_sham(scores, row)}.",
            *(f"{_place(kind)} it scores {_judged(scores[kind])}." for kind in others),
        ]
    )


def own_data_kind(scores: dict[str, Settings]) -> str | None:
    """The strictest scheme within a person, unless only another had enough people for a test."""
    scored = [kind for kind in ("session", "blocked") if "value" in scores.get(kind, {})]
    return min(scored, key=lambda kind: "people_needed" in scores[kind], default=None)


def judged_kinds(scores: dict[str, Settings], within_person: bool) -> list[str]:
    """A new person, and the person's own unseen data, in the order in which they are told."""
    kinds = ["subject" if "value" in scores.get("subject", {}) else None, own_data_kind(scores)]
    return [kind for kind in (kinds[::-1] if within_person else kinds) if kind]


def _place(kind: str) -> str:
    return UNSEEN[kind].capitalize() if kind == "subject" else f"Within a person, {UNSEEN[kind]}"


def _score(row: Settings) -> str:
    return percent(row["value"], 0)


def _judged(row: Settings, with_chance: bool = False) -> str:
    asides = [f"chance {percent(row['chance'], 0)}"] if with_chance else []
    if "forced" in row and percent(row["forced"], 0) != _score(row):
        asides.append(f"{percent(row['forced'], 0)} when it must answer")
    aside = f" ({'; '.join(asides)})" if asides else ""
    return f"{_score(row)}{aside}, {against_null(row)}"


def against_null(row: Settings) -> str:
    if "verdict" not in row:
        return f"{against_chance(row)} by its interval, but was not tested against a null"
    if "people_needed" in row:
        return f"of which this data cannot tell, having {row['why']}"
    p = p_is(row["p"])
    if row["verdict"] == HOLDS:
        return f"which holds: it beats its null ({p}), and {row['why']}"
    if row["verdict"] == CONFOUNDED:
        return f"which is confounded: it beats its null ({p}), but {row['why']}"
    if max(row["ci_high"], row.get("forced", 0)) > row["chance"] + NOTABLE:
        return f"which this data cannot tell from its null ({p})"
    return f"which is not shown to beat its null ({p})"


def against_chance(row: Settings) -> str:
    """By the interval alone, for a score that has no verdict."""
    if row["ci_low"] > row["chance"]:
        return "which is above chance"
    if row["value"] <= row["chance"] and row["ci_high"] <= row["chance"] + NOTABLE:
        return "which is no better than chance"
    return "which this data cannot tell from chance"


def is_notable(sham: Settings) -> bool:
    """A sham score a few points above chance is no sign of anything, however narrow it is."""
    return "ci_low" in sham and sham["chance"] < min(sham["ci_low"], sham["value"] - NOTABLE)


def _sham(scores: dict[str, Settings], first: Settings) -> str:
    if "sham" not in scores:
        return "the recordings are too short for sham labels"
    sham = scores["sham"]
    opening = f"meaningless labels score {_score(sham)}"
    if not is_notable(sham):
        near = sham["ci_low"] > sham["chance"]
        return f"{opening}, {'which is near chance' if near else against_chance(sham)}"
    if sham["value"] >= first["value"] - ABOUT_AS_WELL:
        return f"{opening}, so the first figure is no evidence that it measures vigilance"
    return f"{opening}, so the first figure may owe much to leakage or drift, or to time on task"
