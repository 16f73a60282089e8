"""Whether the signal's quality tells the states apart, so that a model could learn it instead."""

import warnings
from collections import Counter
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from vigilance.project import Settings
from vigilance.report.words import counted, p_is


class Measure(NamedTuple):
    title: str
    unit: str
    in_cohort: float  # the least mean difference that is worth a warning, if it is significant
    in_person: float  # the same for one person, where there is no test


MEASURES = {
    "failing_percent": Measure("the time in which channels fail", "points", 5, 20),
    "gap_percent": Measure("the time lost to gaps", "points", 5, 20),
    "mains_db": Measure("mains noise", "dB", 2, 6),
    "high_frequency_db": Measure("high-frequency noise", "dB", 2, 6),
}
CHANNEL_POINTS = 50  # one channel's difference in a person, which a mean over many would hide
MIN_SECONDS = 20  # a few blinks would decide a shorter state's quality
LEVEL = 0.05
_COLUMNS = ["subject", "state", "seconds", *MEASURES, "by_channel"]


def by_person(recordings: Sequence[Settings]) -> pd.DataFrame:
    """A row for each person and state, whether the states share recordings or not."""
    parts: dict[tuple[str, str], list[Settings]] = {}
    for recording in recordings:
        for state, sums in recording["states"].items():
            parts.setdefault((recording["person"], state), []).append(sums)
    return pd.DataFrame([(*key, *_pooled(own)) for key, own in parts.items()], columns=_COLUMNS)


def _pooled(parts: Sequence[Settings]) -> tuple:
    seconds, gaps, mains, high = (
        sum(own[key] for own in parts)
        for key in ("seconds", "gap_seconds", "mains", "high_frequency")
    )
    failing, present = Counter[str](), Counter[str]()
    for own in parts:
        failing.update(own["failing"])
        present.update(dict.fromkeys(own["failing"], own["seconds"]))
    return (
        seconds,
        100 * failing.total() / (present.total() or np.nan),
        100 * gaps / (seconds + gaps),
        mains / (seconds or np.nan),
        high / (seconds or np.nan),
        {name: 100 * failing[name] / count for name, count in present.items() if count},
    )


def differences(table: pd.DataFrame, states: Sequence[str]) -> Settings:
    """`table` is from `by_person`. Returns sentences on the `cohort`, and on single `people`."""
    long_enough = table[table["seconds"] >= MIN_SECONDS].set_index("subject")
    groups = {state: long_enough[long_enough["state"] == state] for state in states}
    pairs = list(combinations([state for state in states if len(groups[state])], 2))
    cohort, people = [], dict[str, list[str]]()
    for pair in pairs:
        first, second = (groups[state] for state in pair)
        for column, measure in MEASURES.items():
            difference, p, count = _test(first[column], second[column])
            p *= len(pairs) * len(MEASURES)  # Bonferroni
            if p < LEVEL and abs(difference) >= measure.in_cohort:
                grounds = f"{counted(count, 'person', 'people')}, {p_is(p)}"
                cohort.append(f"{_sentence(measure, difference, pair)} ({grounds})")
        others = second.to_dict("index")
        for person, own in first.to_dict("index").items():
            if person in others and (found := _in_person(own, others[person], pair)):
                people.setdefault(str(person), []).extend(found)
    return {"compared": bool(pairs), "cohort": cohort, "people": people}


def _test(first: pd.Series, second: pd.Series) -> tuple[float, float, int]:
    """The mean difference, p, and the people: paired, unless most people have only one state."""
    paired, everyone = (first - second).dropna(), len(first.index.union(second.index))
    with warnings.catch_warnings(action="ignore"):  # too few or equal values: p is NaN, or 0
        if 2 * len(paired) >= everyone:
            return paired.mean(), stats.ttest_1samp(paired.to_numpy(), 0).pvalue, len(paired)
        test = stats.ttest_ind(first.to_numpy(), second.to_numpy(), equal_var=False)
    return first.mean() - second.mean(), test.pvalue, everyone


def _in_person(first: Settings, second: Settings, pair: tuple[str, str]) -> list[str]:
    found = [
        _sentence(measure, difference, pair)
        for column, measure in MEASURES.items()
        if abs(difference := first[column] - second[column]) >= measure.in_person
    ]
    one, other = first["by_channel"], second["by_channel"]
    changes = {name: abs(one[name] - other[name]) for name in one if name in other}
    worst = max(changes, key=lambda name: changes[name], default=None)
    if worst is not None and changes[worst] >= CHANNEL_POINTS:
        found.append(
            f"{worst} fails for {one[worst]:.0f}\u00a0% of “{pair[0]}” and "
            f"{other[worst]:.0f}\u00a0% of “{pair[1]}”"
        )
    return found


def _sentence(measure: Measure, difference: float, pair: tuple[str, str]) -> str:
    higher, lower = pair if difference > 0 else pair[::-1]
    size = f"{abs(difference):.1f}\u00a0{measure.unit}"
    return f"{measure.title} is {size} higher in “{higher}” than in “{lower}”"
