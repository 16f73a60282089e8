"""What a config asks for: data sets, the studies on each, and the stages that these share."""

from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from pathlib import Path

from vigilance.config import checks
from vigilance.config.dataset import Dataset, plan_dataset
from vigilance.config.extras import settle_extras
from vigilance.config.labels import as_seen_by
from vigilance.config.load import load_config
from vigilance.config.overrides import read_overrides
from vigilance.config.quality import pass_on_limits
from vigilance.config.selection import without_excluded
from vigilance.digest import settings_key
from vigilance.errors import InputError
from vigilance.layout import Layout
from vigilance.project import Settings
from vigilance.recording import Recording


@dataclass(frozen=True)
class Analysis:
    """One study on one data set."""

    dataset: Dataset
    study: str
    settings: Settings
    keys: dict[str, str]  # stage -> the name of its settings; no `ica` when ICA is off
    overrides: dict[str, dict[int, str]]

    @cached_property
    def sessions(self) -> dict[str, list[Recording]]:
        """By a session's stem, its analysed recordings, if several are to be cleaned together."""
        found: dict[str, list[Recording]] = {}
        if self.settings["preprocess"]["clean_per"] == "session":
            for recording in self.dataset.all_analysed:
                found.setdefault(_session_stem(recording), []).append(recording)
        return {stem: members for stem, members in found.items() if len(members) > 1}

    def cleaned_as(self, recording: Recording) -> str:
        """The stem of the files with its bad channels and ICA: its session's, or its own."""
        stem = _session_stem(recording)
        return stem if recording in self.sessions.get(stem, ()) else recording.stem


def _session_stem(recording: Recording) -> str:
    """sub-01/ses-1/eeg/sub-01_ses-1"""
    folder = recording.stem.rpartition("/")[0]
    return f"{folder}/{folder.removesuffix('/eeg').replace('/', '_')}"


class Plan:
    """Raises InputError on any fault that can be found without opening a signal."""

    def __init__(self, given: Settings) -> None:
        self.config = load_config(given)
        self.seed: int = self.config["seed"]
        self.layout = Layout(self.config["results_dir"])
        self.datasets: dict[str, Dataset] = {}
        self.analyses: dict[tuple[str, str], Analysis] = {}
        for name, settings in self.config["datasets"].items():
            if self.config["all_subjects"]:
                settings["subjects"] = "all"
            dataset = self.datasets[name] = plan_dataset(
                name, settings, self.layout, self.config["strict"]
            )
            if not settings["studies"]:
                _check_without_studies(dataset)
            for study, own in settings["studies"].items():
                pass_on_limits(settings["quality"], own)
                self.analyses[name, study] = _plan_analysis(dataset, study, own)

    def analyses_of(self, dataset: str) -> list[Analysis]:
        return [analysis for (name, _), analysis in self.analyses.items() if name == dataset]

    def sharing(self, dataset: str, stage: str, key: str) -> list[Analysis]:
        """The analyses whose settings for a stage have this key."""
        return [a for a in self.analyses_of(dataset) if a.keys.get(stage) == key]


def _check_without_studies(dataset: Dataset) -> None:
    """Such a data set gets its timelines and quality pages, which need recordings."""
    place = f"datasets.{dataset.name}"
    if "table" in dataset.about:
        raise InputError(f"{place}: a `table` has no recordings to show. Add `studies`.")
    if not dataset.source:
        shown = [own for person in dataset.shown.values() for own in person]
        excluded = dataset.corrections["excluded"]
        checks.check_excluded_channels(f"{place}.exclude.channels", excluded, shown)


def _plan_analysis(dataset: Dataset, study: str, settings: Settings) -> Analysis:
    place, dataset = f"datasets.{dataset.name}.studies.{study}", as_seen_by(study, dataset)
    settle_extras(place, settings)
    checks.check_stages(place, settings, dataset.states)
    settings["channels"] = without_excluded(
        place, settings["channels"], dataset.corrections["excluded"]
    )
    import_module(f"vigilance.studies.{study}.checks").check(place, settings, dataset)
    if not dataset.source:
        checks.check_excluded_channels(
            f"datasets.{dataset.name}.exclude.channels",
            dataset.corrections["excluded"],
            dataset.all_analysed,
        )
    if dataset.tables_are_planned:
        checks.check_channels(
            f"{place}.channels",
            settings["channels"],
            dataset.all_analysed,
            settings["preprocess"]["montage"],
        )
    if wanted := settings["epochs"]["events"]:
        names = (
            dataset.about["events"] if dataset.source else checks.event_names(dataset.all_analysed)
        )
        checks.check_events(f"{place}.epochs.events", wanted, names)

    overrides = {}
    if given := settings["ica"]["overrides"]:
        path = checks.existing_path(f"{place}.ica.overrides", given, Path.is_file, "file")
        overrides = read_overrides(path, [r.name for r in dataset.recordings.values()])
        settings["preprocess"]["clean_per"] = "recording"  # the table numbers each one's own fit
    keys = _stage_keys(settings)
    if window := dataset.trial_windows.get(study):
        keys["epochs"] = settings_key(keys["epochs"], window)
    return Analysis(dataset, study, settings, keys, overrides)


def _stage_keys(settings: Settings) -> dict[str, str]:
    """Each key covers its own stage and those before it."""
    keys = {"preprocess": settings_key(settings["preprocess"])}
    cleaning = None
    if settings["ica"]["enabled"]:
        keys["ica"] = settings_key(keys["preprocess"], settings["ica"]["max_components"])
        if "iclabel" in settings["ica"]:  # it needs another kind of fit
            keys["ica"] = settings_key(keys["ica"], "iclabel")
        cleaning = settings["ica"]  # the choice of components needs no new fit
    keys["epochs"] = settings_key(
        keys["preprocess"], cleaning, settings["channels"], settings["epochs"]
    )
    return keys
