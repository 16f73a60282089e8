"""The one sentence that says what a study's scores mean."""

from vigilance.project import Settings
from vigilance.report.words import percent

UNSEEN = {
    "subject": "on a new person",
    "session": "in a new session",
    "blocked": "on an unseen stretch",
}
_UNSCORED = "This data is too short or too incomplete to score the method."
ABOUT_AS_WELL = 0.05


def verdict(scores: dict[str, Settings]) -> str:
    """`scores` has `value`, `ci_low`, `ci_high` and `chance` for each kind that could be scored."""
    if "paper" not in scores:
        return _UNSCORED
    paper = scores["paper"]
    return (
        f"Under the paper's protocol the method scores {_score(paper)} "
        f"(chance {percent(paper['chance'], 0)}); {_unseen(scores)}; {_sham(scores, paper)}."
    )


def own_verdict(scores: dict[str, Settings]) -> str:
    """The same for a study without a paper, whose first figure is its strictest."""
    strictest = next((kind for kind in UNSEEN if kind in scores), None)
    if strictest is None:
        return _UNSCORED
    row = scores[strictest]
    return (
        f"{UNSEEN[strictest].capitalize()} the method scores {_score(row)} "
        f"(chance {percent(row['chance'], 0)}), {against_chance(row)}; {_sham(scores, row)}."
    )


def _score(row: Settings) -> str:
    return percent(row["value"], 0)


def against_chance(row: Settings) -> str:
    if row["ci_low"] > row["chance"]:
        return "which is above chance"
    if row["value"] <= row["chance"]:
        return "which is no better than chance"
    return "which this data cannot tell from chance"


def _unseen(scores: dict[str, Settings]) -> str:
    strictest = next((kind for kind in UNSEEN if kind in scores), None)
    if strictest is None:
        return "no test on unseen data was possible"
    row = scores[strictest]
    return f"{UNSEEN[strictest]} it scores {_score(row)}, {against_chance(row)}"


def _sham(scores: dict[str, Settings], first: Settings) -> str:
    if "sham" not in scores:
        return "the recordings are too short for sham labels"
    sham = scores["sham"]
    opening = f"meaningless labels score {_score(sham)}"
    if sham["ci_low"] <= sham["chance"]:
        return f"{opening}, {against_chance(sham)}"
    if sham["value"] >= first["value"] - ABOUT_AS_WELL:
        return f"{opening}, so the first figure is no evidence that it measures vigilance"
    return f"{opening}, so the first figure may owe much to leakage or drift"
