"""Two-level Mamdani inference of vigilance, with the mean of maximum.

Level one turns each component's amplitude and latency into a crisp strength. Level two turns both
strengths and the interval between blinks into vigilance. "And" is the minimum, and conclusions are
joined by the maximum.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd
import skfuzzy
from numpy.typing import ArrayLike

from vigilance.errors import listing
from vigilance.models.fuzzy_system import (
    COMPONENTS,
    INPUTS,
    OUTPUTS,
    FuzzySystem,
    RuleTable,
    Variable,
)

_DIGITS = 12  # the mean of maximum jumps at a tie, so rounding error must not break one
_FIRED = ["segment", "stage", "rule", "then", "strength", "decisive"]


@dataclass(frozen=True)
class Inference:
    values: pd.DataFrame  # per segment: n100 p300 vigilance clipped clipped_inputs reason
    fired: pd.DataFrame  # per rule that fired; a decisive one is as strong as any of its stage
    clipped: pd.DataFrame  # per segment and input: whether it lay outside its range


def infer(system: FuzzySystem, segments: pd.DataFrame) -> Inference:
    """`segments` has the columns INPUTS. An infinite blink interval means that nobody blinked."""
    given = segments[list(INPUTS)].astype(float)
    given["n100_amplitude"] = given["n100_amplitude"].abs()
    low = [system.variables[name].low for name in INPUTS]
    high = [system.variables[name].high for name in INPUTS]
    given["blink_interval"] = given["blink_interval"].replace(np.inf, high[-1])
    clipped = given.lt(low) | given.gt(high)

    stages = [_Stage(system, name) for name in OUTPUTS]
    rows, fired = [], []
    for segment, inputs in zip(given.index, np.clip(given.to_numpy(), low, high), strict=True):
        crisp = dict(zip(INPUTS, inputs, strict=True))
        for stage in stages:
            crisp[stage.output], rules = stage.run(crisp)
            fired += [(segment, stage.output, *rule) for rule in rules]
        rows.append([crisp[name] for name in OUTPUTS])

    values = pd.DataFrame(rows, index=given.index, columns=list(OUTPUTS), dtype=float).assign(
        clipped=clipped.to_numpy().sum(axis=1),
        clipped_inputs=_flagged(clipped),
        reason=[names and f"no {names}" for names in _flagged(given.isna())],
    )
    return Inference(values, pd.DataFrame(fired, columns=_FIRED), clipped)


def membership(variable: Variable, x: ArrayLike) -> pd.DataFrame:
    """How far each x belongs to each term."""
    values = np.atleast_1d(np.asarray(x, float))
    return pd.DataFrame(_degrees(variable, values), index=pd.Index(values, name=variable.name))


def rule_matrix(table: RuleTable) -> pd.DataFrame:
    rows, columns = (list(dict.fromkeys(axis)) for axis in zip(*table.cells, strict=True))
    return pd.DataFrame(
        [[table.cells[row, column] for column in columns] for row in rows],
        index=pd.Index(rows, name=table.rows),
        columns=pd.Index(columns, name=table.columns),
    )


def _flagged(flags: pd.DataFrame) -> list[str]:
    return [listing(flags.columns[row]) if row.any() else "" for row in flags.to_numpy(bool)]


def _degrees(variable: Variable, x: np.ndarray) -> dict[str, np.ndarray]:
    return {term: skfuzzy.trimf(x, corners) for term, corners in variable.terms.items()}


class _Stage:
    """The rules that lead to one output."""

    def __init__(self, system: FuzzySystem, output: str) -> None:
        self.output = output
        names, self.rules = _rules(system, output)
        self.inputs = [system.variables[name] for name in names]
        variable = system.variables[output]
        self.grid = _grid(variable, system.step)
        self.shapes = _degrees(variable, self.grid)

    def run(self, crisp: dict[str, float]) -> tuple[float, list[tuple[str, str, float, bool]]]:
        if any(np.isnan(crisp[variable.name]) for variable in self.inputs):
            return np.nan, []
        held = [_terms_held(variable, crisp[variable.name]) for variable in self.inputs]
        strengths = {
            terms: min(degrees[term] for degrees, term in zip(held, terms, strict=True))
            for terms in product(*held)
        }
        cuts = [np.minimum(self.shapes[self.rules[terms]], s) for terms, s in strengths.items()]
        joined = np.max(cuts, axis=0)
        height = joined.max()
        value = skfuzzy.defuzz(self.grid, np.round(joined / height, _DIGITS), "mom")
        fired = [
            (self._text(terms), self.rules[terms], s, bool(round(s / height, _DIGITS) == 1))
            for terms, s in sorted(strengths.items(), key=lambda item: -item[1])
        ]
        return round(float(value), _DIGITS), fired

    def _text(self, terms: tuple[str, ...]) -> str:
        return listing(f"{v.name} {term}" for v, term in zip(self.inputs, terms, strict=True))


def _terms_held(variable: Variable, x: float) -> dict[str, float]:
    degrees = _degrees(variable, np.array([x]))
    return {term: float(degree[0]) for term, degree in degrees.items() if degree[0] > 0}


def _rules(system: FuzzySystem, output: str) -> tuple[list[str], dict]:
    """The inputs of a stage, and its conclusion for each combination of their terms."""
    if output in COMPONENTS:
        return [f"{output}_amplitude", f"{output}_latency"], system.tables["component"].cells
    return ["p300", "n100", "blink_interval"], {
        (*pair, blink): system.tables["vigilance"].cells[grade, blink]
        for pair, grade in system.tables["erp"].cells.items()
        for blink in system.variables["blink_interval"].terms
    }


def _grid(variable: Variable, step: float) -> np.ndarray:
    """Even steps, and each peak: a term must be able to reach its full height."""
    steps = np.round(np.arange(variable.low, variable.high, step), _DIGITS)
    exact = np.array([variable.high, *(peak for _, peak, _ in variable.terms.values())])
    apart = np.abs(steps[:, None] - exact).min(axis=1) > step * 1e-6
    return np.union1d(steps[apart], exact)
