import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from vigilance.features.iris_track import find_saccades, kalman_track, speeds
from vigilance.features.media_settings import media_settings

RATE = 500
TIME = np.arange(RATE) / RATE


def glance(amplitude=0.25, seconds=0.05):
    """A minimum-jerk movement at 0.5 s, whose speed peaks at 1.875 times its mean."""
    phase = np.clip((TIME - 0.5) / seconds, 0, 1)
    return np.outer(10 * phase**3 - 15 * phase**4 + 6 * phase**5, [0.8, 0.6]) * amplitude


def saccades(measured):
    position = kalman_track(measured, RATE)
    speed = speeds(position, np.isfinite(measured[:, 0]), RATE)
    return find_saccades(position, speed, RATE, media_settings("video"))


@settings(derandomize=True, max_examples=10, deadline=None)
@given(st.floats(0.1, 0.4), st.floats(0.04, 0.08))
def test_the_filter_keeps_a_noisy_saccades_peak(amplitude, seconds):
    noise = np.random.default_rng(0).normal(0, 0.001, (RATE, 2))
    (found,) = saccades(glance(amplitude, seconds) + noise).itertuples()
    assert found.peak_velocity == pytest.approx(1.875 * amplitude / seconds, rel=0.08)
    assert found.amplitude == pytest.approx(amplitude, rel=0.08)


def test_a_blink_is_bridged_without_overshoot_and_a_half_seen_saccade_is_dropped():
    measured = glance()
    measured[262:380] = measured[:10] = measured[-10:] = np.nan
    track = kalman_track(measured, RATE)
    assert track.min() > -0.01
    assert track[:, 0].max() < 0.21
    assert saccades(measured).empty


def test_one_wrong_frame_is_no_saccade():
    measured = glance(0)
    measured[200] = 0.1
    assert saccades(measured).empty


def test_a_mistyped_setting_is_named():
    with pytest.raises(ValueError, match="Did you mean 'gamma'"):
        media_settings("video", {"gama": 1})
