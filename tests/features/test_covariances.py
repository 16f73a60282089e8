import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import linalg, signal

from vigilance.features.covariances import Reference, band_covariances, feature_kinds

BANDS = [(4, 8), (8, 13)]


def noise(seed=0, windows=6, channels=3):
    rng = np.random.default_rng(seed)
    return rng.normal(size=(channels, channels)) @ rng.normal(0, 10, (windows, channels, 1280))


def test_covariances_are_scipys_cross_spectra():
    window = noise()[0] + 4000
    frequencies, density = signal.csd(window[:, None], window[None], 128, nperseg=256)
    expected = [
        density.real[..., (frequencies >= low) & (frequencies < high)].sum(axis=-1) * 0.5
        for low, high in BANDS
    ]
    np.testing.assert_allclose(band_covariances(window, 128, BANDS, 2), expected, rtol=1e-8)


@pytest.mark.parametrize("sfreq", [128, 250.3, 500])
def test_a_sine_has_its_power_in_its_band_at_any_rate(sfreq):
    sine = 20 * np.sin(2 * np.pi * 10.3 * np.arange(round(10 * sfreq)) / sfreq)
    theta, alpha = band_covariances(np.array([sine, -sine]), sfreq, BANDS, 2)
    np.testing.assert_allclose(alpha, [[200, -200], [-200, 200]], rtol=1e-3)
    assert np.abs(theta).max() < 0.01


def test_a_tangent_vector_is_as_long_as_the_riemannian_distance():
    first, second = band_covariances(noise(windows=2), 128, BANDS[:1], 2)
    vector = Reference.of(first[None], 0).deviations(second[None])[0]
    distance = np.linalg.norm(np.log(linalg.eigvalsh(second[0], first[0])))
    kinds = feature_kinds(1, 3)
    assert np.linalg.norm(vector[kinds == "covariance"]) == pytest.approx(distance, rel=1e-4)
    ratios = np.diag(second[0]) / np.diag(first[0])
    np.testing.assert_allclose(vector[kinds == "power"], np.log(ratios), atol=1e-5)


@given(st.integers(0, 99), st.floats(0.5, 100), st.integers(1, 4))
def test_calibration_cancels_an_amplifiers_gain(seed, gain, channels):
    covariances = band_covariances(noise(seed, channels=channels), 128, BANDS, 2) + np.eye(channels)
    plain, louder = (
        Reference.of(own[:3], 0.05).deviations(own[3:]) for own in (covariances, covariances * gain)
    )
    np.testing.assert_allclose(plain, louder, atol=1e-4)


def test_flat_and_bridged_channels_stay_finite():
    windows = noise()
    windows[:, 1], windows[3:, 2], windows[5] = windows[:, 0], 0, 0
    covariances = band_covariances(windows, 128, BANDS, 2).astype(np.float32)
    assert np.isfinite(Reference.of(covariances[:3], 0.05).deviations(covariances)).all()
