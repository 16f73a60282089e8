"""Settings that the schema cannot check. Light: planning imports this."""

from vigilance.config.checks import check_channels, check_state_name
from vigilance.config.dataset import Dataset
from vigilance.errors import InputError, listing
from vigilance.io.channel_names import is_site
from vigilance.io.tables import read_table
from vigilance.project import RESOURCES, Settings
from vigilance.studies.eeg_eye_fusion.names import SCALP


def check(place: str, settings: Settings, dataset: Dataset) -> None:
    """Also settles `states` and `regions`, so that the stored settings name those used."""
    model = settings["model"]
    _check_bands(place, settings)
    if model["states"] is None:
        if len(dataset.states) != 2:
            raise InputError(
                f"{place}.model.states: the study compares two states, and the data set has "
                f"{listing(dataset.states)}. Name two, the alert one first."
            )
        model["states"] = list(dataset.states)
    for state in model["states"]:
        check_state_name(f"{place}.model.states", state, dataset.states)
    sham_state = settings["evaluation"]["sham_state"]
    check_state_name(f"{place}.evaluation.sham_state", sham_state, model["states"])

    if model["regions"] is None:
        model["regions"] = standard_regions()
    if SCALP in model["regions"]:
        raise InputError(f"{place}.model.regions: '{SCALP}' means all channels. Rename it.")
    if not dataset.source:  # a 10-10 name may be absent from a cap, but any other is a typo
        for region, channels in model["regions"].items():
            if others := [name for name in channels if not is_site(name)]:
                check_channels(f"{place}.model.regions.{region}", others, dataset.all_analysed)


def standard_regions() -> dict[str, list[str]]:
    rows = read_table(RESOURCES / "scalp_regions.tsv", ["region", "channels"]).rows.values()
    return {row["region"]: row["channels"].split() for row in rows}


def _check_bands(place: str, settings: Settings) -> None:
    spacing = 1 / settings["epochs"]["length"]
    for band, (low, high) in settings["features"]["bands"].items():
        if high - low < spacing:
            raise InputError(
                f"{place}.features.bands.{band}: must rise by at least {spacing:.2g} Hz, which is "
                "what one epoch resolves. Put the low frequency first, or widen the band."
            )
