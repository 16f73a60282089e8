import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import ndimage

from benchmarks.blinks import altered, load, score
from vigilance.signals.blinks import METHODS, detect_blinks, mean_interval, seconds_per_blink

PEAKS = np.arange(2.0, 58, 4)
both = pytest.mark.parametrize("method", METHODS)


def channel(sfreq=128, peaks=PEAKS, size=150, noise=5):
    times = np.arange(round(60 * sfreq)) / sfreq
    lags = times - np.asarray(peaks)[:, None]
    blinks = np.exp(-0.5 * (lags / np.where(lags < 0, 0.045, 0.08)) ** 2).sum(axis=0)
    return size * blinks + np.random.default_rng(0).normal(0, noise, len(times))


def peaks_of(samples, sfreq=128, *args, **settings):
    return detect_blinks(samples, sfreq, *args, **settings)["peak"].to_numpy()


@both
@settings(max_examples=15)
@given(st.floats(32, 1000), st.sampled_from([1, -1]), st.floats(-5000, 5000))
def test_planted_blinks_at_any_rate_sign_and_offset(method, sfreq, sign, offset):
    found = detect_blinks(sign * channel(sfreq) + offset, sfreq, method)
    assert found["peak"].to_numpy() == pytest.approx(PEAKS, abs=0.05)
    assert found["peak"].between(found["onset"], found["onset"] + found["duration"]).all()
    assert found["duration"].between(0.15, 0.45).all()


@both
@pytest.mark.parametrize("samples", [[], [1.0] * 5, [4000.0] * 999, [np.nan] * 999], ids=len)
def test_no_signal_has_no_blinks(method, samples):
    found = detect_blinks(samples, 128, method)
    assert found.empty and list(found) == ["onset", "duration", "peak"]


@both
def test_a_gap_hides_its_own_blinks_only(method):
    samples = channel()
    samples[10 * 128 : 31 * 128] = np.nan  # from the top of one blink
    samples[::50] = np.inf
    outside = PEAKS[(PEAKS < 10) | (PEAKS > 31)]
    assert peaks_of(samples, 128, method) == pytest.approx(outside, abs=0.05)


@pytest.mark.parametrize("noise", [5, 50, 500])
def test_noise_alone_has_no_blinks(noise):
    assert len(peaks_of(channel(size=0, noise=noise))) == 0


def test_glances_steps_and_spikes_are_not_blinks():
    others = np.zeros(60 * 128)
    others[4 * 128 : 4 * 128 + 45] = 150
    others[20 * 128 :] += 200
    others[32 * 128] += 1500
    samples = channel() + ndimage.uniform_filter1d(others, 3)
    assert peaks_of(samples) == pytest.approx(PEAKS, abs=0.05)


def test_a_few_huge_artefacts_decide_neither_sign_nor_size():
    samples = channel() - channel(peaks=[4, 20], size=3000, noise=0)
    assert peaks_of(samples) == pytest.approx(PEAKS, abs=0.05)


def test_a_double_blink_is_two():
    assert peaks_of(channel(peaks=[5, 5.35])) == pytest.approx([5, 5.35], abs=0.05)


def test_the_papers_limits_are_40_microvolts_and_400_milliseconds():
    def count(size, **settings):
        return len(peaks_of(channel(size=size, noise=0), 128, "paper", **settings))

    assert (count(38), count(43)) == (0, len(PEAKS))
    assert count(38, min_amplitude_uv=30) == len(PEAKS)
    assert count(150, max_duration=0.1) == 0
    assert len(peaks_of(channel(size=400, noise=0), 128 / 5, "paper")) == 0  # five times as slow


@pytest.mark.parametrize(
    "arguments", [(np.zeros((2, 999)), 128), (np.zeros(999), 10), (np.zeros(999), 128, "best")]
)
def test_wrong_arguments_are_refused(arguments):
    with pytest.raises(ValueError, match=r"one channel|adaptive, paper"):
        detect_blinks(*arguments)


def test_seconds_per_blink_ignore_where_the_blinks_fall():
    segments = ([50, 51], [0, 119], [120], [])
    assert [seconds_per_blink(peaks, 0, 120) for peaks in segments] == [60, 60, np.inf, np.inf]


def test_mean_interval():
    peaks = [1, 4, 11, 120, 400]
    assert [mean_interval(peaks, start, start + 120) for start in (0, 120, 240)] == [5, 120, np.inf]


def test_a_labelled_blink_takes_one_peak():
    found = score(np.array([0.95, 1.2, 5.41]), np.array([[1, 1.3], [5, 5.3]]))
    assert found == {"hits": 1, "false": 2, "missed": 1, "F1": 0.4}


def test_peoples_labels(mirror):
    samples, sfreq, blinks = load(mirror)
    for name, case in ({"as recorded": (samples, sfreq)} | altered(samples, sfreq)).items():
        assert score(peaks_of(*case), blinks)["F1"] >= 0.92, name
