from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.gaze import altered, eyelink_trials, kappas, lund_trials
from tests.support.gaze import THRESHOLDS, scan
from vigilance.errors import InputError
from vigilance.features.gaze import classify_samples
from vigilance.features.gaze_motion import runs

BOTH = pytest.mark.parametrize("thresholds", [None, THRESHOLDS], ids=["adaptive", "fixed"])


def found(kind, gaze, sfreq=500, thresholds=None):
    return runs(classify_samples(*gaze[1:], sfreq, thresholds) == kind) / sfreq


def scored(trials):
    return kappas(trials, [trial.classify() for trial in trials])


def test_agreement_with_a_human_rater(mirror):
    trials = lund_trials(mirror)
    scores = scored(trials)
    assert min(scores["saccade"], scores["blink"]) >= 0.85
    assert scores["fixation"] >= 0.8
    for changed in altered(trials).values():
        assert scored(changed)["saccade"] >= 0.85


def test_agreement_with_another_tracker_s_parser(mirror):
    assert scored(eyelink_trials(mirror))["saccade"] >= 0.85


@BOTH
@pytest.mark.parametrize("sfreq", [200, 500, 1000, 2000])
def test_planted_events_are_found_at_any_rate(sfreq, thresholds):
    gaze = scan([(1, 0.04, 6), (2, 0.03, -2)], [(3, 0.15)], sfreq=sfreq)
    saccades, blinks = (found(kind, gaze, sfreq, thresholds) for kind in ("saccade", "blink"))
    np.testing.assert_allclose(saccades, [[1, 1.04], [2, 2.03]], atol=0.0051)
    np.testing.assert_allclose(blinks, [[3, 3.15]], atol=0.0051)


@pytest.mark.parametrize("noise", [0, 0.02, 0.3])
def test_noise_is_not_taken_for_saccades(noise):
    assert not len(found("saccade", scan(seconds=20, noise=noise)))


def test_a_saccade_during_pursuit():
    times, x, y = scan([(2, 0.03, 3)])
    labels = classify_samples(x + 35 * (times - 2), y, 500)
    np.testing.assert_allclose(runs(labels == "saccade") / 500, [[2, 2.03]], atol=0.005)
    assert "fixation" not in labels


def test_the_swing_back_after_a_saccade_is_no_saccade():
    gaze = scan([(1, 0.04, 8), (1.04, 0.016, -0.8)])
    np.testing.assert_allclose(found("saccade", gaze), [[1, 1.04]], atol=0.005)
    np.testing.assert_allclose(found("other", gaze), [[1.04, 1.056]], atol=0.005)


@BOTH
def test_the_lid_s_movement_is_no_saccade(thresholds):
    gaze = scan([(0.97, 0.03, 5), (1.1, 0.05, -5)], [(1, 0.1)])
    assert not len(found("saccade", gaze, thresholds=thresholds))


@BOTH
@pytest.mark.parametrize("seconds", [0.004, 6])
def test_a_loss_can_be_too_short_or_too_long_for_a_blink(thresholds, seconds):
    _, x, y = scan(losses=[(1, seconds)], seconds=8)
    assert set(classify_samples(x, y, 500, thresholds)[np.isnan(x)]) == {"other"}


@pytest.mark.parametrize(
    ("change", "count"),
    [
        ({}, 1),
        ({"saccade_offset": 0.02}, 2),
        ({"saccade_velocity": 200}, 0),
        ({"saccade_onset": 0.05}, 0),
        ({"saccade_amplitude": 7}, 0),
    ],
)
def test_each_fixed_threshold_counts(change, count):
    gaze = scan([(1, 0.03, 3), (1.15, 0.03, 3)])
    assert len(found("saccade", gaze, thresholds=replace(THRESHOLDS, **change))) == count


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (([1, 2], [1], 500), "one length"),
        (([1, 2], [1, 2], 0), "sampling rate"),
        (([960] * 9, [540] * 9, 500), "not degrees"),
    ],
)
def test_misuse_is_named(arguments, cause):
    with pytest.raises(InputError, match=cause):
        classify_samples(*arguments)


_ANGLES = st.floats(-40, 40) | st.sampled_from([np.nan, np.inf])


@BOTH
@pytest.mark.filterwarnings("error")
@given(st.lists(st.tuples(_ANGLES, _ANGLES), max_size=40), st.sampled_from([1, 30, 500, 2000]))
def test_every_sample_gets_a_label_and_a_lost_one_never_a_movement(thresholds, samples, sfreq):
    x, y = np.array(samples).reshape(-1, 2).T
    labels = classify_samples(x, y, sfreq, thresholds)
    assert set(labels) <= {"fixation", "saccade", "blink", "other"}
    assert set(labels[~np.isfinite(x) | ~np.isfinite(y)]) <= {"blink", "other"}
