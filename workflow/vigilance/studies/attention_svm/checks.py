"""Settings that the schema cannot check. Light: planning imports this."""

from vigilance.config.dataset import Dataset
from vigilance.errors import InputError
from vigilance.project import Settings


def check(place: str, settings: Settings, dataset: Dataset) -> None:
    if len(dataset.states) < 2:
        raise InputError(f"{place}: needs two states or more to tell apart. Add one to `states`.")
    if settings["features"]["bin_width"] > settings["features"]["max_frequency"]:
        raise InputError(f"{place}.features.bin_width: must not be above max_frequency. Lower it.")


def trial_window(settings: Settings) -> Settings:
    """The seconds before a stimulus that the spectra of one running mean cover."""
    window, step, smoothing = (settings["features"][key] for key in ("window", "step", "smoothing"))
    return {"length": window + step * max(round(smoothing / step) - 1, 0)}
