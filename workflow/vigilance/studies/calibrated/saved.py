"""The fitted model, and its file: netCDF with numbers and JSON, and nothing that runs."""

import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from vigilance.config.schema import validate
from vigilance.errors import InputError, listing
from vigilance.features.covariances import Reference, band_covariances, feature_kinds
from vigilance.io import store
from vigilance.io.atomic import StrPath
from vigilance.io.text import read_bytes
from vigilance.models.logistic import Logistic
from vigilance.preprocessing.names import find_channels
from vigilance.project import Settings
from vigilance.studies.calibrated.adaptation import Adapted, calibration_windows

STUDY = "calibrated"
MODEL_VERSION = 1  # raise it when the same weights would mean something else
MAX_BYTES = 256 * 2**20
_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_WHERE = "Name the file <results>/<dataset>/calibrated/model.nc."
_SCORE = ("value", "ci_low", "ci_high", "chance", "n")


@dataclass(frozen=True)
class CalibratedModel:
    """Live, take `covariances` of each window, `calibrate` on the first, then `probabilities`."""

    classes: list[str]  # the first one calibrates
    channels: list[str]
    settings: Settings  # the study's features, model, preprocess and epochs, and the `states`
    logistic: Logistic
    trained_on: Settings  # dataset, simulated, people
    held_out: dict[str, Settings]  # balanced accuracy on a new person, by `real` or `sham` labels

    @property
    def calibration_windows(self) -> int:
        return calibration_windows(self.settings)

    def fitting_channels(self, present: list[str], sfreq: float, where: object) -> list[str]:
        """A recording's own names for the model's channels, in the model's order."""
        absent = [name for name in self.channels if not _has_channel(present, name)]
        if absent:
            raise InputError(
                f"{where}: lacks the model's channels {listing(absent)}; it has "
                f"{listing(present)}. Use a model that was trained on these channels."
            )
        if sfreq / 2 < (top := max(high for _, high in self.settings["features"]["bands"])):
            raise InputError(
                f"{where}: at {sfreq:g} Hz it holds nothing at {top:g} Hz, which the model uses. "
                "Train one with lower `features.bands`."
            )
        return find_channels(self.channels, present, where)

    def covariances(self, windows: np.ndarray, sfreq: float) -> np.ndarray:
        """From window × channel × time, in µV and unfiltered."""
        features = self.settings["features"]
        return band_covariances(windows, sfreq, features["bands"], features["segment"])

    def calibrate(self, covariances: np.ndarray) -> Reference:
        return Reference.of(covariances, self.settings["model"]["shrinkage"])

    def probabilities(self, covariances: np.ndarray, reference: Reference) -> np.ndarray:
        """Window × class."""
        return self.logistic.probabilities(reference.deviations(covariances))

    def table(self, adapted: Adapted) -> pd.DataFrame:
        """A row for each window, as `vigilance predict` prints it."""
        given = self.logistic.probabilities(adapted.x)
        return adapted.windows[["recording", "start", "stop", "state"]].assign(
            predicted=np.array(self.classes)[given.argmax(axis=1)],
            **{f"p_{name}": own for name, own in zip(self.classes, given.T, strict=True)},
        )


def save_model(model: CalibratedModel, target: StrPath) -> None:
    held_out = {  # JSON has no NaN
        labels: {key: None if pd.isna(score[key]) else score[key] for key in _SCORE}
        for labels, score in model.held_out.items()
    }
    dataset = xr.Dataset(
        {
            "weight": (("state", "feature"), model.logistic.weights),
            "intercept": ("state", model.logistic.intercepts),
        },
        {"state": model.classes, "channel": model.channels},
        {
            "study": STUDY,
            "model_version": MODEL_VERSION,
            "c": float(model.logistic.c),
            "trained_on": json.dumps(model.trained_on),
            "held_out": json.dumps(held_out),
        },
    )
    store.save(dataset, target, model.settings)


def save_no_model(reason: str, target: StrPath) -> None:
    """The rule promises the file, so it says why it holds no model."""
    about = {"study": STUDY, "model_version": MODEL_VERSION, "not_possible": reason}
    store.save(xr.Dataset(attrs=about), target, {})


def load_model(path: StrPath) -> CalibratedModel:
    if Path(path).is_dir() or not read_bytes(path, MAX_BYTES).startswith(_SIGNATURE):
        raise InputError(f"{path}: not a model that vigilance saved. {_WHERE}")
    try:
        dataset = store.load(path)
    except (InputError, KeyError, ValueError, RuntimeError):  # HDF5 raises all kinds
        raise InputError(
            f"{path}: cannot be read as a model. It is damaged, of another kind, or from a newer "
            f"vigilance. {_WHERE}"
        ) from None
    try:
        _check_kind(dataset, path)
        return _model_in(dataset)
    except (KeyError, TypeError, ValueError) as error:  # a part is missing or changed
        raise InputError(
            f"{path}: the model is damaged ({error}). Copy it anew, or run the workflow again."
        ) from None


def _check_kind(dataset: xr.Dataset, path: StrPath) -> None:
    if dataset.attrs.get("study") != STUDY:
        raise InputError(f"{path}: holds no model of the study `{STUDY}`. {_WHERE}")
    if (version := dataset.attrs["model_version"]) != MODEL_VERSION:
        raise InputError(
            f"{path}: has model version {version}, and this vigilance reads {MODEL_VERSION}. "
            "Upgrade vigilance."
        )
    if reason := dataset.attrs.get("not_possible"):
        raise InputError(f"{path}: no model could be fitted, since {reason}. Train on more data.")


def _model_in(dataset: xr.Dataset) -> CalibratedModel:
    settings, channels = store.settings_of(dataset), dataset["channel"].values.tolist()
    study = {key: settings[key] for key in ("features", "model", "preprocess", "epochs")}
    try:
        validate({"datasets": {"model": {"states": settings["states"], "studies": {STUDY: study}}}})
    except InputError as error:
        raise ValueError(error) from None
    weights, intercepts = dataset["weight"].values, dataset["intercept"].values
    expected = len(feature_kinds(len(settings["features"]["bands"]), len(channels)))
    if weights.shape[1:] != (expected,) or not np.isfinite(weights.sum() + intercepts.sum()):
        raise ValueError("its weights do not fit its channels and bands")
    return CalibratedModel(
        dataset["state"].values.tolist(),
        channels,
        settings,
        Logistic(weights, intercepts, float(dataset.attrs["c"])),
        json.loads(dataset.attrs["trained_on"]),
        json.loads(dataset.attrs["held_out"]),
    )


def _has_channel(present: list[str], name: str) -> bool:
    try:
        return bool(find_channels([name], present, ""))
    except InputError:
        return False
