"""load and the detectors, on MNE objects."""

from datetime import UTC, datetime, timedelta

import mne
import numpy as np
import pytest
from scipy import signal

import vigilance
from vigilance import InputError

SFREQ = 100


def raw_of(seed=0, alpha=0.0, minute=None, seconds=40):
    noise = np.random.default_rng(seed).normal(0, 10, (3, seconds * SFREQ))
    uv = noise + alpha * np.sin(2 * np.pi * 10 * np.arange(noise.shape[1]) / SFREQ)
    raw = mne.io.RawArray(uv / 1e6, mne.create_info(["Fp1", "Cz", "Pz"], SFREQ, "eeg"), verbose=0)
    if minute is not None:
        raw.set_meas_date(datetime(2024, 1, 1, tzinfo=UTC) + timedelta(minutes=minute))
    return raw


def test_annotations_of_a_cropped_raw_label_its_own_samples_and_it_stays_unchanged():
    raw = raw_of(minute=0).set_annotations(mne.Annotations([10, 25], [8, 8], ["T1", "T2"])).crop(5)
    before = raw.get_data()
    data = vigilance.load(raw, {"open": "T1", "<i>shut": "T2"})
    windows = data.windows(preprocess={"highpass": None, "lowpass": None}, progress=False)
    assert windows.meta["start"].tolist() == [5, 9, 20, 24]
    assert windows.y.tolist() == ["open", "open", "<i>shut", "<i>shut"]
    assert np.diff(windows.X[2]) == pytest.approx(1e6 * np.diff(before[:, 2000:2400]), abs=1e-3)
    assert np.array_equal(raw.get_data(), before) and raw.info["meas_date"] is not None
    assert "&lt;i&gt;shut" in data._repr_html_()


def test_dates_give_the_order_of_recordings():
    raws = {
        (person, state): raw_of(2 * person + late, 10 * late, minute=late ^ person % 2, seconds=16)
        for person in range(6)
        for late, state in enumerate(["eyes open", "eyes closed"])
    }
    windows = vigilance.load(raws).windows(progress=False)
    features = windows.with_features(vigilance.BandPower(SFREQ).transform(windows.X))
    undated = vigilance.Windows(features.X, windows.y, windows.meta.drop(columns="acq_time"))
    found = [
        vigilance.evaluate(vigilance.XorSVM(), own, progress=False).verdicts["verdict"][2]
        for own in (features, undated)
    ]
    assert found == ["holds", "confounded"]


def test_an_unusable_recording_is_left_out_with_a_warning():
    raws = [raw_of(), raw_of(1), raw_of(2).apply_function(lambda x: x * 1e6)]
    data = vigilance.load(raws, subject=[1, 1, 2], state=["a", "b", "a"])
    with pytest.warns(UserWarning, match="Left out sub-2_task-a.*not scalp EEG"):
        assert list(data.windows(progress=False).left_out) == ["sub-2_task-a"]


@pytest.mark.parametrize(
    ("source", "options", "said"),
    [
        ([raw_of(), raw_of()], {"state": ["a", "b"]}, "whose each recording is"),
        ([raw_of(), raw_of()], {"subject": ["a-1", "a1"]}, "no other has"),
        (raw_of(), {"states": ["open", "closed"]}, "no event is named 'open'"),
        (np.zeros((3, 9)), {}, "vigilance.Windows"),
        ("eegmatt", {}, "Did you mean 'eegmat'"),
        ("simulated-theta", {"persn": "pid"}, "^unknown key 'persn'"),
    ],
)
def test_faulty_sources_get_a_sentence(source, options, said):
    with pytest.raises(InputError, match=said):
        vigilance.load(source, **options)


def test_band_power_is_welchs():
    x = 1e6 * raw_of(alpha=20).get_data()
    frequencies, density = signal.welch(x, SFREQ, nperseg=2 * SFREQ)
    alpha = density[:, (frequencies >= 8) & (frequencies < 13)].sum(axis=1) / 2
    assert vigilance.BandPower(SFREQ).transform(x[None])[0, 6:9] == pytest.approx(np.log(alpha))


def test_detectors_find_what_was_planted():
    raw = raw_of()
    bumps = sum(2e-4 * np.exp(-0.5 * ((raw.times - at) / 0.07) ** 2) for at in range(5, 40, 5))
    raw.apply_function(lambda channel: channel + bumps)
    assert vigilance.detect_blinks(raw)["peak"].tolist() == pytest.approx(range(5, 40, 5), abs=0.05)
    events = np.array([[SFREQ * at - 40, 0, 1] for at in range(5, 40, 5)])
    peak = vigilance.find_erp_peak(mne.Epochs(raw, events, tmax=0.8, verbose=0))
    assert (peak["amplitude"], peak["latency"]) == pytest.approx((200, 0.4), rel=0.06)

    gaze = np.random.default_rng(0).normal(0, 0.02, (2, 2000))
    gaze[0] += np.interp(np.arange(2000), [1000, 1020], [0, 10])
    saccades = vigilance.detect_gaze_events(gaze, 500).query("kind == 'saccade'")
    assert saccades["onset"].tolist() == pytest.approx([2], abs=0.02)
    assert vigilance.locate_irises(np.full((120, 120), 128, np.uint8)) is None
    assert set(vigilance.detect_voicing(np.zeros(16000), 16000)["label"]) == {"silence"}


def test_the_papers_classifiers_run_with_their_defaults(tmp_path):
    data = vigilance.load("simulated-theta", simulation={"people": 2, "sessions": 1, "minutes": 2})
    svm = vigilance.Study("attention_svm", channels="all", features={"window": 2, "smoothing": 0})
    result = vigilance.evaluate(["theta_threshold", svm], data, permutations=19, progress=False)
    scores = result.scores.query("subject == 'all' and labels == 'real' and evaluation == 'paper'")
    scores = scores.query("metric == 'balanced_accuracy'").set_index("model")["value"]
    assert list(scores.index) == ["theta_threshold", "attention_svm", "attention_svm/generic"]
    assert scores.min() > 0.6
    assert "theta_threshold" in result.report(tmp_path).read_text()
