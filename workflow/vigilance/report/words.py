"""How the report names things and writes numbers."""

from collections.abc import Iterable
from math import ceil, floor, isnan

from vigilance.names import CONFOUNDED, HOLDS, NOT_POSSIBLE, NOT_SHOWN, TRACKING
from vigilance.recording import natural_order

# The kinds of score that a reader compares, from the least to the most strict, then the control.
KINDS = {
    "published": "Published",
    "paper": "Paper's protocol",
    "blocked": "Unseen stretch",
    "session": "New session",
    "subject": "New person",
    "sham": "Sham labels",
}
FOLLOWS = "Follows performance"
COMPARED = KINDS | {TRACKING: FOLLOWS}  # the columns of the comparison
VERDICTS = {
    HOLDS: "Holds",
    CONFOUNDED: "Confounded",
    NOT_SHOWN: "Not shown",
    NOT_POSSIBLE: "Not possible",
}
MISSING = "–"
HEADLINE_TITLE = "The main scores"
NO_PAPER = "this study follows no paper"
DOES_NOT_APPLY = "it does not apply to this study"


def percent(share: float | None, digits: int = 1) -> str:
    return MISSING if share is None or isnan(share) else f"{100 * share:.{digits}f}\u00a0%"


def number(value: float | None, digits: int = 3) -> str:
    return MISSING if value is None or isnan(value) else f"{value:.{digits}g}"


def points(difference: float) -> str:
    """A difference of two shares, in percentage points."""
    return MISSING if isnan(difference) else f"{100 * difference:+.1f}".replace("-", "−")


def in_papers_order(exhibits: Iterable[dict]) -> list[dict]:
    """Figures, then tables. Roman numerals up to VIII sort as text does."""
    return sorted(exhibits, key=lambda exhibit: natural_order(exhibit["paper"]))


def p_value(p: float | None) -> str:
    if p is None:
        return MISSING
    return "<\u00a00.001" if p < 0.001 else number(p, 2)


def p_is(p: float) -> str:
    """For a sentence. Drawn arrangements give no third digit."""
    return "p\u00a0<\u00a00.001" if p < 0.001 else f"p\u00a0=\u00a0{p:.2g}"


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count} {one if count == 1 else many or one + 's'}"


def and_list(items: Iterable[object]) -> str:
    *first, last = [str(item) for item in items] or ["none"]
    return f"{', '.join(first)} and {last}" if first else last


def degrees_of_freedom(*values: float) -> str:
    known = [f"{round(value, 2):g}" for value in values if not isnan(value)]
    return f" ({', '.join(known)})" if known else ""


def interval(low: float | None, high: float | None) -> str:
    if low is None or high is None or isnan(low):
        return MISSING
    if round(100 * low) == round(100 * high):  # rounded outwards, so that it keeps a width
        low, high = floor(100 * low) / 100, ceil(100 * high) / 100
    return f"{100 * low:.0f}–{percent(high, 0)}"


def correlation(r: float) -> str:
    return f"{r:z.2f}".replace("-", "−")


def correlation_interval(score: dict) -> str:
    """Rounded outwards, so that it keeps a width."""
    low, high = floor(100 * score["ci_low"]) / 100, ceil(100 * score["ci_high"]) / 100
    return f"{correlation(low)} to {correlation(high)}"
