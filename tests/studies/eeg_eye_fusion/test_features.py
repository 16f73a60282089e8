from dataclasses import replace

import mne
import numpy as np
import pytest
import xarray as xr

from tests.support.fusion import settings_with
from vigilance.datasets.simulation.fusion import simulate, simulate_tracker
from vigilance.io.eye_bids import write_eye_track
from vigilance.io.eye_track import Eye
from vigilance.labels.states import MIN_TRIALS
from vigilance.preprocessing.clocks import synchronise
from vigilance.preprocessing.epochs import events_of, make_epochs
from vigilance.recording import Recording
from vigilance.studies.eeg_eye_fusion.features import band_features, extract

RECORDING = Recording("sub-01_task-stroop")
SIMULATION = {"seed": 0, "minutes": 3, "effect_size": 1, "sampling_rate": 125}
STATES = {name: {"trial_type": name} for name in ("alert", "decrement")}


def epochs_of(raw, states=STATES):
    epochs = make_epochs(raw, raw.ch_names, states, settings_with()["epochs"], "test")[0]
    return epochs.assign_attrs(recording=RECORDING.name, filter_reach=0.0)


@pytest.fixture(scope="module")
def simulated():
    raw, truth = simulate(RECORDING, **SIMULATION)
    return raw, truth, simulate_tracker(RECORDING, **SIMULATION)


def features_of(simulated, folder, track=None, **eye):
    raw, _, own = simulated
    files = write_eye_track(track or own, RECORDING, folder, describe_screen=False)
    return extract(epochs_of(raw), raw, files, settings_with(eye=eye))


@pytest.mark.parametrize(
    ("hertz", "band", "bins"), [(2.5, "delta", 4), (35 / 6, "theta", 5), (10, "alpha", 6)]
)
def test_a_sine_on_an_offset_has_its_known_power(hertz, band, bins):
    wave = 4000 + 10 * np.sin(2 * np.pi * hertz * np.arange(5000) / 500)
    raw = mne.io.RawArray([wave * 1e-6], mne.create_info(["Cz"], 500, "eeg"))
    found = band_features(epochs_of(raw, {"rest": {}}), settings_with()["features"]["bands"])
    assert found["start"].values.tolist() == list(range(9))
    # 50 µV² spread over the band's bins, which lie 1 / 1.2 Hz apart.
    expected = 10 * np.log10(50 * 1.2 / bins)
    np.testing.assert_allclose(found["power"].sel(band=band), expected, atol=0.01)
    assert found["power"].drop_sel(band=band).max() < expected - 40


def test_planted_blinks_land_in_their_windows_on_the_eeg_clock(simulated, tmp_path):
    features, truth = features_of(simulated, tmp_path, skip_minutes=0), simulated[1]
    error = [features.attrs[f"clock_{key}"] - truth["clock"][key] for key in ("offset", "drift")]
    assert max(abs(error[0]), abs(error[0] + 180 * error[1])) < 0.002
    onset, end = np.array(truth["blinks_s"]).T
    start, stop = (features[edge].values[:, None] for edge in ("start", "stop"))
    within = ((onset > start + 0.1) & (end < stop - 0.1)).any(axis=1)
    clear = ((end < start - 0.15) | (onset > stop + 0.15)).all(axis=1)
    blinks = features["eye"].sel(eye_feature="blink_duration").values
    assert within.sum() > 10 and (blinks[within] > 0).all()
    assert clear.sum() > 10 and (blinks[clear] == 0).all()


def test_windows_of_the_first_minutes_have_no_eye_data(simulated, tmp_path):
    features = features_of(simulated, tmp_path, skip_minutes=1.5)
    assert (features["tracked"] == (features["start"] >= 90)).all()
    assert features["eye"][~features["tracked"]].isnull().all()
    assert "skip_minutes" in features_of(simulated, tmp_path, skip_minutes=5).attrs["eye_refused"]


def test_a_poor_fit_of_the_clocks_costs_the_eye_data_only(simulated, tmp_path):
    track, rng = simulated[2], np.random.default_rng(0)
    late = [marker._replace(onset=marker.onset + rng.normal(0, 0.03)) for marker in track.markers]
    refused = features_of(simulated, tmp_path, replace(track, markers=late))
    assert refused.attrs["eye_refused"] and not refused["tracked"].any()
    xr.testing.assert_equal(refused["power"], features_of(simulated, tmp_path)["power"])


def test_the_simulated_eyes_show_in_the_eeg(simulated):
    raw, truth, track = simulated
    clock, eeg = truth["clock"], mne.io.RawArray(raw.get_data(), raw.info).filter(0.5, 8)
    times = clock["offset"] + (1 + clock["drift"]) * track.times
    x = np.interp(raw.times, times, track.degrees("right")[0])
    seen, sideways = np.isfinite(x), np.subtract(*eeg.get_data(["AF8", "AF7"]))
    assert np.corrcoef(x[seen], sideways[seen])[0, 1] > 0.5
    forehead = eeg.get_data("Fpz")[0] * 1e6
    assert forehead[~seen].mean() > forehead[seen].mean() + 40


def test_without_an_effect_nothing_follows_the_state():
    raw, truth = simulate(RECORDING, **SIMULATION | {"effect_size": 0})
    bands = band_features(epochs_of(raw), settings_with()["features"]["bands"])
    alpha = bands["power"].sel(band="alpha", channel="C3").groupby("state").mean().values
    assert truth["planted"]["change_db"] == 0 and abs(alpha[1] - alpha[0]) < 1.5


def test_a_trials_eye_features_are_blind_to_what_follows_its_stimulus(simulated, tmp_path):
    raw, _, track = simulated
    epochs = epochs_of(raw).isel(epoch=slice(5, 105, 10))
    trials = epochs.assign_attrs({MIN_TRIALS: "{}"})
    settings = settings_with(eye={"skip_minutes": 0})
    stops = (epochs["sample"].values + epochs.sizes["time"]) / raw.info["sfreq"]
    stops = synchronise(track, events_of(raw), 0.005).to_tracker(stops)
    after = ((track.times[:, None] - stops - 0.12) ** 2 < 0.1**2).any(axis=1)
    eyes = {n: Eye(*(np.where(after, np.nan, v) for v in eye)) for n, eye in track.eyes.items()}
    plain, blinking = (
        write_eye_track(own, RECORDING, tmp_path / name, describe_screen=False)
        for name, own in {"plain": track, "blinking": replace(track, eyes=eyes)}.items()
    )

    def unchanged(cut):
        one, other = (extract(cut, raw, files, settings)["eye"] for files in (plain, blinking))
        assert one.sel(eye_feature="pupil_size").notnull().all()
        return one.equals(other)

    assert unchanged(trials) and not unchanged(epochs)
