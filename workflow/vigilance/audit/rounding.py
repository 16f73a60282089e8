"""What a printed number stands for, and how far its rounding can move a result."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from math import copysign, hypot, inf, sqrt

_NUMBER = r"-?\d+(?:\.\d+)?"
_SLACK = 1e-12  # of binary arithmetic, so that 86.365 can round either way
# Rounding errors are uniform and independent, so many of them rarely all point one way. 999 sums
# in 1000 lie within 3.29 SDs, and the SD of one error is its largest size over the root of 3.
_LIKELY_REACH = 3.29 / sqrt(3)
_HEDGES = "about|around|approximately|roughly|close to|nearly|almost"
# A hedged number may be off by this share of itself, or by 1 in its last digit if that is more.
HEDGE_SHARE = 0.05


@dataclass(frozen=True)
class Printed:
    """A number, a bound or a range as printed, and the values that it stands for."""

    text: str
    low: float
    high: float
    half_step: float = 0  # of the last digit; 0 for a count, a bound or a range
    hedged: bool = False  # by a word such as "around"; `half_step` is then all that it allows

    @property
    def value(self) -> float:
        return float(self.text.rpartition(" ")[2] if self.hedged else self.text)

    def admits(self, low: float, high: float) -> bool:
        """Whether any value from `low` to `high` could be printed like this."""
        if inf in (-self.low, self.high):  # p = 0.05 is not p < 0.05
            return low < self.high and high > self.low
        slack = _SLACK * max(abs(self.low), abs(self.high), 1)
        return low <= self.high + slack and high >= self.low - slack

    @property
    def cut_off_shift(self) -> float:
        """How far its values move if the further digits were dropped instead of rounded."""
        return copysign(self.half_step, self.low + self.high)


def printed(text: "str | Printed", decimals: int | None = None) -> Printed:
    """Reads `89.7%`, `0.0102**`, `< 0.001`, `85 to 95` or `around 11`.

    `decimals` is for a table that drops trailing zeros, where 8 stands for 8.000.
    """
    if isinstance(text, Printed):
        return text
    bare = text.strip().rstrip("%*").strip()
    if bound := re.fullmatch(rf"([<>]) ?({_NUMBER})", bare):
        limit = float(bound[2])
        return Printed(bare, -inf, limit) if bound[1] == "<" else Printed(bare, limit, inf)
    if span := re.fullmatch(rf"({_NUMBER}) to ({_NUMBER})", bare):
        return Printed(bare, float(span[1]), float(span[2]))
    if hedge := re.fullmatch(rf"(?:{_HEDGES}) ({_NUMBER})", bare):
        number = printed(hedge[1], decimals)
        reach = max(2 * number.half_step, HEDGE_SHARE * abs(number.value))
        return Printed(bare, number.value - reach, number.value + reach, reach, hedged=True)
    if not re.fullmatch(_NUMBER, bare):
        raise ValueError(f"{text!r} is not a number, a bound such as '< 0.05' or a range '1 to 2'")
    half = 0.5 * 10.0 ** -max(len(bare.partition(".")[2]), decimals or 0)
    return Printed(bare, float(bare) - half, float(bare) + half, half)


def exact(count: str | int) -> Printed:
    """A count or a setting, which was not rounded."""
    return Printed(str(count), float(count), float(count))


class Formula:
    """A result that is computed from rounded numbers, each passed to `function` as a float.

    Give `value` if the result is known already; `function` then serves only to find its range.
    """

    def __init__(
        self,
        function: Callable[..., float],
        *inputs: str | Printed,
        value: float | None = None,
    ) -> None:
        self._inputs = [printed(text) for text in inputs]
        self._values = [number.value for number in self._inputs]
        self.hedged = any(number.hedged for number in self._inputs)
        self._function = function
        self.value = float(function(*self._values) if value is None else value)

    @cached_property
    def range(self) -> tuple[float, float]:
        """Where the result lies, given that the inputs were rounded to the nearest digit."""
        falls = [-min(0, *effects) for effects in self._effects]
        rises = [max(0, *effects) for effects in self._effects]
        return self.value - _reach(falls), self.value + _reach(rises)

    @property
    def cut_off_shift(self) -> float:
        """How far the range moves if the inputs' further digits were dropped instead."""
        return sum(outward for outward, _ in self._effects)

    @cached_property
    def _effects(self) -> list[tuple[float, float]]:
        """Of moving each input alone by half a digit: away from 0, and toward it."""
        return [
            (self._moved(index, shift), self._moved(index, -shift))
            for index, number in enumerate(self._inputs)
            if (shift := number.cut_off_shift)
        ]

    def _moved(self, index: int, shift: float) -> float:
        values = list(self._values)
        values[index] += shift
        return float(self._function(*values)) - self.value


def _reach(effects: list[float]) -> float:
    return min(sum(effects), _LIKELY_REACH * hypot(*effects))
