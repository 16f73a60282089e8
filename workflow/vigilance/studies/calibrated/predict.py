"""Apply a saved model to new recordings, through the workflow's own stages."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import mne
import pandas as pd
import xarray as xr

from vigilance.errors import InputError
from vigilance.io.bids_read import read_recording
from vigilance.io.devices.read import read_device_file
from vigilance.io.devices.reading import ReadOptions
from vigilance.preprocessing.channels import apply_corrections, eeg_names, standardise_channels
from vigilance.preprocessing.preprocess import preprocess
from vigilance.preprocessing.stage import epoch_recording
from vigilance.preprocessing.states import selects
from vigilance.project import Settings
from vigilance.recording import Recording
from vigilance.studies.calibrated.adaptation import adapt
from vigilance.studies.calibrated.features import Cohort, extract
from vigilance.studies.calibrated.saved import CalibratedModel

UNKNOWN = "n/a"  # the state of a window that nothing labels
_CALIBRATION = "the calibration file"


@dataclass(frozen=True)
class Predictor:
    model: CalibratedModel
    warn: Callable[[str], None]
    options: ReadOptions = field(default_factory=ReadOptions)
    scale: float = 1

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
        first = self.model.classes[0]
        states = {state for part in parts for state in part["state"].values.tolist()}
        if states == {UNKNOWN}:
            self.warn(f"{name}: nothing marks '{first}', so each session's start is taken for it.")
        elif first not in states:
            raise InputError(
                f"{name}: has no whole window of '{first}' to calibrate on. Add that recording, "
                "or pass --ignore-states to calibrate on the start of each session."
            )
        return self._table(parts, UNKNOWN if states == {UNKNOWN} else first, name)

    def features(self, recording: Recording, use_states: bool = True) -> xr.Dataset:
        """Of a BIDS recording, cut by the model's states as in the workflow, if it has any."""
        raw, notes = read_recording(recording)
        known = self.model.settings["states"] if use_states else {}
        states = {name: own for name, own in known.items() if selects(own, recording.labels)}
        return self._features(raw, notes, recording, states, recording.file)

    def _read_file(self, file: Path, name: str) -> xr.Dataset:
        reading = read_device_file(file, self.options)
        recording = Recording.of(subject="new")
        features = self._features(reading.raw, reading.warnings, recording, {}, file)
        return features.assign_attrs(recording=name)

    def _features(
        self,
        raw: mne.io.BaseRaw,
        notes: list[str],
        recording: Recording,
        states: Settings,
        file: Path,
    ) -> xr.Dataset:
        settings = self.model.settings
        self.model.fitting_channels(eeg_names(raw), raw.info["sfreq"], file)
        apply_corrections(raw, [], self.scale)
        standardise_channels(raw, file)
        channels = self.model.fitting_channels(eeg_names(raw), raw.info["sfreq"], file)
        sidecar, _ = preprocess(raw, settings["preprocess"], file)
        bad = {name: own for name, own in sidecar["BadChannels"].items() if name in channels}
        for note in [*notes, *(f"{name} is bad ({own['reason']})." for name, own in bad.items())]:
            self.warn(f"{file}: {note}")
        for wanted in filter(None, [states, {UNKNOWN: {}}]):
            stage = settings | {"channels": channels, "states": wanted}
            epochs, _ = epoch_recording(raw, recording, sidecar, None, stage)
            if epochs.sizes["epoch"]:
                break
        features = extract(
            epochs.assign_coords(channel=self.model.channels), **settings["features"]
        )
        if not features.sizes["window"]:
            raise InputError(
                f"{file}: no unbroken stretch is as long as the model's window of "
                f"{settings['features']['window']:g} s. Give a longer recording."
            )
        return features

    def _table(self, parts: Sequence[xr.Dataset], state: str, where: object) -> pd.DataFrame:
        adapted = adapt(Cohort.of(parts), state, self.model.settings)
        if adapted.windows.empty:
            raise self._too_short(where)
        for what, why in adapted.too_early.items():
            self.warn(f"left out {what}: {why}.")
        return self.model.table(adapted)

    def _too_short(self, where: object) -> InputError:
        settings = self.model.settings
        return InputError(
            f"{where}: too short. The model calibrates on {settings['model']['calibration']:g} s "
            f"of '{self.model.classes[0]}', and then needs {settings['features']['window']:g} s "
            "for a window. Give a longer recording."
        )
