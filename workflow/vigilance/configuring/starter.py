"""A starter config for a BIDS tree: what the data can feed, checked as the workflow checks it."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from statistics import median

from vigilance.config import catalog
from vigilance.config.plan import Plan
from vigilance.config.schema import study_names
from vigilance.configuring.headers import read_facts
from vigilance.configuring.labels import find_labels, rating_notes, with_person
from vigilance.configuring.order import fitted_to_times
from vigilance.configuring.states import find_states
from vigilance.errors import InputError, NotPossible, listing
from vigilance.io.bids_index import find_recordings
from vigilance.layout import RESERVED_NAMES
from vigilance.preprocessing.channels import PLAUSIBLE_UV
from vigilance.project import Settings
from vigilance.recording import Recording
from vigilance.studies.survey import Facts, States, Suggestion, Survey

_USUAL_UV = 20
_MIN_TIMELINE_SECONDS = 3  # anything shorter is a single spectrum


@dataclass
class Starter:
    name: str
    survey: Survey
    results_dir: str
    scale: float
    excluded: dict[str, str]  # recording -> why
    warnings: list[str]
    studies: dict[str, Suggestion] = field(default_factory=dict)
    not_possible: dict[str, str] = field(default_factory=dict)

    def dataset(self, states: States, studies: dict[str, Suggestion]) -> Settings:
        """One entry of `datasets`. Without studies, it has the timelines and quality pages."""
        entry: Settings = {"bids_root": str(self.survey.root)}
        if self.scale != 1:
            entry["scale"] = self.scale
        if self.excluded:
            entry["exclude"] = {"recordings": list(self.excluded)}
        settings = {study: suggestion.settings for study, suggestion in studies.items()}
        labelled = {"states": states.selectors} if states.selectors else {}
        return entry | states.keys | labelled | ({"studies": settings} if studies else {})

    @property
    def states_without_studies(self) -> States:
        """No states, so that every recording is shown. A timeline still shows the trials."""
        keys = self.survey.states.keys
        return States("task", {}, keys={key: keys[key] for key in keys if key == "trials"})


def starter_config(
    root: Path, progress: Callable[[list[Recording]], Iterable[Recording]] = iter
) -> Starter:
    """Raises InputError if there is nothing to show either, with each study's reason."""
    if not root.is_dir():
        raise InputError(
            f"{root}: there is no such folder. Name the one that holds the sub-* folders."
        )
    root = root.resolve()
    misfiled: dict[str, str] = {}
    recordings, excluded = _read_all(progress(find_recordings(root, misfiled)))
    plain = fitted_to_times(find_states(recordings), root, recordings)
    plain.notes.extend(rating_notes(root, recordings))
    found = [states for states in (find_labels(root, recordings), plain) if states]
    choices = [with_person(states, root, recordings) for states in found]
    survey = Survey(root, recordings, choices[0])
    warnings = [*misfiled.values(), *_doubts(survey)]
    starter = Starter(_name(root), survey, _results_dir(root), _scale(survey), excluded, warnings)
    for study in study_names():
        whole = catalog.describe(study).get("question")  # it does not tell states apart
        try:
            starter.studies[study] = _first_that_fits(study, starter, [plain] if whole else choices)
        except NotPossible as reason:
            starter.not_possible[study] = str(reason).rstrip(".")
    longest = max(facts.duration for facts in recordings)
    if not starter.studies and longest < _MIN_TIMELINE_SECONDS:
        reasons = " ".join(f"{study}: {why}." for study, why in starter.not_possible.items())
        raise InputError(
            f"{root}: no study can run on this data, whose longest recording lasts {longest:.1f} s."
            f" Add longer recordings, or more tasks. {reasons}"
        )
    return starter


def _read_all(recordings: Iterable[Recording]) -> tuple[list[Facts], dict[str, str]]:
    readable, faults = [], {}
    for recording in recordings:
        try:
            readable.append(read_facts(recording))
        except InputError as error:
            faults[recording.name] = str(error)
    if not readable:
        others = f" The other {len(faults) - 1} cannot be read either." if len(faults) > 1 else ""
        raise InputError(next(iter(faults.values())) + others)
    return readable, faults


def _doubts(survey: Survey) -> Iterator[str]:
    if names := [facts.recording.name for facts in survey.analysed if facts.stands_still]:
        yield (
            f"{listing(names, 5)}: the signal stands still nearly all the time, so it is not EEG. "
            "A run will leave it out and give no score for it. Check how it was exported."
        )
    if names := [facts.recording.name for facts in survey.analysed if facts.unlisted]:
        yield (
            f"{listing(names, 5)}: channels.tsv does not fit the signal's file. The file's names "
            "count, but a config can name only those that are in both. Correct the table."
        )


def _first_that_fits(study: str, starter: Starter, choices: list[States]) -> Suggestion:
    for states in choices[:-1]:
        with suppress(NotPossible):
            return _checked_suggestion(study, starter, states)
    return _checked_suggestion(study, starter, choices[-1])


def _checked_suggestion(study: str, starter: Starter, states: States) -> Suggestion:
    module = f"vigilance.studies.{study}.suggest"
    if find_spec(module) is None:
        raise NotPossible("it has no suggestions of its own; config/README.md has its options")
    first = starter.survey.states
    survey = starter.survey if states is first else replace(starter.survey, states=states)
    suggestion: Suggestion = import_module(module).suggest(survey)
    own = replace(suggestion.states, keys=states.keys) if suggestion.states else states
    own = fitted_to_times(own, survey.root, survey.recordings) if suggestion.states else own
    same = (own.selectors, own.keys) == (first.selectors, first.keys)
    suggestion = replace(suggestion, states=None if same else own)
    entry = starter.dataset(own, {study: suggestion})
    try:
        Plan({"results_dir": starter.results_dir, "datasets": {starter.name: entry}})
    except InputError as error:
        raise NotPossible(str(error).removeprefix(f"datasets.{starter.name}.")) from None
    return suggestion


def _name(root: Path) -> str:
    """After the folder, as far as a data set's name allows."""
    letters = unicodedata.normalize("NFKD", root.name).encode("ascii", "ignore").decode()
    name = re.sub(r"[^A-Za-z0-9_]+", "-", letters)[:40].strip("-_")
    return name if name and name.casefold() not in RESERVED_NAMES else "mylab"


def _results_dir(root: Path) -> str:
    """Never among the raw data, even if the command is given from there."""
    among_raw = Path("results", _name(root)).resolve().is_relative_to(root)
    return str(root / "derivatives" / "vigilance") if among_raw else "results"


def _scale(survey: Survey) -> float:
    """The power of 1000 that mends a wrong unit in the headers."""
    amplitudes = [facts.amplitude_uv for facts in survey.analysed if facts.amplitude_uv]
    if not amplitudes or PLAUSIBLE_UV[0] <= median(amplitudes) <= PLAUSIBLE_UV[1]:
        return 1
    return float(f"1e{3 * round(math.log(_USUAL_UV / median(amplitudes), 1000))}")
