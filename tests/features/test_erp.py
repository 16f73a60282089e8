import mne
import numpy as np
import pytest
from scipy import stats

from vigilance.features.erp import find_peak

TIMES = np.arange(-64, 128) / 128
WINDOW = (0.2, 0.7)


def bump(latency, size=10):
    return size * np.exp(-0.5 * ((TIMES - latency) / 0.06) ** 2)


def noise(rng, trials, sd=5):
    """Smooth in time, as filtered EEG is."""
    white = rng.normal(size=(trials, len(TIMES) + 8))
    return sd / 3 * np.lib.stride_tricks.sliding_window_view(white, 9, axis=1).sum(axis=-1)


@pytest.mark.parametrize(("polarity", "sign"), [("positive", 1), ("negative", -1)])
def test_peak_and_error_agree_with_mne_and_scipy(polarity, sign):
    rng = np.random.default_rng(0)
    trials = sign * bump(0.4) + noise(rng, 40)
    peak = find_peak(trials, TIMES, WINDOW, polarity, rng)
    info = mne.create_info(1, 128, "eeg")
    evoked = mne.EpochsArray(trials[:, None], info, tmin=-0.5, verbose="error").average()
    _, latency, size = evoked.get_peak(None, *WINDOW, mode=polarity[:3], return_amplitude=True)
    assert (peak.latency, peak.amplitude, peak.trials) == pytest.approx((latency, size, 40))
    assert peak.amplitude_se == pytest.approx(stats.sem(trials[:, latency == TIMES]).item())
    assert not peak.on_edge and not peak.within_noise


def test_difference_removes_what_both_kinds_share():
    rng = np.random.default_rng(1)
    targets = bump(0.25, 30) + bump(0.5) + noise(rng, 30, 1)
    others = bump(0.25, 30) + noise(rng, 90, 3)
    peak = find_peak(targets, TIMES, WINDOW, "positive", rng, subtracted=others)
    assert peak.latency == pytest.approx(0.5, abs=0.02)
    welch = stats.ttest_ind(
        *(g[:, peak.latency == TIMES] for g in (targets, others)), equal_var=False
    )
    assert peak.amplitude / peak.amplitude_se == pytest.approx(welch.statistic.item())


@pytest.mark.parametrize("latency", [0.15, 0.75])
def test_a_slope_is_flagged_as_on_the_edge(latency):
    rng = np.random.default_rng(2)
    assert find_peak(bump(latency) + noise(rng, 40, 1), TIMES, WINDOW, "positive", rng).on_edge


def test_a_peak_of_the_wrong_sign_is_within_the_noise():
    rng = np.random.default_rng(3)
    assert find_peak(noise(rng, 40) - 20, TIMES, WINDOW, "positive", rng).within_noise


@pytest.mark.parametrize(("trials", "most"), [(48, 0.09), (8, 0.12)])
def test_pure_noise_seldom_passes_as_a_peak(trials, most):
    rng = np.random.default_rng(4)
    peaks = [find_peak(noise(rng, trials), TIMES, WINDOW, "positive", rng) for _ in range(300)]
    assert 0.01 < np.mean([not peak.within_noise for peak in peaks]) < most


def test_latency_error_is_the_spread_over_repeated_experiments():
    rng = np.random.default_rng(5)
    peaks = [
        find_peak(bump(0.4) + noise(rng, 48), TIMES, WINDOW, "positive", rng) for _ in range(150)
    ]
    spread = np.std([peak.latency for peak in peaks])
    assert np.mean([peak.latency_se for peak in peaks]) == pytest.approx(spread, rel=0.3)


@pytest.mark.parametrize("count", [0, 1])
def test_too_few_trials_give_no_numbers(count):
    peak = find_peak(
        np.ones((count, len(TIMES))), TIMES, WINDOW, "positive", np.random.default_rng(0)
    )
    assert peak.trials == count and np.isnan(peak.amplitude)
