"""Check when a data set's recordings were made: none at once, and sessions in order. Light."""

from typing import TYPE_CHECKING

from vigilance.config.devices import simultaneous, two_devices
from vigilance.errors import InputError, listing, suggest
from vigilance.io.bids_rows import plain_label
from vigilance.warn import warn_once

if TYPE_CHECKING:
    from vigilance.config.dataset import Dataset


def check_timing(place: str, dataset: "Dataset") -> None:
    _check_session_order(f"{place}.session_order", dataset)
    if not dataset.tables_are_planned:
        return
    _check_devices(place, dataset)
    # Under `counterbalanced` there is no one order to give.
    if (guessed := dataset.order.guessed) and not dataset.counterbalanced:
        _ = dataset.started  # which names the times that cannot be read
        warn_once(
            f"{dataset.root}: no acq_time tells the order of the sessions {listing(guessed, 8)}, "
            "so they are taken alphabetically. Give the times in scans.tsv or sessions.tsv, or "
            "list the sessions under the data set's `session_order`, the first one first."
        )


def _check_session_order(place: str, dataset: "Dataset") -> None:
    if not dataset.session_order:
        return
    every = (*dataset.recordings.values(), *dataset.unchosen, *dataset.unfetched)
    present = {plain_label(name): name for own in every if (name := own.labels["session"])}
    listed = list(map(plain_label, dataset.session_order))
    for given, label in zip(dataset.session_order, listed, strict=True):
        if label not in present:
            hint = suggest(given, present.values())
            raise InputError(f"{place}: no recording has the session '{given}'. {hint}")
        if listed.count(label) > 1:
            raise InputError(f"{place}: '{given}' is listed twice. Remove one.")
    used = dict.fromkeys(own.labels["session"] for own in dataset.order.recordings)
    if absent := [name for name in used if name and plain_label(name) not in listed]:
        raise InputError(f"{place}: lacks {listing(absent)}. List every session that is used.")


def _check_devices(place: str, dataset: "Dataset") -> None:
    example = None
    for one, other in simultaneous(dataset.all_analysed, dataset.registers):
        if shared := [name for name in dataset.states_in(one) if name in dataset.states_in(other)]:
            raise two_devices(f"{place}.states.{shared[0]}", one, other)
        example = example or f"{one.name} and {other.name}"
    if example:
        warn_once(
            f"{dataset.root}: {example} may have been recorded at once, and belong to different "
            "states. A model would then tell the devices apart. Give all states the same `acq`, or "
            "give each recording its acq_time in scans.tsv."
        )
