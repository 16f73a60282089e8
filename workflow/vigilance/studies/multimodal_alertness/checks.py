"""Settings that the schema cannot check. Light: planning imports this."""

from vigilance.config.dataset import Dataset
from vigilance.errors import InputError
from vigilance.project import Settings
from vigilance.studies.multimodal_alertness.stages import LABELS

WAVELET_RATE = 256


def check(place: str, settings: Settings, dataset: Dataset) -> None:
    """Also settles each `auto`, so that the stored settings name the way that was used."""
    if settings["preprocess"]["resample"] != WAVELET_RATE:
        raise InputError(
            f"{place}.preprocess.resample: must be {WAVELET_RATE}, the rate at which the fourth "
            "wavelet level is the alpha band. Remove it."
        )
    epochs = settings["epochs"]
    if epochs["events"] or epochs["baseline"] or epochs["step"] not in (None, epochs["length"]):
        raise InputError(
            f"{place}.epochs: this study needs unbroken EEG. Remove `events`, `baseline` and "
            "`step`; `features.window` sets the length of a window."
        )
    if not any(settings["metric"]["weights"].values()):
        raise InputError(f"{place}.metric.weights: all are 0. Give one of them a weight.")
    if settings["stages"] == "auto":
        settings["stages"] = _natural_stages(dataset)
    if obstacle := _obstacle(settings["stages"], dataset):
        raise InputError(
            f"{place}.stages: {obstacle}. List two or more `states` in the order in which they "
            "were recorded, or give one state that covers several sessions, runs or marked events."
        )
    if settings.get("stage_is_time", "auto") == "auto":
        settings["stage_is_time"] = settings["stages"] != "states" or _states_are_timed(dataset)


def _states_are_timed(dataset: Dataset) -> bool:
    """States such as awake and fatigued are conditions: their number gives the answer away."""
    if all(any(map(str.isdigit, name)) for name in dataset.states):
        return True
    first, *others = ({**state, "minutes": None} for state in dataset.states.values())
    cut = all("minutes" in state for state in dataset.states.values())
    return cut and all(state == first for state in others)  # parts of the same recordings


def _natural_stages(dataset: Dataset) -> str:
    if len(dataset.states) > 1:
        return "states"
    return next((by for by in ("events", *LABELS) if not _obstacle(by, dataset)), "states")


def _obstacle(by: str, dataset: Dataset) -> str:
    if by == "events":
        marked = all("trial_type" in state for state in dataset.states.values())
        return "" if marked else "counting events needs a `trial_type` in every state"
    names = set(dataset.states)
    if by in LABELS:
        names = {recording.labels[LABELS[by]] for recording in dataset.all_analysed}
    if "" in names:
        return f"some recordings have no {LABELS[by]} in their name"
    return "" if len(names) > 1 else f"needs two stages, and the {by} give one"
