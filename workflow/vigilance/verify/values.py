"""Compare nested mappings, lists and arrays, with a tolerance for numbers."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

# Rounding leaves about this much where the true value is 0, so no share of it means anything.
_DUST = 1e-6  # times the tolerance
_SHOWN, _LETTERS = 3, 40
_INTEGER = re.compile(r"[-+]?\d+")


def tree_difference(first: Any, second: Any, tolerance: float) -> str:
    """The first few differences in words, or '' if there are none."""
    found = list(_walk(first, second, tolerance, ()))
    return "; ".join(found[:_SHOWN]) + (f"; and {len(found) - _SHOWN} more" * (len(found) > _SHOWN))


def _walk(first: Any, second: Any, tolerance: float, path: tuple[str, ...]) -> Iterator[str]:
    place = ".".join(path) or "content"
    if isinstance(first, dict) and isinstance(second, dict):
        for key in first | second:
            if key in first and key in second:
                yield from _walk(first[key], second[key], tolerance, (*path, str(key)))
            else:
                yield f"{'.'.join((*path, str(key)))} is only in {'A' if key in first else 'B'}"
    elif isinstance(first, list) and isinstance(second, list):
        if len(first) != len(second):
            yield f"{place} has {len(first)} items in A and {len(second)} in B"
            return
        for index, pair in enumerate(zip(first, second, strict=True)):
            yield from _walk(*pair, tolerance, (*path, str(index)))
    elif isinstance(first, np.ndarray) or isinstance(second, np.ndarray):
        yield from _arrays(np.atleast_1d(first), np.atleast_1d(second), tolerance, place)
    elif not _scalars_agree(first, second, tolerance):
        yield f"{place} is {_contrast(first, second)}"


def _arrays(first: np.ndarray, second: np.ndarray, tolerance: float, place: str) -> Iterator[str]:
    if first.shape != second.shape:
        a, b = ("×".join(map(str, array.shape)) for array in (first, second))
        yield f"{place} has {a} values in A and {b} in B"
        return
    if first.dtype.kind == second.dtype.kind == "f":
        wrong = ~_close(first, second, tolerance)
    else:
        wrong = first != second
        if first.dtype == second.dtype == object:  # a table's cells
            pairs = zip(first[wrong], second[wrong], strict=True)
            wrong[wrong.copy()] = [not _cells_agree(*pair, tolerance) for pair in pairs]
    if count := int(wrong.sum()):
        at = np.unravel_index(wrong.argmax(), wrong.shape)
        where = ", ".join(str(index + 1) for index in at)
        yield (
            f"{place} differs in {count} of {wrong.size} values, first at {where}: "
            f"{_contrast(first[at], second[at])}"
        )


def _close(first: Any, second: Any, tolerance: float) -> Any:
    with np.errstate(invalid="ignore"):
        gap, size = np.abs(first - second), np.maximum(np.abs(first), np.abs(second))
        near = np.isfinite(gap) & (gap <= tolerance * np.maximum(size, _DUST))
    return near | (first == second) | (np.isnan(first) & np.isnan(second))


def _scalars_agree(first: Any, second: Any, tolerance: float) -> bool:
    """Counts and seeds must be equal; only what was rounded gets the tolerance."""
    pair = (first, second)
    numbers = all(isinstance(value, int | float | np.number) for value in pair)
    if numbers and any(isinstance(value, float | np.floating) for value in pair):
        return bool(_close(float(first), float(second), tolerance))
    return bool(first == second)


def _cells_agree(first: str, second: str, tolerance: float) -> bool:
    if _INTEGER.fullmatch(first) and _INTEGER.fullmatch(second):  # person 01 is not person 1
        return {first, second} == {"0", "-0"}
    try:
        return bool(_close(float(first), float(second), tolerance))
    except ValueError:
        return False


def _contrast(first: object, second: object) -> str:
    """Long texts are cut to where they part."""
    a, b = str(first), str(second)
    parting = next((i for i, (x, y) in enumerate(zip(a, b, strict=False)) if x != y), None)
    start = max((min(len(a), len(b)) if parting is None else parting) - _LETTERS // 2, 0)
    a, b = (
        "…" * (start > 0) + text[start : start + _LETTERS] + "…" * (len(text) > start + _LETTERS)
        for text in (a, b)
    )
    return f"'{a}' in A and '{b}' in B"
