"""What a study's `suggest.py` is told about a BIDS tree, and what it answers. Light to import.

A study offers `suggest(survey) -> Suggestion`, and raises NotPossible if the data cannot feed it.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from statistics import median_high

from vigilance.config.schema import config_schema, with_defaults
from vigilance.errors import InputError, NotPossible, listing
from vigilance.io.events import Event
from vigilance.labels.states import Span, intersect, selects, state_spans
from vigilance.project import Settings
from vigilance.recording import Recording

# Names of states in which a person is not vigilant.
DROWSY = re.compile(r"drows|sleep|fatigue|tired|decrement|deprived", re.IGNORECASE)
CLOSED = re.compile(r"close|shut|^(rest(ing)?(state)?)?ec$", re.IGNORECASE)
FOREHEAD = ("AF7", "AF8", "Fp1", "Fp2", "AF3", "AF4", "Fpz", "F7", "F8", "F3", "F4", "Fz")


@dataclass(frozen=True)
class Facts:
    """About one recording. Channels are the EEG ones, under their 10-10 names."""

    recording: Recording
    sfreq: float
    duration: float
    channels: list[str]
    bad_channels: list[str] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)
    gaps: list[Span] = field(default_factory=list)
    line_frequency: float | None = None
    amplitude_uv: float | None = None
    stands_still: bool = False  # no channel moves, most of the time
    unlisted: list[str] = field(default_factory=list)  # in the signal's file, not in channels.tsv

    def stretches(self, states: Settings) -> dict[str, list[float]]:
        """By state, the lengths of its unbroken stretches."""
        own = {name: s for name, s in states.items() if selects(s, self.recording.labels)}
        whole, start = [], 0.0
        for first, last in [*sorted(self.gaps), (self.duration, self.duration)]:
            whole.append((start, first))
            start = max(start, last)
        spans = state_spans(own, self.events, self.duration, self.recording.name)
        return {name: [b - a for a, b in intersect(spans[name], whole)] for name in own}


@dataclass(frozen=True)
class States:
    by: str  # task, trial_type, session, minutes, where or response
    selectors: Settings
    notes: list[str] = field(default_factory=list)
    keys: Settings = field(default_factory=dict)  # the data set's `trials` and `person`
    settled: dict[str, Settings] | None = None  # by recording, its states, if tables decide them
    trial_counts: dict[str, int] = field(default_factory=dict)  # of a typical person

    def of(self, recording: Recording) -> Settings:
        if self.settled is not None:
            return self.settled.get(recording.name, {})
        return {name: s for name, s in self.selectors.items() if selects(s, recording.labels)}


@dataclass
class Suggestion:
    """The settings that differ from the paper's, and by top-level key the reasons why."""

    settings: Settings = field(default_factory=dict)
    reasons: dict[str, list[str]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)  # about the study as a whole
    states: States | None = None  # if it needs others than those that were found

    def set(self, option: str, value: object, reason: str = "") -> None:
        """`option` is a dotted path, such as `features.window`."""
        keys = option.split(".")
        section = self.settings
        for key in keys[:-1]:
            section = section.setdefault(key, {})
        section[keys[-1]] = value
        if reason:
            self.reasons.setdefault(keys[0], []).append(reason)


@dataclass(frozen=True)
class Survey:
    root: Path
    recordings: list[Facts]
    states: States

    @cached_property
    def analysed(self) -> list[Facts]:
        """The recordings that some state asks for."""
        return [facts for facts in self.recordings if self.states.of(facts.recording)]

    @cached_property
    def channels(self) -> list[str]:
        """Those that most recordings have. One that lacks some is left out when the study runs."""
        counts = Counter(name for facts in self.analysed for name in facts.channels)
        return [name for name, count in counts.items() if count > len(self.analysed) / 2]

    @cached_property
    def nameable_channels(self) -> list[str]:
        """A config's channels are checked against channels.tsv, which may be wrong."""
        unlisted = Counter(name for facts in self.analysed for name in facts.unlisted)
        return [name for name in self.channels if unlisted[name] < len(self.analysed)]

    @cached_property
    def every_channel(self) -> list[str] | str:
        """As a `channels` setting: `all` if the recordings agree, else those that most have."""
        if len({frozenset(facts.channels) for facts in self.analysed}) == 1:
            return "all"
        if not self.nameable_channels:
            raise NotPossible("the recordings have no EEG channel in common")
        return self.nameable_channels

    @cached_property
    def nyquist(self) -> float:
        return min(facts.sfreq for facts in self.analysed) / 2

    def best_channel(self, wanted: Sequence[str]) -> str | None:
        """The first that is there, unless it is marked bad in most recordings."""
        bad = Counter(name for facts in self.analysed for name in facts.bad_channels)
        present = [name for name in wanted if name in self.nameable_channels]
        return min(present, key=lambda name: bad[name] > len(self.analysed) / 2, default=None)

    def stretches_in(self, facts: Facts) -> dict[str, list[float]]:
        """None in a recording so short that the states overlap: a run leaves that one out."""
        own = self.states.of(facts.recording)
        if self.states.by == "response":  # a trial's window may lie anywhere
            return {name: facts.stretches({name: {}})[name] for name in own}
        try:
            return facts.stretches(own)
        except InputError:
            return {}

    def stretches(self, state: str) -> list[list[float]]:
        """For each person who has the state, the lengths of its unbroken stretches."""
        by_person: dict[str, list[float]] = defaultdict(list)
        for facts in self.analysed:
            lengths = self.stretches_in(facts).get(state, [])
            by_person[facts.recording.subject] += lengths
        return [lengths for lengths in by_person.values() if lengths]

    def typical_stretch(self, state: str) -> float:
        """The longest unbroken stretch that half of the people have of a state, in seconds."""
        return median_high([max(lengths) for lengths in self.stretches(state)] or [0.0])

    def by_task(self, recordings: Sequence[Facts]) -> States:
        """A state for each task of these recordings, for a study that takes them whole."""
        tasks = dict.fromkeys(facts.recording.labels["task"] for facts in recordings)
        return States("task", {task: {"task": task} for task in tasks})

    def require_two_states(self) -> None:
        if len(names := self.states.selectors) < 2:
            raise NotPossible(f"it compares two states or more, and there is only {listing(names)}")

    def require_stretch(self, seconds: float) -> float:
        """The typical stretch of the shortest state, if that is long enough."""
        length, state = min((self.typical_stretch(s), s) for s in self.states.selectors)
        if length < seconds:
            raise NotPossible(
                f"it needs {seconds:g} s of each state without a break, and '{state}' lasts "
                f"{length:.1f} s"
            )
        return length

    def require_frequency(self, hertz: float) -> None:
        if self.nyquist <= hertz:
            raise NotPossible(
                f"it needs frequencies up to {hertz:g} Hz, and a recording at "
                f"{2 * self.nyquist:g} Hz ends at half that rate"
            )


def paper_settings(study: str) -> Settings:
    """A study's defaults, from its schema."""
    dataset = config_schema()["properties"]["datasets"]["additionalProperties"]
    return with_defaults({}, dataset["properties"]["studies"]["properties"][study])
