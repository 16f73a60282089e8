"""Recordings that differ in acq alone, as when a headband runs beside a PSG. Light."""

from collections.abc import Iterable, Iterator
from itertools import combinations

from vigilance.config.checks import stated_seconds
from vigilance.errors import InputError
from vigilance.io.bids_rows import Registers, start_times
from vigilance.recording import Recording, entities_of

_SAME_START = 1  # seconds
_SHORTEST_RECORDING = 60  # seconds, for one whose sidecar gives no duration


def occasion_of(recording: Recording) -> frozenset:
    return frozenset(item for item in entities_of(recording.name).items() if item[0] != "acq")


def by_occasion(recordings: Iterable[Recording]) -> dict[frozenset, list[Recording]]:
    found: dict[frozenset, list[Recording]] = {}
    for recording in recordings:
        found.setdefault(occasion_of(recording), []).append(recording)
    return found


def start_together(registers: Registers, *recordings: Recording) -> bool:
    """Unless their times say otherwise."""
    known = start_times(registers, recordings).values()
    return not known or max(known) - min(known) <= _SAME_START


def simultaneous(
    recordings: Iterable[Recording], registers: Registers
) -> Iterator[tuple[Recording, Recording]]:
    """The pairs that are not known to have followed one another."""
    recordings = list(recordings)
    if any("acq" in recording.labels for recording in recordings):
        for twins in by_occasion(recordings).values():
            yield from (pair for pair in combinations(twins, 2) if _may_overlap(registers, *pair))


def _may_overlap(registers: Registers, *pair: Recording) -> bool:
    starts = start_times(registers, pair)
    if len(starts) < len(pair):
        return True
    first, second = sorted(pair, key=lambda recording: starts[recording.name])
    length = stated_seconds(first) or _SHORTEST_RECORDING
    return starts[second.name] - starts[first.name] < length - _SAME_START


def two_devices(place: str, one: Recording, other: Recording) -> InputError:
    example = one.labels.get("acq") or other.labels["acq"]
    return InputError(
        f"{place}: takes both {one.name} and {other.name}. If they were recorded at once, a model "
        f"would be tested on the seconds that it was trained on. Pick one in each state, as in "
        f"`acq: {example}`, or list the other under `exclude.recordings`. If one followed the "
        "other, give each its acq_time in scans.tsv."
    )
