"""A fuzzy system's membership functions and rules, read from YAML. Light: planning checks it."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, product
from pathlib import Path
from typing import Any

from vigilance.errors import InputError, listing, suggest
from vigilance.io.user_yaml import read_user_yaml
from vigilance.project import RESOURCES

DEFAULT_SYSTEM = RESOURCES / "fuzzy" / "vigilance.yaml"
COMPONENTS = ("n100", "p300")
INPUTS = ("n100_amplitude", "n100_latency", "p300_amplitude", "p300_latency", "blink_interval")
OUTPUTS = (*COMPONENTS, "vigilance")
MAX_TERMS = 15
GRID_STEPS = (10, 100_000)  # the fewest and the most across an output's range

Triangle = tuple[float, float, float]


@dataclass(frozen=True)
class Variable:
    name: str
    unit: str
    low: float
    high: float
    terms: dict[str, Triangle]


@dataclass(frozen=True)
class RuleTable:
    """`cells` holds the conclusion for every pair of a row's term and a column's term."""

    rows: str
    columns: str
    cells: dict[tuple[str, str], str]


@dataclass(frozen=True)
class FuzzySystem:
    step: float
    variables: dict[str, Variable]
    tables: dict[str, RuleTable]


class _Fault(Exception):
    """A place in the file, and what is wrong there."""


def load_system(path: str | Path = DEFAULT_SYSTEM) -> FuzzySystem:
    """A system that loads has an answer for every input: no value or pair of terms is uncovered."""
    try:
        return _system(read_user_yaml(path))
    except _Fault as fault:
        raise InputError(f"{path}: {': '.join(fault.args)}") from None


def _system(content: Any) -> FuzzySystem:
    _check_keys(content, "top level", ["step", "variables", "erp_grades", "rules"])
    _check_keys(content["variables"], "variables", INPUTS + OUTPUTS)
    _check_keys(content["rules"], "rules", ["component", "erp", "vigilance"])
    variables = {name: _variable(name, content["variables"][name]) for name in INPUTS + OUTPUTS}
    terms = {name: list(variable.terms) for name, variable in variables.items()}
    terms["erp"] = _names(content["erp_grades"], "erp_grades")
    terms["amplitude"] = _shared_terms(terms, "_amplitude")
    terms["latency"] = _shared_terms(terms, "_latency")
    terms["component"] = _shared_terms(terms, "")
    axes = {
        "component": ("amplitude", "latency"),
        "erp": ("p300", "n100"),
        "vigilance": ("erp", "blink_interval"),
    }
    tables = {name: _table(name, content["rules"][name], *axes[name], terms) for name in axes}
    return FuzzySystem(_step(content["step"], variables), variables, tables)


def _check_keys(
    given: Any, place: str, needed: Sequence[str], optional: Sequence[str] = ()
) -> None:
    if not isinstance(given, dict):
        raise _Fault(place, f"must hold the keys {listing(needed)}. Check its indents.")
    valid = [*needed, *optional]
    if unknown := [key for key in given if key not in valid]:
        raise _Fault(place, f"unknown key '{unknown[0]}'. {suggest(unknown[0], valid)}")
    if absent := [key for key in needed if key not in given]:
        raise _Fault(place, f"lacks {listing(absent)}. Add what is missing.")


def _words(given: Any, place: str) -> list[str]:
    words = given if isinstance(given, list) else [given]
    if not words or not all(isinstance(word, str) and word for word in words):
        raise _Fault(place, "needs a value, or a list of values in square brackets.")
    return words


def _names(given: Any, place: str) -> list[str]:
    names = list(dict.fromkeys(word.casefold() for word in _words(given, place)))
    if len(names) > MAX_TERMS:
        raise _Fault(place, f"has {len(names)} terms. Use at most {MAX_TERMS}.")
    return names


def _numbers(given: Any, place: str, count: int) -> list[float]:
    words = " ".join(_words(given, place)).replace("−", "-").split()  # the paper prints [0 0 1]
    try:
        numbers = [float(word) for word in words]
    except ValueError:
        numbers = []
    if len(numbers) != count or not all(abs(number) < 1e9 for number in numbers):
        wanted = "a number" if count == 1 else f"{count} numbers"
        raise _Fault(place, f"is {listing(words, 6)}. Write {wanted}, with a point for decimals.")
    return numbers


def _variable(name: str, given: Any) -> Variable:
    place = f"variables.{name}"
    _check_keys(given, place, ["range", "terms"], ["unit"])
    low, high = _numbers(given["range"], f"{place}.range", 2)
    if low >= high:
        raise _Fault(f"{place}.range", "must rise. Write it as [lowest, highest].")
    if not isinstance(given["terms"], dict):
        raise _Fault(f"{place}.terms", "write one line per term, such as 'low: [0, 0, 1]'.")
    terms = {
        term: _triangle(given["terms"][term], f"{place}.terms.{term}", low, high)
        for term in _names(list(given["terms"]), f"{place}.terms")
    }
    unit = " ".join(_words(given["unit"], f"{place}.unit")) if given.get("unit") else ""
    variable = Variable(name, unit, low, high, terms)
    if name != "vigilance":  # the one variable that no rule reads
        _check_cover(variable, place)
    return variable


def _triangle(given: Any, place: str, low: float, high: float) -> Triangle:
    left, peak, right = _numbers(given, place, 3)
    if not left <= peak <= right or left == right:
        raise _Fault(place, "is no triangle. Write it as [left foot, peak, right foot], rising.")
    if not low <= peak <= high:
        raise _Fault(place, f"peaks outside the range, {low:g} to {high:g}. Change either.")
    return left, peak, right


def _check_cover(variable: Variable, place: str) -> None:
    """Between two neighbouring corners, either every value has a term or none has."""
    triangles = variable.terms.values()
    inner = {x for triangle in triangles for x in triangle if variable.low < x < variable.high}
    corners = sorted({variable.low, variable.high, *inner})
    for start, stop in [*pairwise(corners), *zip(corners, corners, strict=True)]:
        x = (start + stop) / 2
        if not any(left < x < right or x == peak for left, peak, right in triangles):
            values = f"{start:g}" if start == stop else f"{start:g} to {stop:g}"
            raise _Fault(place, f"no term covers {values}. Widen a triangle across this gap.")


def _shared_terms(terms: dict[str, list[str]], suffix: str) -> list[str]:
    first, second = (f"{component}{suffix}" for component in COMPONENTS)
    if set(terms[first]) != set(terms[second]):
        raise _Fault(
            "variables",
            f"{first} has the terms {listing(terms[first])}, but {second} has "
            f"{listing(terms[second])}. They share one rule table, so give them the same names.",
        )
    return terms[first]


def _step(given: Any, variables: dict[str, Variable]) -> float:
    (step,) = _numbers(given, "step", 1)
    spans = [variables[name].high - variables[name].low for name in OUTPUTS]
    finest, coarsest = max(spans) / GRID_STEPS[1], min(spans) / GRID_STEPS[0]
    if not (finest <= step <= coarsest and step > 0):
        raise _Fault("step", f"is {step:g}. Choose from {finest:g} to {coarsest:g}.")
    return step


def _table(
    name: str, rules: Any, rows: str, columns: str, terms: dict[str, list[str]]
) -> RuleTable:
    place = f"rules.{name}"
    if not isinstance(rules, list):
        raise _Fault(place, "must be a list, with a dash before each rule.")
    cells: dict[tuple[str, str], tuple[int, str]] = {}
    for number, rule in enumerate(rules, 1):
        where = f"{place}, rule {number}"
        _check_keys(rule, where, [rows, columns, "then"])
        then, *more = _known(rule["then"], f"{where}, then", terms[name])
        if more:
            raise _Fault(where, "has several conclusions. Give one term after 'then'.")
        sides = [_known(rule[axis], f"{where}, {axis}", terms[axis]) for axis in (rows, columns)]
        for row, column in product(sides[0], sides[1]):
            if (row, column) in cells:
                raise _Fault(
                    place,
                    f"rules {cells[row, column][0]} and {number} overlap: both cover {rows} {row} "
                    f"with {columns} {column}. Take this pair out of one.",
                )
            cells[row, column] = number, then
    pairs = list(product(terms[rows], terms[columns]))
    if gaps := [f"{rows} {r} with {columns} {c}" for r, c in pairs if (r, c) not in cells]:
        raise _Fault(place, f"has a gap: no rule covers {listing(gaps, 5)}. Add a rule for each.")
    return RuleTable(rows, columns, {pair: cells[pair][1] for pair in pairs})


def _known(given: Any, place: str, valid: list[str]) -> list[str]:
    names = _names(given, place)
    if unknown := [name for name in names if name not in valid]:
        raise _Fault(place, f"unknown term '{unknown[0]}'. {suggest(unknown[0], valid)}")
    return names
