"""Settings that the schema cannot check. Light: planning imports this."""

from itertools import combinations, pairwise
from pathlib import Path

from vigilance.config.checks import check_events, event_names, existing_path
from vigilance.config.dataset import Dataset
from vigilance.config.schema import config_schema
from vigilance.errors import InputError, listing
from vigilance.io.phenotype import find_tables
from vigilance.labels.states import names_in
from vigilance.models.fuzzy_system import COMPONENTS, DEFAULT_SYSTEM, load_system
from vigilance.project import Settings


def check(place: str, settings: Settings, dataset: Dataset) -> None:
    """Also settles `epochs.events`, which follows from `events`."""
    _check_events(place, settings, dataset)
    _check_windows(place, settings)
    for key in ("vigilance_levels", "accuracy_levels"):
        if any(low >= high for low, high in pairwise(settings["model"][key])):
            raise InputError(f"{place}.model.{key}: each must be above the one before. Sort them.")
    if given := settings["model"]["system"]:
        load_system(existing_path(f"{place}.model.system", given, Path.is_file, "file"))
    find_tables(phenotype_files(dataset))


def system_file(settings: Settings) -> str:
    return str(Path(settings["model"]["system"] or DEFAULT_SYSTEM).expanduser())


def phenotype_files(dataset: Dataset) -> list[str]:
    return [str(path) for path in dataset.find("[Pp]henotype/*") if not path.is_dir()]


def everyone(dataset: Dataset) -> list[str]:
    """The labels that a questionnaire may hold, whether or not the study analyses them."""
    folders = [path.name.removeprefix("sub-") for path in dataset.find("sub-*") if path.is_dir()]
    return folders or list(dataset.analysed)


def _defaults() -> Settings:
    dataset = config_schema()["properties"]["datasets"]["additionalProperties"]
    return dataset["properties"]["studies"]["properties"]["fuzzy_erp"]["properties"]


def _check_events(place: str, settings: Settings, dataset: Dataset) -> None:
    names = {role: names_in(given) for role, given in settings["events"].items()}
    for one, other in combinations(names, 2):
        if shared := sorted(set(names[one]) & set(names[other])):
            raise InputError(
                f"{place}.events: {listing(shared)} is both {one} and {other}. Choose one."
            )
    stimuli = names["target"] + names["nontarget"]
    if names_in(settings["epochs"]["events"]) not in (
        stimuli,
        _defaults()["epochs"]["default"]["events"],
    ):
        raise InputError(
            f"{place}.epochs.events: this study takes them from `events.target` and "
            "`events.nontarget`. Name them there."
        )
    settings["epochs"]["events"] = stimuli
    if settings["erp"]["waveform"] == "difference" and not names["nontarget"]:
        raise InputError(
            f"{place}.erp.waveform: a difference needs non-targets. Name them in "
            "`events.nontarget`, or choose `target`."
        )

    present = dataset.about["events"] if dataset.source else event_names(dataset.all_analysed)
    check_events(f"{place}.events.target", names["target"], present)
    check_events(f"{place}.events.nontarget (null if there are none)", names["nontarget"], present)
    # Key presses are optional, so only a name that the user chose has to exist.
    if names["response"] != [_defaults()["events"]["properties"]["response"]["default"]]:
        check_events(f"{place}.events.response", names["response"], present)


def _check_windows(place: str, settings: Settings) -> None:
    first = settings["epochs"]["offset"]
    last = first + settings["epochs"]["length"]
    for name in COMPONENTS:
        start, stop = settings["erp"][name]["window"]
        if not first <= start < stop <= last:
            raise InputError(
                f"{place}.erp.{name}.window: must be a stretch within the epoch, {first:g} to "
                f"{last:g} s. Give it in seconds, the start first."
            )
    shortest, longest = settings["behaviour"]["window"]
    if shortest >= longest:
        raise InputError(f"{place}.behaviour.window: the shorter time must come first. Swap them.")
