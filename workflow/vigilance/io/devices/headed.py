"""What a format with a header says beyond `Samples`, and what a BIDS table may tell its reader."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from vigilance.io.devices.samples import Samples

# From the names of a file's channels to their types: '' if not known, and DROP for one not to read.
Kinds = Callable[[list[str]], list[str]]


@dataclass
class HeadedSamples(Samples):
    units: Sequence[str] = ()  # as the header spells them
    scaled: float | np.ndarray = 1.0  # by which a library has multiplied the file's numbers
    pauses: dict[int, int] = field(default_factory=dict)  # row -> the samples missing before it
    places: dict[int, np.ndarray] = field(default_factory=dict)  # channel -> metres, head frame
    gains: dict[int, float] = field(default_factory=dict)  # channel -> MNE's `cal`
    passband: dict[str, float] = field(default_factory=dict)  # `highpass` and `lowpass`, in Hz
    # These times count the stored samples and the pauses, but not what a counter shows as lost:
    markers_count_rows: bool = False  # of `timed_markers`
    tables_count_rows: bool = False  # of tables beside the file, so no row may move


def headed(samples: Samples) -> HeadedSamples:
    """Any reader's samples; of a table, with nothing more to say."""
    return samples if isinstance(samples, HeadedSamples) else HeadedSamples(**vars(samples))


def numbered(names: Sequence[str]) -> list[str]:
    """Channels that share a name get -0, -1 and so on, as in the tables that MNE-BIDS writes."""
    uses, seen = Counter(names), Counter[str]()
    unique = []
    for name in names:
        unique.append(f"{name}-{seen[name]}" if name and uses[name] > 1 else name)
        seen[name] += 1
    return unique
