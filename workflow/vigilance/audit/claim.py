"""One printed claim, and its verdict."""

from dataclasses import dataclass
from math import isfinite, nan

from vigilance.audit.rounding import Formula, Printed, printed

AGREES, DIFFERS, UNCHECKED = VERDICTS = ("agrees", "differs", "cannot be checked")
NOT_PRINTED = "not printed"
CUT_OFF = "It would agree if digits were cut off instead of rounded."
IN_FAVOUR = "In the paper's favour."
_NEAR = 3  # widths of the range


@dataclass(frozen=True)
class Claim:
    claim: str  # starts with its table or section, and ends with its unit
    printed: str
    recomputed: float
    verdict: str
    note: str


def check(
    claim: str, stated: str | Printed, found: Formula | float, note: str = "", why: str = ""
) -> Claim:
    """`found` is a plain number if its inputs are exact. `why` is added only if the two differ."""
    number = printed(stated)
    formula = found if isinstance(found, Formula) else Formula(lambda: found)
    if not isfinite(formula.value):
        raise ValueError(f"{claim}: the recomputed value is {formula.value}")
    verdict, remarks = AGREES, []
    if not number.admits(formula.value, formula.value):
        remarks = [_range_text(number, *formula.range)]
        if not number.admits(*formula.range):
            verdict = DIFFERS
            remarks += [CUT_OFF if _cutting_explains(number, formula) else why]
    notes = " ".join(filter(None, [note, *remarks]))
    return Claim(claim, number.text, formula.value, verdict, notes)


def unchecked(claim: str, stated: str, reason: str) -> Claim:
    """A printed number that the paper gives no means to recompute."""
    return Claim(claim, stated, nan, UNCHECKED, reason)


def derived(claim: str, value: float, note: str) -> Claim:
    """A number that follows from printed ones, with none printed to compare it with."""
    return Claim(claim, NOT_PRINTED, float(value), UNCHECKED, note)


def in_favour(claim: str, value: float, note: str) -> Claim:
    """A derived number that supports the paper. The page shows it as openly as a difference."""
    return derived(claim, value, f"{IN_FAVOUR} {note}")


def beside(stated: str, value: float) -> str:
    """A value with two more decimals than the printed one, and at least three digits."""
    decimals = len(stated.partition(".")[2]) + 2
    if stated == NOT_PRINTED:
        return f"{value:.4g}"
    if abs(value) < 10.0 ** (2 - decimals):
        return f"{value:.3g}"
    return f"{value:.{decimals}f}".rstrip("0").rstrip(".")


def _range_text(number: Printed, low: float, high: float) -> str:
    """Only where the range comes near enough to the printed value to matter."""
    margin = _NEAR * (high - low)
    if not number.admits(low - margin, high + margin):
        return ""
    return f"The inputs' rounding allows {beside(number.text, low)} to {beside(number.text, high)}."


def _cutting_explains(number: Printed, formula: Formula) -> bool:
    """Digits may have been dropped from the inputs, from the result, or from both."""
    if number.hedged or formula.hedged:  # the word has allowed for that already
        return False
    low, high = formula.range
    inputs, result = formula.cut_off_shift, -number.cut_off_shift
    return any(number.admits(low + by, high + by) for by in (inputs, result, inputs + result))
