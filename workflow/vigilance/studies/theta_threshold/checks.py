"""Settings that the schema cannot check. Light: planning imports this."""

from vigilance.config.checks import check_selector, check_state_name
from vigilance.config.dataset import Dataset
from vigilance.errors import InputError, listing
from vigilance.labels.states import selects
from vigilance.labels.trials import SLOW
from vigilance.project import Settings


def check(place: str, settings: Settings, dataset: Dataset) -> None:
    """Also settles `closed_state`, so that the stored settings name the one that was used."""
    model, (low, high) = settings["model"], settings["features"]["band"]
    if len(dataset.states) < 2:
        raise InputError(f"{place}: needs a closed state and another one. Add one to `states`.")
    if low >= high:
        raise InputError(f"{place}.features.band: the low frequency must come first. Swap them.")
    if model["closed_state"] is None:
        slow = [name for name, state in dataset.states.items() if state.get("response") == SLOW]
        named_so = slow or [state for state in dataset.states if "close" in state.casefold()]
        if len(named_so) != 1:
            raise InputError(
                f"{place}.model.closed_state: say which state is the baseline, with closed eyes "
                f"or without vigilance. Available: {listing(dataset.states)}."
            )
        model["closed_state"] = named_so[0]
    check_state_name(f"{place}.model.closed_state", model["closed_state"], dataset.states)

    for name, selector in model["conditions"].items():
        check_selector(f"{place}.model.conditions.{name}", selector, dataset.all_analysed)
    for recording in dataset.all_analysed:
        matches = [
            n for n, selector in model["conditions"].items() if selects(selector, recording.labels)
        ]
        if len(matches) > 1:
            raise InputError(
                f"{place}.model.conditions: {recording.name} is in {listing(matches)} at once. "
                "Narrow them with task or run."
            )


def trial_window(settings: Settings) -> Settings:
    """The seconds before a stimulus, and those at a session's start that give the baseline."""
    return {"length": settings["features"]["window"], "lead_in": settings["model"]["baseline"]}
