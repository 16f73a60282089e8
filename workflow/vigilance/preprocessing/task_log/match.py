"""Find the marker of each trial of a task's log, or refuse with the cause."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from vigilance.errors import InputError, listing
from vigilance.io.events import Event, aliases
from vigilance.io.task_logs.log import LogOptions, TaskLog
from vigilance.preprocessing.clocks import label_readings
from vigilance.preprocessing.task_log.by_codes import ANY_CODE, Sequences, pair_by_codes
from vigilance.preprocessing.task_log.by_onsets import Timelines, pair_by_onsets

MAX_MARKERS = 100_000
_LEAST_OVERLAP = 0.25  # of the shorter side: two ends of strangers may well look alike
_MOST_ROWS_REMOVED = 20  # in a row; a larger step in the numbering is a new block


@dataclass(frozen=True)
class Match:
    trials: np.ndarray  # indices into the log
    markers: np.ndarray  # indices into the markers that were given
    unlogged: np.ndarray  # the markers of stimuli that got no trial
    how: str


def match_trials(log: TaskLog, events: Sequence[Event], options: LogOptions) -> Match:
    """`events` are in time order."""
    try:
        return _match(log, events, options)
    except InputError as error:
        raise InputError(f"the task log {log.path} was refused: {error}") from None


def _match(log: TaskLog, events: Sequence[Event], options: LogOptions) -> Match:
    first = None if options.first_trial is None else options.first_trial - 1
    if first is not None and first >= len(log):
        raise InputError(f"--first-trial is {first + 1}, and it has {len(log)} trials. Check it.")
    usable = _usable(events, options.markers)
    markers = [events[index] for index in usable]
    times = np.array([marker.onset for marker in markers])
    codes, names = _read_alike(log, markers)
    vocabulary, numbered = np.unique([*codes, *names], return_inverse=True)
    kinds, labels = numbered[: len(codes)], numbered[len(codes) :]
    if log.onsets is None:
        known = np.flatnonzero(np.isin(labels, kinds))
        trials, paired = _by_codes(log, kinds, labels[known], times[known], first)
        paired, how = known[paired], "by the order of their codes"
    else:
        own = kinds if codes else (log.target == 0) | (np.isnan(log.target) & _has_both(log))
        onsets = log.onsets - log.onsets[0]  # they may be Unix times
        given = Timelines(
            onsets, log.response_time, own.astype(int), times, labels, vocabulary.tolist(),
            bool(codes), first,
        )  # fmt: skip
        trials, paired, miss = pair_by_onsets(given)
        how = f"by their onsets, to {miss * 1000:.1f} ms (root mean square)"
    stimuli = np.flatnonzero(np.isin(labels, kinds if codes else labels[paired]))
    if len(trials) < _LEAST_OVERLAP * min(len(log), len(stimuli)):
        raise InputError(
            f"only {len(trials)} of its {len(log)} trials line up with the EEG's {len(stimuli)} "
            "markers. Check that both are of the same person and session."
        )
    return Match(trials, usable[paired], usable[np.setdiff1d(stimuli, paired)], how)


def _has_both(log: TaskLog) -> bool:
    """If so, a trial of unknown kind is a wrong response, and most likely a false alarm."""
    return bool((log.target == 0).any() and (log.target == 1).any())


def _usable(events: Sequence[Event], wanted: Sequence[str]) -> np.ndarray:
    if len(events) > MAX_MARKERS:
        raise InputError(f"the EEG has over {MAX_MARKERS:,} markers, the limit. Split it.")
    names = [event.name for event in events]
    present = dict.fromkeys(name for name in names if not name.startswith("BAD_"))
    for name in wanted:
        if not any(name in aliases(own) for own in present):
            raise InputError(
                f"the EEG has no marker '{name}'; it has {listing(present, 12)}. "
                "Check --trial-markers."
            )
    chosen = {name for name in present if not wanted or aliases(name) & set(wanted)}
    usable = np.flatnonzero([name in chosen for name in names])
    if len(usable) < 2:
        raise InputError(
            "the EEG has no markers to put its trials on. Let the task send one at each stimulus; "
            "`vigilance inspect` shows those of a file."
        )
    return usable


def _read_alike(log: TaskLog, markers: Sequence[Event]) -> tuple[list[str], list[str]]:
    """The log's codes and the markers' names, spelled so that 11 is `Stimulus/S 11`."""
    if log.codes is None:
        return [], [marker.name for marker in markers]
    readings = [
        ([code for _, code in ours], [name for _, name in theirs])
        for ours, theirs in label_readings([Event(0, 0, code) for code in log.codes], markers)
    ]
    codes, names = max(readings, key=lambda reading: len(set(reading[0]) & set(reading[1])))
    if set(codes).isdisjoint(names):
        raise InputError(
            f"its codes are {listing(dict.fromkeys(log.codes), 8)}, and the EEG's markers are "
            f"{listing(dict.fromkeys(marker.name for marker in markers), 8)}. Check that both "
            "are of the same task, and put the EEG's codes in the column marker."
        )
    return codes, names


def _by_codes(
    log: TaskLog, kinds: np.ndarray, labels: np.ndarray, times: np.ndarray, first: int | None
) -> tuple[np.ndarray, np.ndarray]:
    """Trials that send no marker are passed over, and those that the log lacks get a place."""
    steps = np.ones(len(log)) if log.numbers is None else np.r_[1, np.diff(log.numbers)]
    if np.median(steps) != 1:
        steps[:] = 1
    removed = np.where((steps > 1) & (steps <= _MOST_ROWS_REMOVED), steps - 1, 0).astype(int)
    # A code that is merely rare may be absent from a short recording.
    sent = np.isin(kinds, labels) | (np.bincount(kinds)[kinds] * len(labels) < 20 * len(log))
    sent &= np.array(log.codes) != ""
    places = np.cumsum(removed + sent) - 1
    trial_at = np.full(places[-1] + 1, -1)
    trial_at[places[sent]] = np.flatnonzero(sent)
    if first is not None and not sent[first]:
        raise InputError(f"the EEG has no marker like that of trial {first + 1}. Check that.")
    given = Sequences(
        np.where(trial_at < 0, ANY_CODE, kinds[trial_at]),
        np.where(trial_at < 0, np.nan, log.response_time[trial_at]),
        labels,
        times,
        None if first is None else int(places[first]),
    )
    paired, markers = pair_by_codes(given)
    return trial_at[paired], markers
