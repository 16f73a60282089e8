"""What the studies' saved models share. A file is netCDF with numbers and JSON: nothing runs."""

import json
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import ClassVar, TypeVar

import pandas as pd
import xarray as xr

from vigilance.config.schema import validate
from vigilance.errors import InputError, listing
from vigilance.io import store
from vigilance.io.atomic import StrPath
from vigilance.io.channel_names import find_channels
from vigilance.io.text import read_bytes
from vigilance.project import Settings

MODEL_VERSION = 1  # raise it when the same weights would mean something else
MAX_BYTES = 256 * 2**20
SCORE = ("value", "ci_low", "ci_high", "chance", "n")
_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_HELD_OUT = {
    "real": "on a new person",
    "session": "in a new session of that person",
    "blocked": "on an unseen stretch of that person",
}


class SavedModel(ABC):
    study: ClassVar[str]
    frequency_setting: ClassVar[str]  # the one that decides `top_frequency`

    classes: list[str]
    channels: list[str]
    settings: Settings  # those of the study's stages, and the data set's `states`
    trained_on: Settings  # dataset, simulated, people
    held_out: dict[str, Settings]  # balanced accuracy on a new person, by `real` or `sham` labels

    @property
    @abstractmethod
    def top_frequency(self) -> float: ...

    @abstractmethod
    def features(self, epochs: xr.Dataset) -> xr.Dataset:
        """As the workflow's features stage gives them."""

    def fitting_channels(self, present: list[str], sfreq: float, where: object) -> list[str]:
        """A recording's own names for the model's channels, in the model's order."""
        absent = [name for name in self.channels if not has_channel(present, name)]
        if absent:
            raise InputError(
                f"{where}: lacks the model's channels {listing(absent)}; it has "
                f"{listing(present)}. Use a model that was trained on these channels."
            )
        if sfreq / 2 < self.top_frequency:
            raise InputError(
                f"{where}: at {sfreq:g} Hz it holds nothing at {self.top_frequency:g} Hz, which "
                f"the model uses. Train one with lower `{self.frequency_setting}`."
            )
        return find_channels(self.channels, present, where)

    def about(self) -> str:
        """Its origin and its held-out score, for the user."""
        origin = self.trained_on
        data = origin["dataset"] + (" (SIMULATED DATA)" if origin["simulated"] else "")
        if self.held_out.get("real"):
            data = f"{origin['people']} people of {data}"
        else:
            data += ", and has no score on a new person"
        scores = (
            f" Its balanced accuracy {where} was {_with_interval(score)}."
            for key, where in _HELD_OUT.items()
            if (score := self.held_out.get(key))
        )
        return f"The model was trained on {data}.{''.join(scores)}"


Model = TypeVar("Model", bound=SavedModel)


def has_channel(present: list[str], name: str) -> bool:
    try:
        return bool(find_channels([name], present, ""))
    except InputError:
        return False


def _with_interval(score: Settings) -> str:
    known = not pd.isna(score["ci_low"])
    interval = f"95 % interval {score['ci_low']:.2f}-{score['ci_high']:.2f}; " if known else ""
    return f"{score['value']:.2f} ({interval}chance {score['chance']:.2f})"


def write_model(model: SavedModel, study: str, numbers: xr.Dataset, target: StrPath) -> None:
    held_out = {  # JSON has no NaN
        labels: {key: None if pd.isna(score[key]) else score[key] for key in SCORE}
        for labels, score in model.held_out.items()
    }
    dataset = numbers.assign_coords(state=model.classes, channel=model.channels).assign_attrs(
        study=study,
        model_version=MODEL_VERSION,
        trained_on=json.dumps(model.trained_on),
        held_out=json.dumps(held_out),
    )
    store.save(dataset, target, model.settings)


def write_no_model(study: str, reason: str, target: StrPath) -> None:
    """The rule promises the file, so it says why it holds no model."""
    about = {"study": study, "model_version": MODEL_VERSION, "not_possible": reason}
    store.save(xr.Dataset(attrs=about), target, {})


def read_model(path: StrPath, readers: Mapping[str, Callable[[xr.Dataset], Model]]) -> Model:
    """`readers` has a function for each study whose model will do."""
    where = f"Name the file <results>/<dataset>/<study>/model.nc of {' or '.join(readers)}."
    if Path(path).is_dir() or not read_bytes(path, MAX_BYTES).startswith(_SIGNATURE):
        raise InputError(f"{path}: not a model that vigilance saved. {where}")
    try:
        dataset = store.load(path)
    except (InputError, KeyError, ValueError, RuntimeError):  # HDF5 raises all kinds
        raise InputError(
            f"{path}: cannot be read as a model. It is damaged, of another kind, or from a newer "
            f"vigilance. {where}"
        ) from None
    if (study := str(dataset.attrs.get("study"))) not in readers:
        raise InputError(f"{path}: holds no model of a study that can be applied. {where}")
    try:
        _check_usable(dataset, path)
        model = readers[study](dataset)
        model.about()  # fails here, and not later, if a part of it is missing
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        raise InputError(
            f"{path}: the model is damaged ({error}). Copy it anew, or run the workflow again."
        ) from None
    return model


def shared_parts(dataset: xr.Dataset, stages: tuple[str, ...]) -> Settings:
    """The fields of SavedModel. The settings of `stages` must pass the study's schema."""
    settings = store.settings_of(dataset)
    study = {dataset.attrs["study"]: {key: settings[key] for key in stages}}
    try:
        validate({"datasets": {"model": {"states": settings["states"], "studies": study}}})
    except InputError as error:
        raise ValueError(error) from None
    return {
        "classes": dataset["state"].values.tolist(),
        "channels": dataset["channel"].values.tolist(),
        "settings": settings,
        "trained_on": json.loads(dataset.attrs["trained_on"]),
        "held_out": json.loads(dataset.attrs["held_out"]),
    }


def _check_usable(dataset: xr.Dataset, path: StrPath) -> None:
    if (version := dataset.attrs["model_version"]) != MODEL_VERSION:
        raise InputError(
            f"{path}: has model version {version}, and this vigilance reads {MODEL_VERSION}. "
            "Upgrade vigilance."
        )
    if reason := dataset.attrs.get("not_possible"):
        raise InputError(f"{path}: no model could be fitted, since {reason}. Train on more data.")
