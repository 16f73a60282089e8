"""From new recordings to a saved model's features, through the workflow's own stages."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Generic

import mne
import pandas as pd
import xarray as xr

from vigilance.errors import InputError
from vigilance.io.bids_read import read_recording
from vigilance.io.channel_names import find_channels
from vigilance.io.devices.read import read_device_file
from vigilance.io.devices.reading import ReadOptions
from vigilance.labels.event_names import EventNames
from vigilance.labels.states import selects
from vigilance.models.saved import Model
from vigilance.preprocessing.channels import apply_corrections, eeg_names
from vigilance.preprocessing.preprocess import preprocess
from vigilance.preprocessing.stage import epoch_recording
from vigilance.project import Settings
from vigilance.recording import Recording

UNKNOWN = "n/a"  # the state of a window that nothing labels


@dataclass(frozen=True)
class Applier(ABC, Generic[Model]):
    model: Model
    warn: Callable[[str], None]
    options: ReadOptions = field(default_factory=ReadOptions)
    scale: float = 1

    @abstractmethod
    def of_file(self, file: Path, calibration: Path | None = None) -> pd.DataFrame: ...

    @abstractmethod
    def of_person(self, parts: Sequence[xr.Dataset], name: str) -> pd.DataFrame: ...

    def features(self, recording: Recording, use_states: bool = True) -> xr.Dataset:
        """Of a BIDS recording, cut by the model's states as in the workflow, if it has any."""
        raw, notes = read_recording(recording)
        known = self.model.settings["states"] if use_states else {}
        states = {name: own for name, own in known.items() if selects(own, recording.labels)}
        states = {name: EventNames([recording]).state(s, recording) for name, s in states.items()}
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
        apply_corrections(raw, [], self.scale, [*self.options.breaks, *settings.get("breaks", ())])
        sidecar, _ = preprocess(raw, settings["preprocess"], file)
        # Only now, since a ribbon's C3 has been renamed, and C3 means the site.
        channels = find_channels(self.model.channels, eeg_names(raw), file)
        bad = {name: own for name, own in sidecar["BadChannels"].items() if name in channels}
        for note in [*notes, *(f"{name} is bad ({own['reason']})." for name, own in bad.items())]:
            self.warn(f"{file}: {note}")
        for wanted in filter(None, [states, {UNKNOWN: {}}]):
            stage = settings | {"channels": channels, "states": wanted}
            epochs, _ = epoch_recording(raw, recording, sidecar, None, stage)
            if epochs.sizes["epoch"]:
                break
        features = self.model.features(epochs.assign_coords(channel=self.model.channels))
        if not features.sizes["window"]:
            raise InputError(
                f"{file}: no unbroken stretch is as long as the model's window of "
                f"{settings['features']['window']:g} s. Give a longer recording."
            )
        return features
