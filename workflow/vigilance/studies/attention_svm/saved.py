"""The machines that were fitted on everyone, and their file."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr

from vigilance.features.windows import window_table
from vigilance.io.atomic import StrPath
from vigilance.models.least_squares_svm import exclusive_or
from vigilance.models.saved import SavedModel, read_model, shared_parts, write_model, write_no_model
from vigilance.project import Settings
from vigilance.signals.spectra import bin_edges
from vigilance.studies.attention_svm.features import extract

STUDY = "attention_svm"
STAGES = ("channels", "preprocess", "ica", "epochs", "features", "model")
UNCLASSIFIED = "unclassified"
_PER_FEATURE = ("channel", "frequency")


@dataclass
class AttentionModel(SavedModel):
    study = STUDY
    frequency_setting = "features.max_frequency"

    classes: list[str]
    channels: list[str]
    settings: Settings
    trained_on: Settings
    held_out: dict[str, Settings]  # after training on one person, by `session` and `blocked`
    mean: np.ndarray  # channel × frequency, in dB
    scale: np.ndarray
    weights: np.ndarray  # state × channel × frequency
    intercepts: np.ndarray

    @property
    def top_frequency(self) -> float:
        return self.settings["features"]["max_frequency"]

    def features(self, epochs: xr.Dataset) -> xr.Dataset:
        return extract(epochs, **self.settings["features"])

    def outputs(self, power: np.ndarray) -> np.ndarray:
        """From window × channel × frequency to window × class. Above 0, a machine says yes."""
        standardised = (power - self.mean) / self.scale
        return np.einsum("wcf,scf->ws", standardised, self.weights) + self.intercepts

    def answers(self, outputs: np.ndarray) -> list[str]:
        codes = exclusive_or(outputs, np.arange(len(self.classes)))
        return [self.classes[code] if code >= 0 else UNCLASSIFIED for code in codes]

    def table(self, pooled: xr.Dataset) -> pd.DataFrame:
        """A row for each window, as `vigilance predict` prints it."""
        outputs = self.outputs(pooled["power"].values)
        return window_table(pooled)[["recording", "start", "stop", "state"]].assign(
            predicted=self.answers(outputs),
            **{f"output_{name}": own for name, own in zip(self.classes, outputs.T, strict=True)},
        )


def save_model(model: AttentionModel, target: StrPath) -> None:
    numbers = {
        "mean": (_PER_FEATURE, model.mean, {"units": "dB re 1 µV²/Hz"}),
        "scale": (_PER_FEATURE, model.scale, {"units": "dB"}),
        "weight": (("state", *_PER_FEATURE), model.weights),
        "intercept": ("state", model.intercepts),
    }
    write_model(model, STUDY, xr.Dataset(numbers, {"frequency": _centres(model.settings)}), target)


def save_no_model(reason: str, target: StrPath) -> None:
    write_no_model(STUDY, reason, target)


def load_model(path: StrPath) -> AttentionModel:
    return read_model(path, {STUDY: model_in})


def model_in(dataset: xr.Dataset) -> AttentionModel:
    parts = shared_parts(dataset, STAGES)
    mean, scale, weights, intercepts = (
        dataset[name].values for name in ("mean", "scale", "weight", "intercept")
    )
    shape = (len(parts["channels"]), len(_centres(parts["settings"])))
    finite = all(np.isfinite(part).all() for part in (mean, scale, weights, intercepts))
    if {mean.shape, scale.shape, weights.shape[1:]} != {shape} or not finite or not scale.all():
        raise ValueError("its weights do not fit its channels and frequencies")
    return AttentionModel(**parts, mean=mean, scale=scale, weights=weights, intercepts=intercepts)


def _centres(settings: Settings) -> np.ndarray:
    width = settings["features"]["bin_width"]
    return bin_edges(width, settings["features"]["max_frequency"])[:-1] + width / 2
