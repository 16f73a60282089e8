"""Pair a log's trials with markers by their times, with the clock fit of `marker_pairs`.

Evenly spaced trials line up with any such markers, at any shift. So a fit counts only for what
another shift or session would not share: uneven intervals, which trials have which marker, and
markers at the responses. That evidence is a log of odds against chance.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln

from vigilance.errors import InputError, listing
from vigilance.preprocessing.marker_pairs import MarkerLists, Pairing

TOLERANCE = 0.08  # seconds; markers that come by Bluetooth scatter by tens of ms
MIN_TRIALS = 5
_DECISIVE = float(np.log(1000))
_LEAST_AGREEMENT = 0.75
_FINEST = 0.003  # seconds; closer agreement may come from rounding
_MOST_LABELS = 8
_NULL_SAMPLE = 200


@dataclass(frozen=True)
class Timelines:
    onsets: np.ndarray
    response_time: np.ndarray
    kinds: np.ndarray  # of the trials, as numbers from 0: their codes, or target or not
    times: np.ndarray  # of the markers
    labels: np.ndarray  # of the markers, as numbers from 0
    names: list[str]  # of the labels
    coded: bool  # whether a trial's kind is the label of its marker
    first_trial: int | None  # the index of the first marker's trial, if the user gave it


@dataclass(frozen=True, eq=False)
class Fit:
    line: Pairing
    trials: np.ndarray
    markers: np.ndarray
    stimuli: np.ndarray  # the markers that have the label of a paired one
    overlap: np.ndarray  # the trials between the first and the last of those
    agreement: float
    evidence: float


def pair_by_onsets(given: Timelines) -> tuple[np.ndarray, np.ndarray, float]:
    """The indices of the trials and of their markers, and the misses' root mean square."""
    fits = [fit for line in _lines(given) if (fit := _fit(given, line))]
    sound = [fit for fit in fits if fit.agreement >= _LEAST_AGREEMENT]
    if not sound:
        raise InputError(
            f"its {len(given.onsets)} trials do not line up with the EEG's {len(given.times)} "
            f"markers, within {TOLERANCE * 1000:g} ms. Check that both are of the same person and "
            "session, and that a marker was sent at each stimulus."
        )
    best = _chosen(given, sound)
    wrong = _contradictions(given, best)
    _check_throughout(given, best, wrong)
    trials, markers = best.trials[~wrong], best.markers[~wrong]
    misses = given.times[markers] - best.line.predict(given.onsets[trials])
    return trials, markers, float(np.sqrt(np.mean(misses**2)))


def _lists(first: np.ndarray, second: np.ndarray) -> MarkerLists:
    return MarkerLists([(t, "x") for t in first], [(t, "x") for t in second], TOLERANCE)


def _lines(given: Timelines) -> Iterator[Pairing]:
    """Candidates, from each part of the log that may be less regular than the whole."""
    whole = _lists(given.onsets, given.times)
    yield from whole.pairings()
    presses = (given.onsets + given.response_time)[np.isfinite(given.response_time)]
    yield from _lists(presses, given.times).pairings()[:3] if len(presses) else ()
    rarest = min(np.unique(given.kinds), key=lambda kind: np.sum(given.kinds == kind))
    for label in np.argsort(-np.bincount(given.labels), kind="stable")[:_MOST_LABELS]:
        own = given.times[given.labels == label]
        trials = given.onsets[given.kinds == (label if given.coded else rarest)]
        if min(len(own), len(trials)) > 1:
            yield from _lists(trials, own).pairings()[:5]
        if len(own) and given.first_trial is not None:
            yield whole.pairing_through(given.first_trial, int(whole.second.searchsorted(own[0])))


def _nearest(expected: np.ndarray, times: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The pairs that lie within the tolerance, where neither has a second such partner."""
    first, stop = (times.searchsorted(expected + side * TOLERANCE) for side in (-1, 1))
    own = np.flatnonzero(stop - first == 1)
    own = own[np.bincount(first[own], minlength=len(times))[first[own]] == 1]
    return own, first[own]


def _within(times: np.ndarray, others: np.ndarray) -> np.ndarray:
    return np.flatnonzero((times >= others[0] - TOLERANCE) & (times <= others[-1] + TOLERANCE))


def _stimuli(given: Timelines, expected: np.ndarray) -> np.ndarray:
    """The markers whose label mostly comes at a trial, unlike that of a cue or a response."""
    if given.coded:
        return np.flatnonzero(np.isin(given.labels, given.kinds))
    inside = _within(given.times, expected)
    first, stop = (expected.searchsorted(given.times[inside] + s * TOLERANCE) for s in (-1, 1))
    hits = np.bincount(given.labels[inside], stop > first, len(given.names))
    shares = hits / np.bincount(given.labels[inside], minlength=len(given.names)).clip(1)
    return np.flatnonzero((shares > 0.6 * shares[hits.argmax()])[given.labels])


def _fit(given: Timelines, line: Pairing) -> Fit | None:
    expected = line.predict(given.onsets)
    stimuli = _stimuli(given, expected)
    trials, partners = _nearest(expected, given.times[stimuli])
    markers = stimuli[partners]
    agreeing = np.sum(given.kinds[trials] == given.labels[markers]) if given.coded else len(trials)
    if agreeing < MIN_TRIALS:
        return None
    overlap = _within(expected, given.times[stimuli])
    possible = min(len(overlap), len(_within(given.times[stimuli], expected)))
    labels = np.full(len(expected), len(given.names))  # one more label, for no marker
    labels[trials] = given.labels[markers]
    evidence = _association(given.kinds[overlap], labels[overlap])
    evidence += _by_intervals(expected, trials, given.times[markers])
    evidence += _by_responses(given, expected, np.delete(given.times, markers))
    return Fit(line, trials, markers, stimuli, overlap, agreeing / possible, evidence)


def _association(kinds: np.ndarray, labels: np.ndarray) -> float:
    """The Bayes factor of each kind of trial having labels of its own."""
    kinds, labels = (np.unique(values, return_inverse=True)[1] for values in (kinds, labels))
    size = labels.max() + 1

    def likelihood(own: np.ndarray) -> float:
        counts = np.unique(own, return_counts=True)[1]
        return np.sum(gammaln(counts + 1 / size) - gammaln(1 / size)) - gammaln(len(own) + 1)

    apart = sum(likelihood(labels[kinds == kind]) for kind in range(kinds.max() + 1))
    return max(float(apart - likelihood(labels)), 0.0)


def _by_intervals(expected: np.ndarray, trials: np.ndarray, times: np.ndarray) -> float:
    """How much better the markers' intervals fit their own trials than others of the log."""
    intervals, lags = np.diff(times), np.diff(trials)
    misses = intervals - np.diff(expected[trials])
    scale = max(float(np.median(np.abs(misses))) * 1.5, _FINEST)

    def likelihood(miss: np.ndarray) -> np.ndarray:
        return (1 + (miss / scale) ** 2 / 3) ** -2  # Student's t, as some markers come late

    places = np.linspace(0, 1, min(len(expected), _NULL_SAMPLE))
    starts = np.outer(len(expected) - 1 - lags, places).round().astype(int)
    others = likelihood(intervals[:, None] - (expected[starts + lags[:, None]] - expected[starts]))
    own = likelihood(misses)
    return max(float(np.log(own * (len(places) + 1) / (others.sum(axis=1) + own)).sum()), 0.0)


def _by_responses(given: Timelines, expected: np.ndarray, others: np.ndarray) -> float:
    """Markers at the responses count by how they follow the reaction times."""
    answered = np.flatnonzero(np.isfinite(given.response_time))
    times = given.response_time[answered]
    own, partners = _nearest(expected[answered] + times, others)
    if len(own) < MIN_TRIALS:
        return 0.0
    if len(own) < _LEAST_AGREEMENT * len(_within(expected[answered] + times, others)):
        return 0.0
    delays = others[partners] - expected[answered[own]]
    gain = np.std(delays) / max(np.std(delays - times[own]), _FINEST)
    return len(own) * float(np.log(max(gain / 2, 1)))  # halved, as the pairs were picked for it


def _chosen(given: Timelines, fits: list[Fit]) -> Fit:
    enough = _DECISIVE + np.log(len(given.onsets) + len(given.times))
    best = max(fits, key=lambda fit: (fit.evidence, len(fit.trials)))
    if given.first_trial is not None:
        free, enough = best, 0
        fits = [f for f in fits if (f.trials[0], f.markers[0]) == (given.first_trial, f.stimuli[0])]
        best = max(fits, key=lambda fit: (fit.evidence, len(fit.trials)), default=free)
        if not fits or not _is_rival(best, free, 0):
            raise InputError(
                f"the times do not bear out that the first marker is trial {given.first_trial + 1}."
                " Check --first-trial, and that both files are of the same session."
            )
    else:
        fits = fits + [fit for line in _shifted(given, best) if (fit := _fit(given, line))]
    rivals = [f for f in fits if _differ(given, f, best) and _is_rival(f, best, enough)]
    names = [{given.names[label] for label in given.labels[f.markers]} for f in (best, *rivals)]
    if other := next((own for own in names if own.isdisjoint(names[0])), None):
        raise InputError(
            f"the pairing is ambiguous: its trials line up with the markers "
            f"{listing(sorted(names[0]), 8)}, and with {listing(sorted(other), 8)}. Name those of "
            "the stimuli with --trial-markers."
        )
    if rivals or best.evidence < enough:
        raise InputError(
            "the pairing is ambiguous: its trials are too few or too regular to show which marker "
            "is which trial, or that both files are of one session. If they are, say with "
            "--first-trial which trial the first marker is."
        )
    return best


def _shifted(given: Timelines, best: Fit) -> Iterator[Pairing]:
    """The same markers some trials on, and the markers next to them: the likeliest rivals."""
    whole = _lists(given.onsets, given.times)
    trial, marker = (int(own[len(own) // 2]) for own in (best.trials, best.markers))
    partner = int(whole.second.searchsorted(given.times[marker]))
    for step in (-3, -2, -1, 1, 2, 3):
        if 0 <= trial + step < len(whole.first):
            yield whole.pairing_through(trial + step, partner)
        if 0 <= partner + step < len(whole.second):
            yield whole.pairing_through(trial, partner + step)


def _differ(given: Timelines, one: Fit, other: Fit) -> bool:
    onsets = given.onsets[one.trials]
    return bool(np.abs(one.line.predict(onsets) - other.line.predict(onsets)).min() > TOLERANCE)


def _is_rival(fit: Fit, best: Fit, enough: float) -> bool:
    """Trial for trial, since a sequence that repeats fits as well where it overlaps less."""
    if fit.agreement < _LEAST_AGREEMENT:
        return False
    if fit.evidence >= best.evidence - _DECISIVE:
        return True
    shortfall = best.evidence * len(fit.overlap) / len(best.overlap) - fit.evidence
    return fit.evidence >= enough and shortfall < max(_DECISIVE, fit.evidence / 5)


def _check_throughout(given: Timelines, fit: Fit, wrong: np.ndarray) -> None:
    """A stretch in which both have events that do not pair up is more than lost markers."""
    expected = fit.line.predict(given.onsets)
    lone = [np.delete(expected, fit.trials), given.times[np.setdiff1d(fit.stimuli, fit.markers)]]
    paired = given.times[fit.markers]
    trials, markers = (np.bincount(paired.searchsorted(t), minlength=len(paired) + 1) for t in lone)
    broken = paired[np.flatnonzero(np.minimum(trials, markers) >= MIN_TRIALS).clip(1) - 1]
    if len(broken) or len(broken := paired[wrong]) > 1:  # one code may have been garbled
        raise InputError(
            f"its trials and the markers part ways near {broken[0]:.0f} s of the EEG. Check that "
            "both are of the same person and session. If one of them paused, split both there."
        )


def _contradictions(given: Timelines, fit: Fit) -> np.ndarray:
    """If the labels tell the kinds of trial, the pairs in which they tell the wrong one."""
    kinds, labels = given.kinds[fit.trials], given.labels[fit.markers]
    if given.coded:
        return kinds != labels
    wrong = np.zeros(len(kinds), bool)
    if _association(kinds, labels) > _DECISIVE:
        for label in np.unique(labels):
            own = labels == label
            wrong[own] = kinds[own] != np.bincount(kinds[own]).argmax()
    return wrong
