"""The fitted model, and its file."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr

from vigilance.features.covariances import Reference, band_covariances, feature_kinds
from vigilance.io.atomic import StrPath
from vigilance.labels.states import by_response
from vigilance.models import saved
from vigilance.models.logistic import Logistic
from vigilance.models.saved import SavedModel, read_model, shared_parts, write_model, write_no_model
from vigilance.project import Settings
from vigilance.studies.calibrated.adaptation import Adapted, calibration_windows
from vigilance.studies.calibrated.features import extract

STUDY = "calibrated"
MODEL_VERSION, MAX_BYTES = saved.MODEL_VERSION, saved.MAX_BYTES


@dataclass
class CalibratedModel(SavedModel):
    """Live, take `covariances` of each window, `calibrate` on the first, then `probabilities`."""

    study = STUDY
    frequency_setting = "features.bands"

    classes: list[str]  # the first one calibrates, unless they are single trials
    channels: list[str]
    settings: Settings
    logistic: Logistic
    trained_on: Settings
    held_out: dict[str, Settings]

    @property
    def calibration_windows(self) -> int:
        return calibration_windows(self.settings)

    @property
    def calibration_state(self) -> str | None:
        """None if it was trained on trials, and so calibrates on a session's start."""
        return None if by_response(self.settings["states"]) else self.classes[0]

    @property
    def top_frequency(self) -> float:
        return max(high for _, high in self.settings["features"]["bands"])

    def features(self, epochs: xr.Dataset) -> xr.Dataset:
        return extract(epochs, **self.settings["features"])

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
    numbers = {
        "weight": (("state", "feature"), model.logistic.weights),
        "intercept": ("state", model.logistic.intercepts),
    }
    write_model(model, STUDY, xr.Dataset(numbers, attrs={"c": float(model.logistic.c)}), target)


def save_no_model(reason: str, target: StrPath) -> None:
    write_no_model(STUDY, reason, target)


def load_model(path: StrPath) -> CalibratedModel:
    return read_model(path, {STUDY: model_in})


def model_in(dataset: xr.Dataset) -> CalibratedModel:
    parts = shared_parts(dataset, ("features", "model", "preprocess", "epochs"))
    weights, intercepts = dataset["weight"].values, dataset["intercept"].values
    bands, channels = parts["settings"]["features"]["bands"], parts["channels"]
    expected = len(feature_kinds(len(bands), len(channels)))
    if weights.shape[1:] != (expected,) or not np.isfinite(weights.sum() + intercepts.sum()):
        raise ValueError("its weights do not fit its channels and bands")
    logistic = Logistic(weights, intercepts, float(dataset.attrs["c"]))
    return CalibratedModel(**parts, logistic=logistic)
