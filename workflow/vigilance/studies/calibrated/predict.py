"""Apply a saved model to new recordings, after calibrating it to the person."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd
import xarray as xr

from vigilance.errors import InputError
from vigilance.studies.applying import UNKNOWN, Applier
from vigilance.studies.calibrated.adaptation import adapt
from vigilance.studies.calibrated.features import Cohort
from vigilance.studies.calibrated.saved import CalibratedModel

_CALIBRATION = "the calibration file"


class Predictor(Applier[CalibratedModel]):
    def of_file(self, file: Path, calibration: Path | None = None) -> pd.DataFrame:
        """The start of `calibration`, or else of the file itself, calibrates."""
        parts = [self._read_file(file, file.name)]
        if calibration is None or calibration.resolve() == file.resolve():
            return self._table(parts, UNKNOWN, file)
        first = self._read_file(calibration, _CALIBRATION).isel(
            window=slice(self.model.calibration_windows)
        )
        if first.sizes["window"] < self.model.calibration_windows:
            raise self._too_short(calibration)
        return self._table([first, *parts], UNKNOWN, file)

    def of_person(self, parts: Sequence[xr.Dataset], name: str) -> pd.DataFrame:
        """From `features` of each of a person's recordings. Without labels, their start serves."""
        if (first := self.model.calibration_state) is None:
            return self._table(parts, UNKNOWN, name)
        states = {state for part in parts for state in part["state"].values.tolist()}
        if states == {UNKNOWN}:
            self.warn(f"{name}: nothing marks '{first}', so each session's start is taken for it.")
        elif first not in states:
            raise InputError(
                f"{name}: has no whole window of '{first}' to calibrate on. Add that recording, "
                "or pass --ignore-states to calibrate on the start of each session."
            )
        return self._table(parts, UNKNOWN if states == {UNKNOWN} else first, name)

    def _table(self, parts: Sequence[xr.Dataset], state: str, where: object) -> pd.DataFrame:
        adapted = adapt(Cohort.of(parts), state, self.model.settings)
        if adapted.windows.empty:
            raise self._too_short(where)
        for what, why in adapted.too_early.items():
            self.warn(f"left out {what}: {why}.")
        return self.model.table(adapted)

    def _too_short(self, where: object) -> InputError:
        settings, state = self.model.settings, self.model.calibration_state
        what = f"'{state}'" if state else "the start"
        return InputError(
            f"{where}: too short. The model calibrates on {settings['model']['calibration']:g} s "
            f"of {what}, and then needs {settings['features']['window']:g} s "
            "for a window. Give a longer recording."
        )
