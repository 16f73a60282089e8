"""Counters, clocks and markers, known by their values whatever they are called.

EEG falls about as often as it rises, also when it drifts or is coarsely quantised. A counter or
clock hardly ever falls, and a marker column holds a few whole numbers and hardly ever moves.
"""

import numpy as np

from vigilance.io.devices.counters import LARGEST_PACKET, held_values
from vigilance.io.devices.timestamps import is_unix_time

COUNTER, CLOCK, MARKERS = "counter", "clock", "markers"
_FEWEST_ROWS = 32
_EXCERPTS, _EXCERPT_ROWS = 16, 256


def role_of(values: np.ndarray) -> str | None:
    """COUNTER, CLOCK or MARKERS; None for a signal, and for a column that never changes.

    The values are as a file has them, or in volts. Of a signal, only a few excerpts are looked at.
    """
    if len(values) < _FEWEST_ROWS or _swings(values):
        return None
    known = np.isfinite(values)
    if known.mean() > 0.5 and (role := _rising(values[known])):
        return role
    return MARKERS if _holds_codes(np.where(known, values, 0.0)) else None


def _swings(values: np.ndarray) -> bool:
    firsts = range(0, len(values), max(len(values) // _EXCERPTS, _EXCERPT_ROWS))
    steps = np.concatenate([np.diff(values[row : row + _EXCERPT_ROWS] * 1.0) for row in firsts])
    falls = (steps < 0).mean()
    return bool(falls > 0.05 and falls > (steps > 0).mean() / 2)


def _rising(values: np.ndarray) -> str | None:
    _, levels, lengths = held_values(values)
    moves = np.diff(levels)
    if not (moves > 0).any():
        return None
    falls = (moves < 0).mean()
    if is_unix_time(np.median(levels)) and falls < 0.2:
        return CLOCK
    if len(moves) < 8:
        return None
    if _counts(moves, lengths):
        return CLOCK if _whole_numbers(levels) is None else COUNTER
    # An electrode that settles may never fall either, but it does not keep a pace.
    rises = np.diff(values[np.linspace(0, len(values) - 1, 9).astype(int)])
    steady = np.abs(rises - np.median(rises)) < np.median(rises) / 4
    return CLOCK if falls <= 0.01 and steady.mean() >= 0.75 else None


def _counts(moves: np.ndarray, lengths: np.ndarray) -> bool:
    """Whether it goes up by one step at a time, after equally many rows, and down only in leaps."""
    steps, rows = moves / np.median(moves[moves > 0]), np.median(lengths)
    return bool(
        np.mean(np.abs(steps - 1) < 0.02) >= 0.7
        and np.mean(np.abs(steps + 1) < 0.02) <= 0.01
        and np.mean(lengths == rows) >= 0.8
        and (rows <= LARGEST_PACKET or steps.min() > 0)  # states may come round in turn
    )


def _holds_codes(values: np.ndarray) -> bool:
    _, levels, lengths = held_values(values)
    if not 1 < len(levels) <= len(values) / 10 or (codes := _whole_numbers(levels)) is None:
        return False
    top, resting = int(codes.max()), codes == 0
    is_rail = top >= 1023 and top & (top + 1) == 0  # the last number of a converter
    if codes.min() < -1 or top >= 2**16 or is_rail:
        return False
    if codes.min() == 0 and lengths[resting].sum() > len(values) / 2:
        # Pulses, each followed by a rest. A signal that leaves its rail wanders on instead.
        from_rest = np.mean(resting[1:] | resting[:-1])
        if from_rest >= 0.7 and np.mean(lengths[resting] >= 10) >= 0.8:
            return True
    return bool(top < 1000 and np.mean(lengths >= 50) >= 0.9)  # states


def _whole_numbers(levels: np.ndarray) -> np.ndarray | None:
    """Also where a reader took them for microvolts, and gave them in volts."""
    in_volts = np.abs(levels).max() < 1e-3 or np.median(np.abs(np.diff(levels))) < 1.5e-5
    numbers = levels * 1e6 if in_volts else levels
    whole = np.round(numbers)
    return whole if np.abs(numbers - whole).max() < 0.02 and np.diff(whole).all() else None


def codes_of(values: np.ndarray) -> np.ndarray:
    """The whole numbers of a column whose role is MARKERS."""
    _, levels, lengths = held_values(np.where(np.isfinite(values), values, 0.0))
    codes = _whole_numbers(levels)
    assert codes is not None
    return np.repeat(codes, lengths)
