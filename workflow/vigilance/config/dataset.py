"""One data set of the config: its recordings, wherever they come from, and its states."""

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from vigilance.config.archives import settle_archive
from vigilance.config.devices import by_occasion, occasion_of, start_together
from vigilance.config.labels import check_labels, check_states, fit_study, trial_settings
from vigilance.config.origins import from_bids, from_source
from vigilance.config.promised import Tree as Tree
from vigilance.config.promised import glob_in, tree_of
from vigilance.config.selection import narrow
from vigilance.config.table import describe_table
from vigilance.config.timing import check_timing
from vigilance.datasets import registry
from vigilance.datasets.archives import Archive
from vigilance.errors import InputError
from vigilance.io.bids_order import Order, in_time_order
from vigilance.io.bids_rows import ID_COLUMNS, Registers, start_times
from vigilance.io.unfetched import is_fetched
from vigilance.labels.event_names import EventNames
from vigilance.labels.states import EVENT_KEYS, by_response, selects
from vigilance.labels.tables import by_registers, identity
from vigilance.layout import BIDS_ROOT_FILES, RESERVED_NAMES, Layout
from vigilance.project import Settings
from vigilance.recording import Recording
from vigilance.sizing import promised_mb, stored_mb, trials_mb
from vigilance.warn import warn_once


@dataclass
class Dataset:
    name: str
    about: Settings  # the registry's entry, or its like for a BIDS folder
    recordings: dict[str, Recording]  # by stem
    states: dict[str, Settings]
    source: str | None = None
    simulation: Settings = field(default_factory=dict)
    # By stem: the published file that becomes this recording, and where the job finds it.
    origins: dict[str, tuple[registry.SourceFile, str]] = field(default_factory=dict)
    root: Path = Path()  # of the BIDS tree
    corrections: Settings = field(default_factory=dict)  # `excluded` channels, and `scale`
    misfiled: dict[str, str] = field(default_factory=dict)  # a file that is no recording -> why
    counterbalanced: bool = False  # the order of the states' recordings differs between people
    trials: Settings | None = None
    person: str | None = None  # the column of participants.tsv, where sub- is not the person
    trial_windows: dict[str, Settings] = field(default_factory=dict)  # by study; see `fit_study`
    unchosen: list[Recording] = field(default_factory=list)  # their events may still give labels
    archive: Archive | None = None  # a source that is BIDS already
    missing_tables: list[Path] = field(default_factory=list)  # an archive's, until fetched
    unfetched: list[Recording] = field(default_factory=list)  # in a DataLad tree
    session_order: list[str] = field(default_factory=list)  # where no acq_time tells it

    @property
    def tables_are_planned(self) -> bool:
        """Whether planning reads the tables. Those that jobs make, only jobs read."""
        return not self.missing_tables if self.archive else not self.source

    @cached_property
    def registers(self) -> Registers:
        return Registers(self.root)

    @cached_property
    def started(self) -> dict[str, float]:
        """By recording name, its start in seconds on one clock; absent where unknown."""
        return start_times(self.registers, self.recordings.values(), warn_once)

    @cached_property
    def extra_files(self) -> list[Path]:
        """What a registry source promises besides its EEG. Its study's rules make these."""
        names = (
            template.format(recording=recording.stem, **recording.labels)
            for recording in self.all_analysed
            for template in self.about.get("extra_files", [])
        )
        return [self.root / name for name in dict.fromkeys(names)]

    def find(self, pattern: str) -> list[Path]:
        """The files that match a glob under the root: on disk, or promised by the registry."""
        if not self.source:
            return sorted(filter(is_fetched, self.root.glob(pattern)))
        return sorted(self.root.joinpath(*parts) for parts in glob_in(self._promised, pattern))

    @cached_property
    def _promised(self) -> Tree:
        return tree_of(self.root, self.extra_files)

    @cached_property
    def signal_mb(self) -> dict[str, float]:
        """By stem, the size of each recording's signal in memory."""
        if self.source:
            return dict.fromkeys(self.recordings, promised_mb(self.about, self.simulation))
        return {stem: stored_mb(own.files) for stem, own in self.recordings.items()}

    @cached_property
    def analysed_mb(self) -> float:
        """What the requests of the cohort's jobs go by."""
        sizes = [self.signal_mb[recording.stem] for recording in self.all_analysed]
        return trials_mb(sizes) if by_response(self.states) else sum(sizes)

    def states_in(self, recording: Recording) -> dict[str, Settings]:
        states = {name: s for name, s in self.states.items() if selects(s, recording.labels)}
        if self.tables_are_planned and any("where" in state for state in states.values()):
            return by_registers(states, self.registers, recording)
        return states

    def identity(self, recording: Recording) -> dict[str, str]:
        """What `person` makes of its `subject` and `session`, if planning can know."""
        known = self.person and self.tables_are_planned
        return identity(self.registers, recording, self.person or "") if known else {}

    @cached_property
    def people(self) -> dict[str, list[Recording]]:
        """As `analysed`, but all of a person's recordings stand under their first sub- label."""
        people: dict[str, list[Recording]] = {}
        for recording in self.all_analysed:
            people.setdefault(self._person_of(recording), []).append(recording)
        return {own[0].subject: own for own in people.values()}

    def _person_of(self, recording: Recording) -> str:
        return self.identity(recording).get("subject", recording.subject)

    def borrowed_events(self, recording: Recording) -> list[Path]:
        """The events tables of recordings that differ in acq alone, and are not known to start
        at another time."""
        twins = [own for own in self._by_occasion[occasion_of(recording)] if own != recording]
        if self.tables_are_planned:
            twins = [own for own in twins if start_together(self.registers, own, recording)]
        files = (file for own in twins for file in own.sidecars("events.tsv"))
        return [file for file in files if self.source or is_fetched(file)]

    @cached_property
    def _by_occasion(self) -> dict[frozenset, list[Recording]]:
        return by_occasion([*self.recordings.values(), *self.unchosen, *self.unfetched])

    def events_meant(self, wanted: object, recording: Recording) -> object:
        """A study's setting that names events, as this recording's job must have it."""
        return self._study_events.meant(wanted, recording) if self.tables_are_planned else wanted

    def states_meant(self, states: Settings, recording: Recording) -> Settings:
        """The same for the events that states name."""
        named = [name for name, state in states.items() if EVENT_KEYS & state.keys()]
        if not (named and self.tables_are_planned):
            return states
        return states | {n: self._state_events[n].state(states[n], recording) for n in named}

    @cached_property
    def _study_events(self) -> EventNames:
        return EventNames(self.all_analysed)

    @cached_property
    def _state_events(self) -> dict[str, EventNames]:
        return {
            name: EventNames([r for r in self.recordings.values() if selects(state, r.labels)])
            for name, state in self.states.items()
        }

    def labels_of(self, recording: Recording, with_trials: bool) -> Settings:
        """What a job needs to label one recording. Every path in `files` is its input."""
        states = self.states_in(recording)
        asks = any("where" in state for state in states.values())
        late = not self.tables_are_planned and (asks or self.person)
        registers = [self.registers.file(kind, recording) for kind in ID_COLUMNS] if late else []
        files = {
            "events": recording.sidecars("events.tsv") if asks or with_trials else [],
            "borrowed": self.borrowed_events(recording) if asks else [],
            "registers": [file for file in registers if self._is_promised(file)],
        }
        return {
            "states": self.states_meant(states, recording),
            "trials": self.trials if with_trials else None,
            "identity": self.identity(recording),
            "person": self.person if late else None,
            "root": str(self.root) if late else None,
            "files": {kind: list(map(str, own)) for kind, own in files.items()},
        }

    def _is_promised(self, file: Path) -> bool:
        if self.archive:  # no job makes its tables
            return False
        return file.name in BIDS_ROOT_FILES or bool(self.find(str(file.relative_to(self.root))))

    @cached_property
    def order(self) -> Order:
        """Of the recordings that get pages."""
        shown = [own for own in self.recordings.values() if not self.states or self.states_in(own)]
        registers = self.registers if self.tables_are_planned else None
        return in_time_order(shown, registers, self.session_order, self._person_of)

    @cached_property
    def all_analysed(self) -> list[Recording]:
        """The recordings that some state asks for, and each person's in the order of time."""
        return self.order.recordings if self.states else []

    @cached_property
    def analysed(self) -> dict[str, list[Recording]]:
        """The same by person."""
        return self.shown if self.states else {}

    @cached_property
    def shown(self) -> dict[str, list[Recording]]:
        """By person, the recordings that get pages: the analysed, or all if there are no states."""
        people: dict[str, list[Recording]] = {}
        for recording in self.order.recordings:
            people.setdefault(recording.subject, []).append(recording)
        return people


def plan_dataset(name: str, settings: Settings, layout: Layout, strict: bool = False) -> Dataset:
    place = f"datasets.{name}"
    if name.casefold() in RESERVED_NAMES:
        raise InputError(f"{place}: the results have a folder of this name. Choose another.")
    if "table" in settings:
        about, states = describe_table(place, settings)
        dataset = Dataset(name, about, {}, states, corrections={"excluded": []})
        dataset.counterbalanced = settings.get("counterbalanced", False)
        _check_keys_apply(place, settings, dataset)
        return dataset
    if ("bids_root" in settings) == ("source" in settings):
        raise InputError(f"{place}: give either `bids_root` or `source`, and not both.")
    origin = from_source if "source" in settings else from_bids
    dataset = Dataset(name, **origin(name, settings, layout))
    _check_keys_apply(place, settings, dataset)
    narrow(place, dataset, settings)
    if strict and dataset.misfiled:
        raise InputError(next(iter(dataset.misfiled.values())))
    dataset.corrections = {"excluded": settings["exclude"]["channels"], "scale": settings["scale"]}
    dataset.corrections |= {"breaks": settings["breaks"]} if settings.get("breaks") else {}
    chosen = dataset.about | settings  # the registry's entry gives the defaults
    dataset.counterbalanced = chosen.get("counterbalanced", False)
    dataset.person = chosen.get("person")
    dataset.session_order = list(map(str, chosen.get("session_order", [])))
    dataset.trials = trial_settings(settings.get("trials"), dataset.about.get("trials"))
    if dataset.archive:
        settle_archive(dataset, dataset.archive, settings)
    if settings["studies"] and not dataset.states:
        raise InputError(f"{place}: `states` is missing. Add it, as in {{rest: {{task: rest}}}}.")
    check_states(place, dataset)
    check_labels(place, dataset)
    for study, own in settings["studies"].items():
        fit_study(f"{place}.studies.{study}", study, own, dataset)
    check_timing(place, dataset)
    return dataset


def _check_keys_apply(place: str, settings: Settings, dataset: Dataset) -> None:
    users_copy = "reader" in dataset.about and "url" not in dataset.about
    applies = {"simulation": dataset.simulation, "path": users_copy, "habituation": users_copy}
    for key in settings:
        if not applies.get(key, True):
            raise InputError(f"{place}.{key}: has no effect on this kind of data set. Remove it.")
