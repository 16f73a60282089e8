import mne
import numpy as np
import pytest
from scipy.signal import periodogram

from tests.support.recordings import CHANNELS, epochs_of, make_raw, study_settings
from vigilance.errors import InputError
from vigilance.io.channel_names import find_channels
from vigilance.preprocessing.channels import apply_corrections
from vigilance.preprocessing.preprocess import preprocess


def run(raw, **settings):
    return preprocess(raw, study_settings(preprocess=settings)["preprocess"], "a.edf")


def change(raw, channel, function):
    return raw.apply_function(function, picks=channel, verbose="error")


def test_names_as_devices_spell_them():
    raw = make_raw(["FP1", "Af7.", "EEG F3-REF", "T3", "EOG left", "ECG"])
    run(raw)
    assert raw.ch_names == ["Fp1", "AF7", "F3", "T7", "EOG left"]
    assert raw.get_channel_types()[-1] == "eog"


def test_an_absent_channel_is_named_with_those_that_are_there():
    assert find_channels(["t3", "FZ"], ["Fz", "T7"], "a.edf") == ["T7", "Fz"]
    with pytest.raises(InputError, match=r"no EEG channel 'Cz'.*Available: Fz, T7"):
        find_channels(["Cz"], ["Fz", "T7"], "a.edf")


def test_channels_without_a_position_of_their_own_still_run():
    raw = make_raw(["Fz", "Cz", "Pz", "mine"])
    places = {"Fz": [0, 0.05, 0.1], "Cz": [0, 0, 0.1], "Pz": [0, 0, 0.1]}
    raw.set_montage(mne.channels.make_dig_montage(places, coord_frame="head"), on_missing="ignore")
    epochs, record = epochs_of(raw)
    assert epochs.sizes["channel"] == 4
    assert record["notes"] == ["No position for Cz, Pz, mine: maps leave these out."]


@pytest.mark.parametrize("kind", ["fir", "butterworth", "chebyshev"])
def test_filters_pass_and_stop_what_they_should(kind):
    times = np.arange(30 * 256) / 256
    raw = make_raw(["Fz"], 30, 256)
    change(raw, "Fz", lambda _: sum(1e-5 * np.sin(2 * np.pi * f * times) for f in (0.2, 10, 80)))
    run(raw, highpass=2, lowpass=30, filter_type=kind)
    frequencies, power = periodogram(raw.get_data()[0, 1280:-1280] * 1e5, 256, scaling="spectrum")
    slow, alpha, fast = (np.sqrt(2 * power[np.isclose(frequencies, f)][0]) for f in (0.2, 10, 80))
    assert alpha == pytest.approx(1, abs=0.11)
    assert max(slow, fast) < 0.05


def test_notch_reference_and_rate():
    raw = make_raw(sfreq=256)
    change(raw, "Fz", lambda x: x + 4e-5 * np.sin(2 * np.pi * 50 * raw.times))
    record, spectra = run(raw, notch=50, reference="average", resample=128)
    hum = spectra.sel(channel="Fz", frequency=50)
    assert hum["preprocessed"] < hum["recorded"] / 1000
    assert np.abs(raw.get_data().mean(axis=0)).max() < 1e-12
    assert record["SamplingFrequency"] == 128 and record["FilterReach"] > 0


def test_an_offset_of_millivolts_makes_no_filter_ring():
    plain, shifted = make_raw(), change(make_raw(), "all", lambda x: x + 4e-3)
    for raw in (plain, shifted):
        run(raw, highpass=0.5, filter_type="chebyshev")
    np.testing.assert_allclose(shifted.get_data(), plain.get_data(), atol=1e-10)


FAULTS = {
    "flat": lambda x: 0 * x,
    "railed": lambda x: np.clip(x, -5e-6, 5e-6),
    "noisy": lambda x: 20 * x,
    "spike": lambda x: x + 0.02 * (np.arange(len(x)) == 500),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_bad_channels_are_marked_with_their_reason(fault):
    record, _ = run(change(make_raw(), "Cz", FAULTS[fault]))
    assert list(record["BadChannels"]) == ["Cz"]
    assert record["BadChannels"]["Cz"]["reason"].startswith(fault)


def test_interpolation_restores_a_signal_that_all_share():
    raw = change(make_raw(alpha_uv=100), "Fz", FAULTS["flat"])
    record, _ = run(raw, bad_channels={"interpolate": True})
    assert record["BadChannels"]["Fz"]["interpolated"]
    assert np.corrcoef(raw.get_data(["Fz", "Cz"]))[0, 1] > 0.95


@pytest.mark.parametrize(("factor", "scale"), [(1e6, "0.000001"), (1e3, "0.001"), (1e-3, "1000")])
def test_a_wrong_unit_is_caught_with_the_setting_that_mends_it(factor, scale):
    raw = change(make_raw(), "all", lambda x: x * factor)
    with pytest.raises(InputError, match=f"a.edf: .*`scale: {scale}`"):
        run(raw.copy())
    apply_corrections(raw, ["FP1"], float(scale))
    run(raw)
    assert raw.ch_names == CHANNELS[1:]
    assert raw.get_data().std() == pytest.approx(1e-5, rel=0.05)


@pytest.mark.parametrize("lost", [np.nan, np.inf])
def test_samples_that_are_no_numbers_become_a_gap(lost):
    raw = make_raw()
    change(raw, "Cz", lambda x: np.where((raw.times >= 5) & (raw.times < 7), lost, x))
    epochs, record = epochs_of(raw, preprocess={"highpass": 1})
    assert np.isfinite(epochs["eeg"]).all()
    assert (epochs["sample"] / 128).values.tolist() == [*range(5), *range(7, 20)]
    assert record["counts"][-1]["seconds"] == 2


def test_a_signal_that_stands_still_is_refused_for_that_reason():
    with pytest.raises(InputError, match="stands still"):
        run(change(make_raw(), "all", lambda x: np.repeat(x[::128], 128)))


def test_a_frequency_beyond_the_rate_is_refused():
    with pytest.raises(InputError, match="lowpass is 70 Hz"):
        run(make_raw(), lowpass=70)


@pytest.mark.parametrize("misread_by", [1, 1e6])
def test_a_scale_that_made_up_for_a_misread_unit_still_gives_microvolts(misread_by):
    raw = make_raw()
    right = raw.get_data()
    raw.apply_function(lambda channel: channel * misread_by)
    (note,) = apply_corrections(raw, [], 1e-6)
    np.testing.assert_allclose(raw.get_data(), right)
    assert ("not applied" in note) == (misread_by == 1)
