"""Settings that the schema cannot check. Light: planning imports this."""

from vigilance.config.dataset import Dataset
from vigilance.errors import InputError
from vigilance.project import Settings


def check(place: str, settings: Settings, dataset: Dataset) -> None:
    if len(dataset.states) < 2:
        raise InputError(f"{place}: needs two states or more to tell apart. Add one to `states`.")
    if settings["features"]["bin_width"] > settings["features"]["max_frequency"]:
        raise InputError(f"{place}.features.bin_width: must not be above max_frequency. Lower it.")
