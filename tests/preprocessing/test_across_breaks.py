"""Nothing spans a break, and a cut costs no sample."""

import mne
import numpy as np
import pytest

from tests.support.recordings import epochs_of, make_raw, study_settings
from vigilance.features.windows import stretches
from vigilance.io.gaps import GAP, cuts, pieces
from vigilance.labels.trials import Trial
from vigilance.preprocessing import filters
from vigilance.preprocessing.gaps import mark_gaps
from vigilance.preprocessing.preprocess import preprocess
from vigilance.preprocessing.trial_epochs import make_trial_epochs
from vigilance.signals.spectra import mean_density

BAND = {"highpass": 1, "lowpass": 30, "filter_order": 4}
STEPS = {
    "fir": lambda raw, forward: filters.band_pass(
        raw, BAND | {"filter_type": "fir", "forward_only": forward}
    ),
    "iir": lambda raw, forward: filters.band_pass(
        raw, BAND | {"filter_type": "butterworth", "forward_only": forward}
    ),
    "notch": lambda raw, forward: filters.notch(raw, 50, forward),
    "down": lambda raw, forward: filters.resample(raw, 100, forward),
    "down, then fir": lambda raw, forward: (
        STEPS["down"](raw, forward),
        STEPS["fir"](raw, forward),
    ),
    "up": lambda raw, forward: filters.resample(raw, 250, forward),
}


def broken(onsets=(931 / 128,), duration=0.0, name="BAD boundary"):
    raw = make_raw(["Fz", "Pz"], seconds=20 + 3 / 128)
    return raw.set_annotations(mne.Annotations(onsets, duration, name))


@pytest.mark.parametrize("forward", [False, True])
@pytest.mark.parametrize("duration", [0, 0.03, 2])
@pytest.mark.parametrize("step", STEPS)
def test_what_lies_beyond_a_break_changes_nothing(step, duration, forward):
    def filtered(changed):
        raw = broken(duration=duration, name=GAP)
        if changed is not None:
            (_, stop), (start, _) = pieces(raw)
            part = slice(stop, None) if changed else slice(start)
            raw[:, part] = raw[:, part][0] * -3 + 1e-3
        STEPS[step](raw, forward)
        return [raw.get_data(start=start, stop=stop) for start, stop in pieces(raw)]

    plain = filtered(None)
    for changed in 0, 1:
        other = filtered(changed)
        np.testing.assert_allclose(other[1 - changed], plain[1 - changed], atol=1e-15)
        assert not np.allclose(other[changed], plain[changed], atol=1e-6)


@pytest.mark.parametrize("sfreq", [100, 250])
def test_resampling_keeps_the_signal_right_up_to_a_cut(sfreq):
    def wave(times):
        return 1e-5 * np.sin(2 * np.pi * 2 * times) + 1e-3 * (times >= 7)

    raw = make_raw(["Fz"]).set_annotations(mne.Annotations(7, 0, GAP))
    raw[:, :] = wave(raw.times)
    filters.resample(raw, sfreq)
    np.testing.assert_allclose(raw.get_data()[0, 50:-50], wave(raw.times)[50:-50], atol=2e-6)


@pytest.mark.parametrize("kind", ["fir", "butterworth"])
def test_cuts_outlive_preprocessing_and_its_file(tmp_path, kind):
    raw = broken([0, 5, 5 + 1 / 128, 12.5 - 0.5 / 128])
    given = {"filter_type": kind, "resample": 256, "notch": 50}
    preprocess(raw, study_settings(preprocess=given)["preprocess"], "a")
    raw.save(tmp_path / "a_eeg.fif", verbose="error")
    saved = mne.io.read_raw_fif(tmp_path / "a_eeg.fif", verbose="error")
    assert pieces(saved) == [(0, 1280), (1280, 1282), (1282, 3200), (3200, 5126)]
    assert np.isfinite(saved.get_data()).all()


def test_a_cut_inside_a_gap_is_part_of_it():
    raw = broken([4, 5, 6], [2, 0, 0], [GAP, "boundary", "EDGE boundary"])
    mark_gaps(raw)
    assert [(mark["onset"], mark["duration"]) for mark in raw.annotations] == [(4, 2)]


def test_epochs_start_anew_at_a_cut_and_lose_nothing():
    epochs, _ = epochs_of(broken([7]))
    assert [stretch.signal.shape[1] / 128 for stretch in stretches(epochs)] == [7, 13]
    epochs, _ = epochs_of(broken([7.5]))
    assert (epochs["sample"].values[6:9] / 128).tolist() == [6, 7.5, 8.5]


def test_an_epoch_on_an_event_may_touch_a_cut_but_not_span_it():
    raw = broken([7])
    raw.annotations.append([6, 6.5, 7], 0, "go")
    epochs, _ = epochs_of(raw, epochs={"events": ["go"], "length": 1, "offset": 0})
    assert (epochs["sample"].values / 128).tolist() == [6, 7]


def test_no_window_of_a_trial_or_of_calibration_spans_a_cut():
    raw = broken([3], name=GAP)
    trials = [(Trial(onset, 0.4, "response", 1), "fast") for onset in (3, 4, 5)]
    window = {"length": 2, "continuous": True, "lead_in": 4}
    settings = {"reject_uv": None, "baseline": None}
    epochs, _ = make_trial_epochs(raw, ["Fz"], trials, window, settings)
    assert epochs["onset"].values.tolist() == [3, 5]
    assert [stretch.first_sample / 128 for stretch in stretches(epochs)] == [0, 4, 1, 3]


def test_a_spectrum_does_not_see_the_step_at_a_cut():
    raw = broken([7], name=GAP)
    data, valid = raw.get_data(), np.ones(raw.n_times, bool)
    stepped = data + 1e-3 * (raw.times >= 7)
    plain, apart = (mean_density(own, 128, valid, cuts=cuts(raw))[1] for own in (data, stepped))
    np.testing.assert_allclose(apart, plain, rtol=1e-6)
