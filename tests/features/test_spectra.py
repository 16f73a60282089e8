import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from vigilance.signals.spectra import band_power, bin_edges, binned_density, periodogram


@given(st.integers(8, 200), st.integers(0, 300), st.sampled_from(["boxcar", "hann", "blackman"]))
def test_the_periodogram_equals_scipys(length, n_fft, taper):
    windows = np.random.default_rng(length).normal(5, 1, (2, length))
    ours = periodogram(windows, 128, taper, n_fft)
    theirs = signal.periodogram(windows, 128, taper, max(n_fft, length))
    np.testing.assert_allclose(ours[0], theirs[0])
    np.testing.assert_allclose(ours[1], theirs[1], atol=1e-12)


@pytest.mark.parametrize(("frequency", "power"), [(3.8, 0), (4, 50), (6, 50), (8, 50), (8.2, 0)])
def test_band_power_of_a_sine_includes_both_ends(frequency, power):
    sine = 10 * np.sin(2 * np.pi * frequency * np.arange(1280) / 256)
    assert band_power(sine, 256, (4, 8)) == pytest.approx(power, abs=1e-6)


@pytest.mark.parametrize("seconds", [1, 15])
def test_the_36_bins_hold_a_sines_power_in_the_right_place(seconds):
    sine = 10 * np.sin(2 * np.pi * 10.25 * np.arange(128 * seconds) / 128)
    density = binned_density(sine, 128, bin_edges(0.5, 18))
    assert (len(density), density.argmax()) == (36, 20)
    # At 15 s a bin averages 7 or 8 lines, not the 7.5 that fit in it.
    assert 0.5 * density.sum() == pytest.approx(50, rel=0.02 if seconds == 1 else 0.08)
