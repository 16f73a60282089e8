"""What a counter shows. It may number samples or packets, and may wrap or run on."""

from typing import NamedTuple

import numpy as np

LARGEST_PACKET = 64  # in samples; what counts more slowly numbers seconds or trials
_SHORT_CYCLE = 1024


class Skips(NamedTuple):
    lost: np.ndarray  # the samples missing before each row
    restarts: np.ndarray  # the rows at which the count begins anew, after a pause of any length


def held_values(values: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The first row, the value and the length of each run of equal values."""
    firsts = np.flatnonzero(np.r_[True, values[1:] != values[:-1]])
    return firsts, values[firsts].astype(float), np.diff(firsts, append=len(values))


def skips_of(counter: np.ndarray) -> Skips:
    """None at all, if the counter is not regular."""
    skips = Skips(np.zeros(len(counter)), np.zeros(0, int))
    rows = np.flatnonzero(np.isfinite(counter))
    if len(rows) < 3:
        return skips
    firsts, numbers, lengths = held_values(counter[rows])
    if len(numbers) < 3:
        return skips
    size = np.median(lengths)  # a Ganglion numbers pairs of samples
    step = np.median(np.diff(numbers))  # 2 for a Cyton with Daisy
    if not step > 0 or size > LARGEST_PACKET or np.mean(lengths == size) < 0.8:
        return skips
    numbers = np.round((numbers - np.median(numbers[:3]).item()) / step, 1)
    if np.mean(np.diff(numbers) == 1) < 0.7:
        return skips

    sound = _sound(numbers, lengths == size)
    firsts, numbers, lengths = rows[firsts[sound]], numbers[sound], lengths[sound]
    ahead = np.round(np.diff(numbers))
    if period := _period(numbers):
        ahead %= period
    present = np.diff(firsts).astype(float)
    present[:1] += size - lengths[:1]  # the file may begin within a packet
    skips.lost[firsts[1:]] = np.where(ahead > 1, ahead * size - present, 0).clip(0)
    return skips._replace(restarts=firsts[1:][ahead < 0])


def _sound(numbers: np.ndarray, is_full: np.ndarray) -> np.ndarray:
    """Without garbled numbers, and without a Ganglion's packet 0, which lies outside its count."""
    sound = (numbers >= numbers[is_full].min()) & (numbers <= numbers[is_full].max())
    leaps = np.abs(np.diff(numbers))
    sound[1:-1] &= ~((numbers[2:] - numbers[:-2] == 2) & (leaps[1:] != 1))
    if np.ptp(numbers[1:-1]) > _SHORT_CYCLE or leaps[[0, -1]].max() > _SHORT_CYCLE:
        sound[[0, -1]] &= leaps[[0, -1]] <= _SHORT_CYCLE
    return sound


def _period(numbers: np.ndarray) -> int | None:
    """After how many numbers it wraps. A long count that falls at no set place was restarted."""
    tops = numbers[:-1][np.diff(numbers) < 0]
    if not len(tops):
        return None
    period = round(np.ptp(numbers)) + 1
    if period <= _SHORT_CYCLE + 1 or np.sum(tops == numbers.max()) > 1:
        return period
    bits = 2 ** (period - 1).bit_length()  # its ends may be among the numbers that were lost
    return bits if period > 0.99 * bits else None
