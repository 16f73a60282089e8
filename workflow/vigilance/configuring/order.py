"""Fit proposed states to when the recordings were made: one device at a time, sessions in order."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from vigilance.config.devices import simultaneous
from vigilance.errors import listing
from vigilance.io.bids_order import in_time_order, usual_order
from vigilance.io.bids_rows import Registers
from vigilance.labels.states import selects
from vigilance.recording import Recording
from vigilance.studies.survey import Facts, States


def fitted_to_times(states: States, root: Path, facts: Sequence[Facts]) -> States:
    registers, recordings = Registers(root), [own.recording for own in facts]
    return _with_sessions_in_order(
        _with_one_device(states, registers, recordings), registers, facts
    )


def _with_one_device(states: States, registers: Registers, recordings: list[Recording]) -> States:
    pairs = list(simultaneous(recordings, registers))
    torn = {
        name: both
        for name, state in states.selectors.items()
        if (
            both := [
                r for pair in pairs if all(selects(state, r.labels) for r in pair) for r in pair
            ]
        )
    }
    if not torn:
        return states
    labels = {recording.labels.get("acq") for both in torn.values() for recording in both}
    counts = Counter(r.labels["acq"] for r in recordings if r.labels.get("acq") in labels - {None})
    ((chosen, _),) = counts.most_common(1)
    selectors = states.selectors | {n: states.selectors[n] | {"acq": chosen} for n in torn}
    note = (
        f"Some recordings differ only in acq ({listing(counts)}), so they may hold the same "
        f"seconds, and a state can take only one. Check that '{chosen}' is the one that you want."
    )
    return replace(states, selectors=selectors, notes=[*states.notes, note])


def _with_sessions_in_order(states: States, registers: Registers, facts: Sequence[Facts]) -> States:
    order = in_time_order([own.recording for own in facts if states.of(own.recording)], registers)
    if states.by == "session":
        names = [n for n in usual_order(order.recordings, "session") if n in states.selectors]
        states = replace(states, selectors=dict.fromkeys(names) | states.selectors)
    note = (
        f"No acq_time tells the order of the sessions {listing(order.guessed, 8)}. Add "
        "`session_order` here, with the first one first."
    )
    if order.guessed and note not in states.notes:
        states = replace(states, notes=[*states.notes, note])
    return states
