"""Relative band energies of one recording's EEG, in windows that each lie within one stage."""

from collections.abc import Iterator, Sequence

import mne
import numpy as np
import xarray as xr

from vigilance.features import wavelets
from vigilance.features.windows import Stretch, feature_set, stretches
from vigilance.io.events import Event
from vigilance.project import Settings
from vigilance.recording import Recording
from vigilance.studies.multimodal_alertness.stages import Stages


def by_stage(
    raw: mne.io.BaseRaw, epochs: xr.Dataset, states: Settings, settings: Settings
) -> xr.Dataset:
    """The signal comes from the epochs; `raw` gives the events that mark the stages."""
    recording, duration = Recording(epochs.attrs["recording"]), raw.n_times / raw.info["sfreq"]
    events = [
        Event(mark["onset"] - raw.first_time, mark["duration"], mark["description"])
        for mark in raw.annotations
    ]
    spans = Stages.of(settings["stages"], states, [recording]).spans(recording, events, duration)
    return extract(epochs, spans, **settings["features"]).assign_attrs(duration=duration)


def extract(
    epochs: xr.Dataset,
    spans: Sequence[tuple[str, float, float]],
    window: float,
    wavelet: str,
    artefact_threshold: float | None,
) -> xr.Dataset:
    """`spans` holds stage, start and stop. They are stored too, to cut video and audio alike."""
    length = round(window * wavelets.SFREQ)
    energies = [np.empty((0, epochs.sizes["channel"], len(wavelets.BANDS)))]
    stages: list[str] = []
    states: list[str] = []
    firsts: list[int] = []
    for stage, piece in _pieces(epochs, spans, length):
        signal = piece.signal.astype(float)
        if artefact_threshold:
            signal = wavelets.remove_artefacts(signal, artefact_threshold, wavelet)
        windows = Stretch(piece.state, piece.first_sample, signal).windows(length, length)
        energies.append(wavelets.relative_energy(windows, wavelet))
        stages += [stage] * len(windows)
        states += [piece.state] * len(windows)
        firsts += [piece.first_sample + length * index for index in range(len(windows))]
    variables = {
        "relative_energy": (("window", "channel", "band"), np.concatenate(energies)),
        "span_stage": ("span", np.array([span[0] for span in spans], str)),
        "span_start": ("span", np.array([span[1] for span in spans], float), {"units": "s"}),
        "span_stop": ("span", np.array([span[2] for span in spans], float), {"units": "s"}),
    }
    return feature_set(epochs, variables, states, firsts, length).assign_coords(
        stage=("window", np.array(stages, str)),
        channel=epochs["channel"].values,
        band=list(wavelets.BANDS),
    )


def _pieces(
    epochs: xr.Dataset, spans: Sequence[tuple[str, float, float]], length: int
) -> Iterator[tuple[str, Stretch]]:
    """Stretches, cut where the stage changes, that are at least a window long."""
    for stretch in stretches(epochs):
        for stage, *seconds in spans:
            start, stop = (
                max(round(s * wavelets.SFREQ) - stretch.first_sample, 0) for s in seconds
            )
            signal = stretch.signal[:, start:stop]
            if signal.shape[1] >= length:
                yield stage, Stretch(stretch.state, stretch.first_sample + start, signal)
