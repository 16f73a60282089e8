"""Trials, their reaction times, and which are fast or slow. Light: planning uses this."""

from bisect import bisect_right
from collections.abc import Sequence
from math import inf
from statistics import fmean, median
from typing import NamedTuple

from vigilance.errors import InputError
from vigilance.io.events import Event, events_by_line
from vigilance.io.events import names_by_line as names_by_line
from vigilance.io.tables import Table
from vigilance.labels.states import names_in
from vigilance.project import Settings

FAST, SLOW = "fast", "slow"
RESPONSE, MISS, TOO_FAST = "response", "miss", "too_fast"
TIME_COLUMN = "response_time"
_PER_SECOND = {"s": 1, "ms": 1000}
# A typical reaction time outside these seconds is in the other unit.
_PLAUSIBLE_MEDIAN = (0.02, 60)
_DIGITS = 6  # so that 10.5 - 10.0 and 20.6 - 20.1 fall on the same side of a limit


class Trial(NamedTuple):
    onset: float  # of the stimulus
    response_time: float | None
    outcome: str  # RESPONSE, MISS or TOO_FAST
    quiet: float  # seconds since the last stimulus or response of an earlier trial
    speed: str | None = None  # FAST, SLOW, or None between them


def find_trials(table: Table, settings: Settings) -> list[Trial]:
    """The trials of one recording's events table, in time order. `settings` is `trials`."""
    events = events_by_line(table)
    timed = (_from_events if settings["response"] else _from_column)(table, events, settings)
    trials, busy_until = [], -inf
    for onset, seconds in sorted(timed.items()):
        # The counts known for `driving` come from plain differences of onsets.
        if seconds is not None and settings["rule"] != "driving":
            seconds = round(seconds, _DIGITS)
        quiet, busy_until = onset - busy_until, onset + max(seconds or 0, 0)
        if seconds is not None and seconds > (settings["timeout"] or inf):
            seconds = None
        trials.append(Trial(onset, seconds, _outcome(seconds, settings), quiet))
    speeds = _RULES[settings["rule"]](trials, settings[settings["rule"]])
    return [
        trial._replace(speed=speed if trial.quiet >= settings["min_quiet"] else None)
        for trial, speed in zip(trials, speeds, strict=True)
    ]


def is_lapse(trial: Trial, limit: float) -> bool:
    return trial.response_time is None or round(trial.response_time, _DIGITS) >= limit


def _named(table: Table, events: dict[int, Event], names: object) -> dict[int, Event]:
    wanted = set(names_in(names))
    return {
        line: events[line] for line, own in names_by_line(table, events).items() if own & wanted
    }


def _from_events(
    table: Table, events: dict[int, Event], settings: Settings
) -> dict[float, float | None]:
    """The first response after each stimulus, if it comes before the next."""
    onsets = sorted({event.onset for event in _named(table, events, settings["stimulus"]).values()})
    presses = sorted(event.onset for event in _named(table, events, settings["response"]).values())
    timed: dict[float, float | None] = {}
    for onset, following in zip(onsets, [*onsets[1:], inf], strict=False):
        index = bisect_right(presses, onset)
        answered = index < len(presses) and presses[index] <= following
        timed[onset] = presses[index] - onset if answered else None
    return timed


def _from_column(
    table: Table, events: dict[int, Event], settings: Settings
) -> dict[float, float | None]:
    """Without `stimulus`, every kind of event that ever has a time is one."""
    times = dict(zip(table.rows, table.numbers(TIME_COLUMN), strict=True))
    if settings["stimulus"]:
        stimuli = _named(table, events, settings["stimulus"])
    else:
        kinds = {event.name for line, event in events.items() if times[line] is not None}
        stimuli = {line: event for line, event in events.items() if event.name in kinds}
    if stimuli and TIME_COLUMN not in table.columns:
        raise InputError(
            f"{table.path}: has no column {TIME_COLUMN}. Add it, or name the event of the key "
            "press in `trials.response`."
        )
    timed: dict[float, float | None] = {}
    for line, event in stimuli.items():
        if timed.get(event.onset) is None:  # a stimulus that has two rows is one trial
            time = times[line]
            timed[event.onset] = None if time is None else time / _PER_SECOND[settings["unit"]]
    _check_unit(table, [time for time in timed.values() if time and time > 0], settings["unit"])
    return timed


def _check_unit(table: Table, seconds: list[float], unit: str) -> None:
    if seconds and not _PLAUSIBLE_MEDIAN[0] <= median(seconds) <= _PLAUSIBLE_MEDIAN[1]:
        raise InputError(
            f"{table.path}: the median {TIME_COLUMN} would be {median(seconds):g} s. If the "
            f"column is not in {unit}, set `trials.unit` to {'ms' if unit == 's' else 's'}."
        )


def _outcome(seconds: float | None, settings: Settings) -> str:
    if seconds is None:
        return MISS
    return TOO_FAST if seconds <= 0 or seconds < settings["min_response"] else RESPONSE


def _counted(trials: Sequence[Trial]) -> list[float | None]:
    return [trial.response_time if trial.outcome == RESPONSE else None for trial in trials]


def _speed(fast: bool, slow: bool) -> str | None:
    return None if fast == slow else FAST if fast else SLOW


def _thirds(trials: Sequence[Trial], settings: Settings) -> list[str | None]:
    """Equal times share a class, since their order would bring in the passing of time."""
    times = _counted(trials)
    ranked = sorted(filter(None, times))
    count = int(len(ranked) * settings["share"] + 1e-9)
    return [
        _speed(time <= ranked[count - 1], time >= ranked[-count]) if time and count else None
        for time in times
    ]


def _lapse(trials: Sequence[Trial], settings: Settings) -> list[str | None]:
    return [
        None if trial.outcome == TOO_FAST else SLOW if is_lapse(trial, settings["limit"]) else FAST
        for trial in trials
    ]


def _driving(trials: Sequence[Trial], settings: Settings) -> list[str | None]:
    kept = {t.onset: time for t, time in zip(trials, _counted(trials), strict=True) if time}
    onsets, times = list(kept), list(kept.values())
    alert = _percentile(sorted(times), settings["percentile"]) if times else inf
    speeds = {}
    for index, (onset, time) in enumerate(kept.items()):
        recent = fmean(
            times[min(bisect_right(onsets, onset - settings["history"]), index) : index + 1]
        )
        speeds[onset] = _speed(
            max(time, recent) < settings["fast"] * alert,
            min(time, recent) > settings["slow"] * alert,
        )
    return [speeds.get(trial.onset) for trial in trials]


def _percentile(ranked: Sequence[float], percent: float) -> float:
    below, part = divmod((len(ranked) - 1) * percent / 100, 1)
    low, high = ranked[int(below)], ranked[min(int(below) + 1, len(ranked) - 1)]
    return low + part * (high - low)


_RULES = {"thirds": _thirds, "lapse": _lapse, "driving": _driving}
