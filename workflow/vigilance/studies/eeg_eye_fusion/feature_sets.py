"""The windows of many recordings as one matrix, and which columns each model is given."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import xarray as xr

from vigilance.features.windows import pool, window_table
from vigilance.preprocessing.names import standard_name
from vigilance.preprocessing.states import UNLABELLED
from vigilance.project import Settings
from vigilance.studies.eeg_eye_fusion.names import (
    CCA,
    CONCATENATION,
    DECISION,
    EYE,
    SCALP,
    SVM,
    features_name,
)


@dataclass(frozen=True)
class FeatureSet:
    """One model on some columns of `Cohort.matrix`."""

    model: str
    name: str
    eeg: tuple[int, ...] = ()
    eye: tuple[int, ...] = ()
    region: str = SCALP
    band: str = ""

    @property
    def columns(self) -> list[int]:
        return [*self.eeg, *self.eye]


class Cohort:
    """The windows of the two states, of one person or of all."""

    def __init__(
        self, features: Sequence[xr.Dataset], model: Settings, unlabelled: bool = False
    ) -> None:
        pooled = pool((part[["power", "eye", "tracked"]] for part in features), unlabelled)
        self.lacking_channels: dict[str, str] = json.loads(pooled.attrs["left_out"])
        self.states: list[str] = model["states"]
        wanted = self.states + [UNLABELLED] * unlabelled
        self.pooled = _measured(pooled.isel(window=np.isin(pooled["state"], wanted)))
        self.windows = window_table(self.pooled).assign(tracked=self.pooled["tracked"].values)
        self.bands: list[str] = pooled["band"].values.tolist()
        self.channels: list[str] = pooled["channel"].values.tolist()
        self.eye_features: list[str] = self.pooled["eye_feature"].values.tolist()
        self.regions = region_members(model["regions"], self.channels)

    @cached_property
    def matrix(self) -> np.ndarray:
        """A row for each window: every band's channels, then the eye features."""
        power = self.pooled["power"].values
        flat = power.reshape(len(power), len(self.bands) * len(self.channels))
        return np.hstack([flat, self.pooled["eye"].values])

    @cached_property
    def labels(self) -> np.ndarray:
        return pd.Index(self.states).get_indexer(self.windows["state"])

    def eeg_sets(self, by_region: bool) -> list[FeatureSet]:
        return [
            FeatureSet(SVM, features_name(band, region), columns, (), region, band)
            for region, band, columns in self._eeg_columns()
            if by_region or region == SCALP
        ]

    def eye_sets(self) -> list[FeatureSet]:
        """Every set that needs the tracker."""
        first = len(self.bands) * len(self.channels)
        eye = tuple(range(first, first + len(self.eye_features)))
        singles = zip(self.eye_features, eye, strict=True)
        return [
            FeatureSet(SVM, EYE, eye=eye),
            *(FeatureSet(SVM, name, eye=(column,)) for name, column in singles),
            *(
                FeatureSet(model, features_name(band, region, True), columns, eye, region, band)
                for model in (CCA, CONCATENATION, DECISION)
                for region, band, columns in self._eeg_columns()
                if model == CCA or region == SCALP
            ),
        ]

    def fused_sets(self) -> list[FeatureSet]:
        return [own for own in self.eye_sets() if own.model == CCA]

    def _eeg_columns(self) -> list[tuple[str, str, tuple[int, ...]]]:
        count = len(self.channels)
        return [
            (region, band, tuple(index * count + member for member in members))
            for region, members in ({SCALP: list(range(count))} | self.regions).items()
            for index, band in enumerate(self.bands)
        ]


def _measured(pooled: xr.Dataset) -> xr.Dataset:
    """Without the eye features that no window has, such as saccades where there is no gaze."""
    present = pooled["eye"].notnull().any("window").values
    return pooled.isel(eye_feature=present) if present.any() else pooled


def region_members(regions: dict[str, list[str]], channels: Sequence[str]) -> dict[str, list[int]]:
    """The positions of each region's channels. A region without any is left out."""
    present = [standard_name(name).casefold() for name in channels]
    members = {}
    for region, names in regions.items():
        wanted = {standard_name(name).casefold() for name in names}
        if found := [index for index, name in enumerate(present) if name in wanted]:
            members[region] = found
    return members
