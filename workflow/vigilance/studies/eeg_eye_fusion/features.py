"""One recording's features: four bands per channel, and the eye features, for each epoch."""

from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path

import mne
import numpy as np
import xarray as xr

from vigilance.errors import InputError
from vigilance.features.gaze import Thresholds
from vigilance.features.gaze_events import clean_track
from vigilance.features.gaze_features import EVENT_REACH, FEATURES, pupil_histogram, window_features
from vigilance.features.gaze_trials import features_before
from vigilance.features.windows import CALIBRATION, check_below_nyquist, feature_set
from vigilance.io.events import Event
from vigilance.io.eye_bids import read_eye_files
from vigilance.io.eye_channels import read_eye_channels
from vigilance.io.eye_track import EyeTrack, Screen
from vigilance.preprocessing.channels import positions
from vigilance.preprocessing.clocks import Clock, synchronise
from vigilance.preprocessing.epochs import events_of
from vigilance.project import Settings
from vigilance.recording import Recording
from vigilance.signals.spectra import decibels, periodogram
from vigilance.studies.eeg_eye_fusion.names import BANDS

_EDGE_HZ = 1e-9  # a frequency on a band's edge must not fall either way by rounding
SAME_FILE = Clock(0.0, 0.0, None, None, 0, 0, 0, "same file")


def extract(
    epochs: xr.Dataset, raw: mne.io.BaseRaw, eye_files: Sequence[Path], settings: Settings
) -> xr.Dataset:
    """`raw` gives the markers and positions; its signal is not read.

    `eye_files` are the tracker's, or the EEG recording's own if it holds the tracker's channels.
    An eye feature that they cannot give is NaN throughout.
    Eye data that cannot be used leaves the EEG's features whole, and `eye_refused` says why.
    """
    features = band_features(epochs, {band: settings["features"]["bands"][band] for band in BANDS})
    placed = positions(raw.info)
    places = [placed.get(name, [np.nan] * 3) for name in features["channel"].values]
    count = features.sizes["window"]
    features = features.assign(
        position=(("channel", "axis"), places, {"units": "m"}),
        eye=(("window", "eye_feature"), np.full((count, len(FEATURES)), np.nan)),
        tracked=("window", np.zeros(count, bool)),
    ).assign_coords(eye_feature=list(FEATURES))
    if not eye_files:
        return features
    try:
        found = _track_and_clock(eye_files, events_of(raw), settings["eye"])
        return _with_eyes(features, *found, settings["eye"]) if found else features
    except InputError as error:
        return features.assign_attrs(eye_refused=str(error))


def band_features(epochs: xr.Dataset, bands: dict[str, Sequence[float]]) -> xr.Dataset:
    """The mean density over each band, low end included, once each epoch's mean is removed."""
    sfreq, length = epochs.attrs["sfreq"], epochs.sizes["time"]
    check_below_nyquist(max(high for _, high in bands.values()), epochs, "features.bands")
    frequencies = np.fft.rfftfreq(length, 1 / sfreq) + _EDGE_HZ
    inside = np.array([(low <= frequencies) & (frequencies < high) for low, high in bands.values()])
    density = np.empty((epochs.sizes["epoch"], len(bands), epochs.sizes["channel"]))
    if len(density):
        for index, channel in enumerate(epochs["eeg"].values.swapaxes(0, 1)):
            spectra = periodogram(channel, sfreq, "hann")[1]
            density[..., index] = spectra @ inside.T / inside.sum(axis=1)
    power = (("window", "band", "channel"), decibels(density), {"units": "dB re 1 µV²/Hz"})
    states, firsts = epochs["state"].values.tolist(), epochs["sample"].values.tolist()
    return feature_set(epochs, {"power": power}, states, firsts, length).assign_coords(
        band=list(bands), channel=epochs["channel"].values
    )


def _track_and_clock(
    files: Sequence[Path], markers: list[Event], settings: Settings
) -> tuple[EyeTrack, Clock] | None:
    given = settings["screen"]
    screen = given and Screen(tuple(given["resolution"]), tuple(given["size"]), given["distance"])
    if files[0].stem.endswith("_eeg"):
        recording = Recording(files[0].stem.removesuffix("_eeg"), tuple(files))
        within = read_eye_channels(recording, screen)
        return (within, SAME_FILE) if within else None
    track = read_eye_files(files, screen)
    return track, synchronise(track, markers, settings["max_residual"])


def _with_eyes(
    features: xr.Dataset, track: EyeTrack, clock: Clock, settings: Settings
) -> xr.Dataset:
    cleaning = Thresholds(**settings["thresholds"]), settings["events"]
    clean = clean_track(track, *cleaning)

    start, stop = features["start"].values, features["stop"].values
    windows = clock.to_tracker(start), (stop - start).max(initial=0)
    if CALIBRATION in features.coords:  # single trials
        values = features_before(track, *cleaning, *windows)
    else:
        values = window_features(clean, *windows)
    notes = clean.notes
    if clock is SAME_FILE and not (clean.events["kind"] == "blink").any():
        values["blink_duration"] = np.nan
        notes = [*notes, "The eye is never lost: blinks were probably filled in, and are not used."]
    skipped = 60 * settings["skip_minutes"]
    values[start < skipped] = np.nan
    tracked = values.notna().any(axis=1).to_numpy()
    if len(start) and not values.drop(columns="blink_duration").notna().any(axis=None):
        raise InputError(
            f"the eye is not tracked in any epoch from minute {settings['skip_minutes']:g} on. "
            "Choose later states, or lower `eye.skip_minutes`."
        )
    histogram = pupil_histogram(clean, start=clock.to_tracker(skipped))
    fit = {f"clock_{key}": value for key, value in asdict(clock).items() if value is not None}
    # An eye event may begin before a window or end after it, as a filter's ringing does.
    fit["filter_reach"] = max(features.attrs["filter_reach"], EVENT_REACH)
    variables = {
        "eye": (("window", "eye_feature"), values[list(FEATURES)].to_numpy(float)),
        "tracked": ("window", tracked),
        **{f"pupil_{name}": ("pupil_bin", column.to_numpy()) for name, column in histogram.items()},
    }
    return features.assign(variables).assign_attrs(
        fit, eye_events=clean.source, eye_lost=clean.lost, eye_notes=" ".join(notes)
    )
