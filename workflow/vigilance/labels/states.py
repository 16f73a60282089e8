"""Which recordings, and which stretches of them, belong to a state. Light: planning uses this."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations

from vigilance.errors import InputError
from vigilance.io.events import Event, aliases
from vigilance.project import Settings

Span = tuple[float, float]
RECORDING_KEYS = ("task", "session", "run", "acq")
EVENT_KEYS = ("trial_type", "around")
UNLABELLED = "n/a"  # the state of a window that is never trained on or scored
SPANS = "spans"  # the key that stands for `where` once a recording's tables have settled it
# Epochs and features of single trials have this attribute: by state, how many a person needs.
MIN_TRIALS = "min_trials"
_ROUNDING_SECONDS = 0.02  # rounded onsets and durations may overlap or part by this much


def names_in(value: object) -> list[str]:
    """A setting that holds one name or several, as a list."""
    if value is None:
        return []
    return [str(name) for name in (value if isinstance(value, list) else [value])]


def same_label(wanted: str, label: str) -> bool:
    """YAML reads `run: 01` as 1, so numbers match whatever their padding."""
    return wanted == label or (wanted.isdigit() and label.isdigit() and int(wanted) == int(label))


def selects(selector: Settings, labels: Mapping[str, str]) -> bool:
    """Whether a recording has the task, session, run and acq that a state or condition asks for."""
    return all(
        any(same_label(wanted, labels.get(key, "")) for wanted in names_in(selector[key]))
        for key in RECORDING_KEYS
        if key in selector
    )


def by_response(states: Mapping[str, Settings]) -> bool:
    """Whether the states are single trials, and not stretches of time."""
    return any("response" in state for state in states.values())


def counts_from_end(states: Mapping[str, Settings]) -> bool:
    own = (state.get("minutes", []) for state in states.values() if "around" not in state)
    return any((minute or 0) < 0 for minutes in own for minute in minutes)


def state_spans(
    states: Mapping[str, Settings], events: Sequence[Event], duration: float, where: object
) -> dict[str, list[Span]]:
    """The seconds that each state covers in one recording. States must not overlap."""
    spans = spans_by_state(states, events, duration)
    if by_response(states):  # these label single trials, and no stretch of time
        return {name: [] for name in states}
    for one, other in combinations(spans, 2):
        for start, stop in intersect(spans[one], spans[other]):
            if stop - start > _ROUNDING_SECONDS:
                raise InputError(
                    f"{where}: the states '{one}' and '{other}' both cover {start:g}-{stop:g} s. "
                    "Narrow them with task, trial_type or minutes."
                )
    return spans


def spans_by_state(
    states: Mapping[str, Settings], events: Sequence[Event], duration: float
) -> dict[str, list[Span]]:
    """By every key but `response`, so these may overlap."""
    markers = {name for state in states.values() for name in names_in(state.get("trial_type"))}
    marked = _with_durations([e for e in events if aliases(e.name) & markers], duration)
    return {name: _spans(state, events, marked, duration) for name, state in states.items()}


def intersect(these: Sequence[Span], those: Sequence[Span]) -> list[Span]:
    shared = ((max(a, c), min(b, d)) for a, b in these for c, d in those)
    return [(start, stop) for start, stop in shared if start < stop]


def _with_durations(events: Sequence[Event], end: float) -> list[Event]:
    """A marker without a duration lasts until the next marker of any state."""
    ordered = sorted(events)
    next_onsets = [*(event.onset for event in ordered[1:]), end]
    return [
        event._replace(duration=event.duration or following - event.onset)
        for event, following in zip(ordered, next_onsets, strict=False)
    ]


def _spans(
    state: Settings, events: Sequence[Event], blocks: Sequence[Event], duration: float
) -> list[Span]:
    spans: list[Span] = [(0.0, duration)]
    if "where" in state or SPANS in state:
        spans = intersect(spans, state.get(SPANS, []))
    if "around" in state:
        spans = intersect(spans, _around(state, events, duration))
    elif "minutes" in state:
        start, stop = (_seconds(minute, duration) for minute in state["minutes"])
        spans = intersect(spans, [(start, stop)])
    if "trial_type" in state:
        wanted = set(names_in(state["trial_type"]))
        marked = ((e.onset, e.onset + e.duration) for e in blocks if aliases(e.name) & wanted)
        spans = intersect(spans, merge_spans(marked))
    return spans


def _around(state: Settings, events: Sequence[Event], duration: float) -> list[Span]:
    wanted = set(names_in(state["around"]))
    onset = min((event.onset for event in events if aliases(event.name) & wanted), default=None)
    if onset is None:
        return []
    start, stop = state["minutes"]
    return [(onset + 60 * start, duration if stop is None else onset + 60 * stop)]


def _seconds(minute: float | None, duration: float) -> float:
    if minute is None:
        return duration
    return 60 * minute + (duration if minute < 0 else 0)


def merge_spans(spans: Iterable[Span]) -> list[Span]:
    merged: list[Span] = []
    for start, stop in sorted(spans):
        if merged and start <= merged[-1][1] + _ROUNDING_SECONDS:
            merged[-1] = (merged[-1][0], max(merged[-1][1], stop))
        else:
            merged.append((start, stop))
    return merged
