import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from vigilance.features.wavelets import BANDS, SFREQ, relative_energy, remove_artefacts

TIME = np.arange(int(60 * SFREQ)) / SFREQ


def alpha_share(eeg):
    return relative_energy(eeg.reshape(-1, 1024))[:, BANDS.index("alpha")].mean()


def resting(alpha_uv=10):
    noise = np.random.default_rng(0).normal(0, 3, len(TIME))
    return signal.lfilter([1], [1, -0.95], noise) + alpha_uv * np.sin(2 * np.pi * 10.5 * TIME)


@pytest.mark.parametrize(
    ("hz", "band"), [(2, "delta"), (5.7, "theta"), (11, "alpha"), (22, "beta")]
)
def test_a_tone_falls_in_its_band(hz, band):
    assert relative_energy(np.sin(2 * np.pi * hz * TIME[:1024]))[BANDS.index(band)] > 0.8


def test_white_noise_is_shared_by_bandwidth():
    shares = relative_energy(np.random.default_rng(0).normal(size=(400, 1024))).mean(axis=0)
    assert shares == pytest.approx(np.array([4, 4, 8, 16, 32, 64]) / 128, rel=0.06)


def test_the_window_hides_its_edges():
    eeg = resting()[:1024]
    spiked = eeg + np.r_[200, -200, np.zeros(1022)]
    assert relative_energy(spiked) == pytest.approx(relative_energy(eeg), abs=1e-6)


@given(st.integers(256, 2000), st.floats(1e-6, 1e3), st.floats(-10, 10))
def test_shares_sum_to_one_whatever_the_scale_and_offset(length, scale, offset):
    eeg = np.random.default_rng(length).normal(size=length)
    shares = relative_energy(scale * (eeg + offset))
    assert shares.sum() == pytest.approx(1)
    assert shares == pytest.approx(relative_energy(eeg))


def test_a_flat_channel_has_no_shares():
    assert np.isnan(relative_energy(np.full(1024, 0.1))).all()


def test_thresholding_undoes_most_of_what_blinks_do_to_alpha():
    clean = resting()
    blinks = sum(200 * np.exp(-0.5 * ((TIME - t) / 0.07) ** 2) for t in np.arange(1.3, 60, 3.1))
    harm = alpha_share(clean) - alpha_share(clean + blinks)
    left = alpha_share(clean) - alpha_share(remove_artefacts(clean + blinks, 3))
    assert harm > 0.1
    assert abs(left) < harm / 4


@pytest.mark.parametrize("hz", [9, 10.5, 12, 13])
def test_thresholding_spares_most_of_a_burst_of_alpha(hz):
    bursts = resting(0) + 40 * (TIME % 8 < 2) * np.sin(2 * np.pi * hz * TIME)
    assert alpha_share(remove_artefacts(bursts, 3)) >= 0.9 * alpha_share(bursts)


def muscle(uv):
    """A second of broadband noise in every five, after the study's low-pass."""
    noise = np.random.default_rng(1).normal(0, uv, len(TIME)) * (TIME % 5 < 1)
    return signal.sosfiltfilt(signal.butter(4, 30, fs=SFREQ, output="sos"), noise)


@pytest.mark.parametrize("uv", [60, 150, 400])
def test_thresholding_undoes_most_of_what_muscle_does_to_alpha(uv):
    clean = resting(3)
    harm = alpha_share(clean + muscle(uv)) - alpha_share(clean)
    left = alpha_share(remove_artefacts(clean + muscle(uv), 3)) - alpha_share(clean)
    assert harm > 0.05
    assert abs(left) < harm / 4


def test_muscle_in_one_channel_leaves_the_alpha_of_another():
    channels = np.array([resting(40 * (TIME % 5 < 1)), resting(3) + muscle(150)])
    apart = [remove_artefacts(channel, 3) for channel in channels]
    np.testing.assert_allclose(remove_artefacts(channels, 3), apart)
