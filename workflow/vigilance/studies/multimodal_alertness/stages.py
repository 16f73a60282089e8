"""What a stage is, and which recordings hold it. Light: planning imports this."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from vigilance.io.bids_order import usual_order
from vigilance.io.events import Event, aliases
from vigilance.labels.states import (
    Span,
    intersect,
    names_in,
    same_label,
    selects,
    state_spans,
)
from vigilance.project import Settings
from vigilance.recording import Recording

# The ways of counting stages that go by a label of the recording.
LABELS = {"sessions": "session", "runs": "run"}
# A spreadsheet may write stage 2 as 02 or 2.0.
_WHOLE_NUMBER = re.compile(r"0*([1-9][0-9]{0,4})([.,]0+)?")


@dataclass(frozen=True)
class Stages:
    by: str  # states, sessions, runs or events
    states: Settings
    names: list[str]  # in order; empty for events, whose stages are called 1, 2, 3 and so on

    @classmethod
    def of(cls, by: str, states: Settings, recordings: Iterable[Recording]) -> "Stages":
        if by in LABELS:
            return cls(by, states, usual_order(recordings, LABELS[by]))
        return cls(by, states, list(states) if by == "states" else [])

    def match(self, label: str) -> str | None:
        """The stage that a cell of a table names, whatever its letter case or padding."""
        bare = label.casefold().removeprefix("ses-").removeprefix("run-")
        whole = _WHOLE_NUMBER.fullmatch(bare)
        if self.by == "events":
            return whole[1] if whole else None
        bare = whole[1] if whole else bare
        near = (name for name in self.names if same_label(name.casefold(), bare))
        return label if label in self.names else next(near, None)

    def number(self, name: str) -> int:
        return int(name) if self.by == "events" else self.names.index(name) + 1

    def held_by(self, recording: Recording) -> list[str]:
        """A recording's stages, as far as its name tells them."""
        if self.by in LABELS:
            return [recording.labels[LABELS[self.by]]]
        return list(self._states_in(recording)) if self.by == "states" else []

    def cuts(self, recording: Recording) -> bool:
        """Whether its stages are parts of a recording, and not the whole of it."""
        return any({"minutes", "trial_type"} & set(s) for s in self._states_in(recording).values())

    def spans(
        self, recording: Recording, events: list[Event], duration: float
    ) -> list[tuple[str, float, float]]:
        """Stage, start and stop in seconds, for each stretch of a recording that has a stage."""
        states = self._states_in(recording)
        by_state = state_spans(states, events, duration, recording.name)
        if self.by == "states":
            return [(name, *span) for name, own in by_state.items() for span in own]
        covered = sorted(span for own in by_state.values() for span in own)
        if self.by in LABELS:
            return [(self.held_by(recording)[0], *span) for span in covered]
        wanted = {name for state in states.values() for name in names_in(state["trial_type"])}
        onsets = sorted({event.onset for event in events if aliases(event.name) & wanted})
        turns: list[Span] = list(zip(onsets, [*onsets[1:], duration], strict=False))
        return [
            (str(number), *span)
            for number, turn in enumerate(turns, 1)
            for span in intersect([turn], covered)
        ]

    def _states_in(self, recording: Recording) -> Settings:
        return {name: s for name, s in self.states.items() if selects(s, recording.labels)}
