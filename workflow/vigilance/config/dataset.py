"""One data set of the config: its recordings, wherever they come from, and its states."""

import fnmatch
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from vigilance.config.archives import settle_archive
from vigilance.config.checks import check_state, existing_path
from vigilance.config.labels import check_labels, fit_study, trial_settings
from vigilance.config.selection import choose_recordings
from vigilance.config.table import describe_table
from vigilance.datasets import registry
from vigilance.datasets.archives import Archive
from vigilance.errors import InputError, suggest
from vigilance.io.bids_index import find_recordings
from vigilance.io.bids_rows import ID_COLUMNS, Registers, start_times
from vigilance.io.participants import participant_warnings
from vigilance.io.text import read_json
from vigilance.job import WARNING_PREFIX
from vigilance.labels.states import by_response, selects
from vigilance.labels.tables import by_registers, identity
from vigilance.layout import BIDS_ROOT_FILES, RESERVED_NAMES, Layout
from vigilance.project import Settings
from vigilance.recording import Recording, entities_of
from vigilance.sizing import promised_mb, stored_mb, trials_mb

Tree = dict[str, "Tree"]  # a file is an empty one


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
    missing_tables: list[Path] = field(
        default_factory=list
    )  # an archive's, before they are fetched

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
        return start_times(self.registers, self.recordings.values(), _warn)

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
            return sorted(self.root.glob(pattern))
        return sorted(self.root.joinpath(*parts) for parts in _glob(self._promised, pattern))

    @cached_property
    def _promised(self) -> Tree:
        """`extra_files` by folder, so that a search does not go through everybody's."""
        tree: Tree = {}
        for file in self.extra_files:
            folder = tree
            for part in file.parts[len(self.root.parts) :]:
                folder = folder.setdefault(part, {})
        return tree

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
        for subject, own in self.analysed.items():
            people.setdefault(self.identity(own[0]).get("subject", subject), []).extend(own)
        return {own[0].subject: own for own in people.values()}

    def borrowed_events(self, recording: Recording) -> list[Path]:
        """The events tables of recordings that differ in acq alone, and are not known to start
        at another time."""
        twins = [own for own in self._by_occasion[_occasion(recording)] if own != recording]
        if twins and self.tables_are_planned:
            starts = start_times(self.registers, [recording, *twins], lambda _: None)
            twins = [own for own in twins if _at_once(starts, own, recording)]
        return [file for own in twins for file in own.sidecars("events.tsv")]

    @cached_property
    def _by_occasion(self) -> dict[frozenset, list[Recording]]:
        found: dict[frozenset, list[Recording]] = {}
        for recording in (*self.recordings.values(), *self.unchosen):
            found.setdefault(_occasion(recording), []).append(recording)
        return found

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
            "states": states,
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
    def analysed(self) -> dict[str, list[Recording]]:
        """By person, the recordings that some state asks for."""
        people: dict[str, list[Recording]] = {}
        for recording in filter(self.states_in, self.recordings.values()):
            people.setdefault(recording.subject, []).append(recording)
        return people

    @cached_property
    def shown(self) -> dict[str, list[Recording]]:
        """By person, the recordings that get pages: the analysed, or all if there are no states."""
        if self.states:
            return self.analysed
        people: dict[str, list[Recording]] = {}
        for recording in self.recordings.values():
            people.setdefault(recording.subject, []).append(recording)
        return people

    @cached_property
    def all_analysed(self) -> list[Recording]:
        return [recording for own in self.analysed.values() for recording in own]


def _occasion(recording: Recording) -> frozenset:
    return frozenset(item for item in entities_of(recording.name).items() if item[0] != "acq")


def _at_once(starts: dict[str, float], *recordings: Recording) -> bool:
    known = [starts[own.name] for own in recordings if own.name in starts]
    return not known or max(known) - min(known) <= 1


def _warn(message: str) -> None:
    print(f"{WARNING_PREFIX}{message}", file=sys.stderr)


def _glob(tree: Tree, pattern: str) -> Iterator[tuple[str, ...]]:
    first, _, rest = pattern.partition("/")
    for name in [first] if first in tree else fnmatch.filter(tree, first):
        if rest:
            yield from ((name, *parts) for parts in _glob(tree[name], rest))
        elif not tree[name]:
            yield (name,)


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
    dataset = (_from_source if "source" in settings else _from_bids)(name, settings, layout)
    _check_keys_apply(place, settings, dataset)
    if strict and dataset.misfiled:
        raise InputError(next(iter(dataset.misfiled.values())))
    found, dataset.recordings = (
        dataset.recordings,
        choose_recordings(place, dataset.recordings, settings),
    )
    dataset.unchosen = [own for stem, own in found.items() if stem not in dataset.recordings]
    dataset.corrections = {"excluded": settings["exclude"]["channels"], "scale": settings["scale"]}
    chosen = dataset.about | settings  # the registry's entry gives the defaults
    dataset.counterbalanced = chosen.get("counterbalanced", False)
    dataset.person = chosen.get("person")
    dataset.trials = trial_settings(settings.get("trials"), dataset.about.get("trials"))
    if dataset.archive:
        settle_archive(dataset, dataset.archive, settings)
    if not dataset.states:
        raise InputError(f"{place}: `states` is missing. Add it, as in {{rest: {{task: rest}}}}.")
    recordings = list(dataset.recordings.values())
    for label, state in dataset.states.items():
        source = None if dataset.tables_are_planned else dataset.about
        check_state(f"{place}.states.{label}", state, recordings, source)
    check_labels(place, dataset)
    for study, own in settings["studies"].items():
        fit_study(f"{place}.studies.{study}", study, own, dataset)
    return dataset


def _check_keys_apply(place: str, settings: Settings, dataset: Dataset) -> None:
    users_copy = "reader" in dataset.about and "url" not in dataset.about
    applies = {"simulation": dataset.simulation, "path": users_copy, "habituation": users_copy}
    for key in settings:
        if not applies.get(key, True):
            raise InputError(f"{place}.{key}: has no effect on this kind of data set. Remove it.")


def _from_bids(name: str, settings: Settings, layout: Layout) -> Dataset:
    root = existing_path(f"datasets.{name}.bids_root", settings["bids_root"], Path.is_dir, "folder")
    written, raw = Path(layout.root, name).resolve(), root.resolve()
    if written.is_relative_to(raw) and not written.is_relative_to(raw / "derivatives"):
        raise InputError(
            f"results_dir: {written} would lie among the raw data in {root}. "
            f"Choose a folder outside it, or under {root / 'derivatives'}."
        )
    dataset = Dataset(name, _describe_bids(root), {}, settings.get("states", {}), root=root)
    dataset.recordings = {found.stem: found for found in find_recordings(root, dataset.misfiled)}
    for warning in participant_warnings(root):
        _warn(warning)
    return dataset


def _describe_bids(root: Path) -> Settings:
    file = root / "dataset_description.json"
    description = read_json(file) if file.exists() else {}
    authors = description.get("Authors")
    return {
        "title": str(description.get("Name") or root.resolve().name),
        "description": "",
        "credit": ", ".join(map(str, authors)) if isinstance(authors, list) else "",
        "licence": str(description.get("License") or ""),
        "caveats": [],
        "simulated": "vigilance simulator" in str(description.get("GeneratedBy")),
    }


def _from_source(name: str, settings: Settings, layout: Layout) -> Dataset:
    source = settings["source"]
    if source not in registry.source_names():
        hint = suggest(source, registry.source_names())
        raise InputError(f"datasets.{name}.source: the registry has no '{source}'. {hint}")
    about = registry.describe(source)
    states: Settings = settings.get("states") or about["states"]
    if about.get("bids"):
        archive = Archive(source, Path(layout.download.format(source=source, file="")))
        found = {own.stem: own for own in archive.recordings()}
        return Dataset(name, about, found, states, source, root=archive.root, archive=archive)
    root = Path(layout.bids_root.format(dataset=name))
    dataset = Dataset(name, about, {}, states, source, root=root)
    if about["simulated"]:
        for key in settings.get("simulation", {}).keys() - about["simulation"].keys():
            hint = suggest(key, about["simulation"])
            raise InputError(f"datasets.{name}.simulation: '{source}' has no '{key}'. {hint}")
        dataset.simulation = about["simulation"] | settings.get("simulation", {})
        recordings = registry.simulated_recordings(source, dataset.simulation)
    else:
        origins = _downloads(source, layout) if "url" in about else _users_copy(name, settings)
        dataset.origins = {file.recording.stem: (file, origin) for file, origin in origins}
        recordings = [file.recording for file, _ in origins]
    for recording in recordings:
        paths = (path.format(dataset=name, recording=recording.stem) for path in layout.bids_files)
        dataset.recordings[recording.stem] = replace(recording, files=tuple(map(Path, paths)))
    return dataset


def _downloads(source: str, layout: Layout) -> list[tuple[registry.SourceFile, str]]:
    files = registry.source_files(source).values()
    return [(file, layout.download.format(source=source, file=file.name)) for file in files]


def _users_copy(name: str, settings: Settings) -> list[tuple[registry.SourceFile, str]]:
    place, source = f"datasets.{name}.path", settings["source"]
    if "path" not in settings:
        raise InputError(
            f"{place}: '{source}' cannot be downloaded without a login. Download it yourself, "
            "and name its folder or zip here. docs/data.md says where it is."
        )
    path = existing_path(place, settings["path"], Path.exists, "folder or zip")
    present = registry.files_within(path)
    wanted = [
        file
        for file in registry.source_files(source).values()
        if settings.get("habituation") or not file.habituation
    ]
    if not any(file.name in present for file in wanted):
        raise InputError(
            f"{place}: {path} holds none of the files to analyse, such as {wanted[0].name}. "
            "Check the path, or set `habituation: true` to use the practice days too."
        )
    return [
        (file, str(path / present[file.name] if path.is_dir() else path))
        for file in wanted
        if file.name in present
    ]
