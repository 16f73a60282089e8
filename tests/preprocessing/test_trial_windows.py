"""A trial's window ends at its stimulus, and nothing later reaches it."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import spearmanr

from tests.support.gaze import THRESHOLDS, scan, track_of
from tests.support.recordings import make_raw, study_settings
from tests.support.trials import TRIALS, planned_epochs, task_config, write_task
from vigilance.evaluation import splits
from vigilance.features.gaze_events import clean_track
from vigilance.features.gaze_features import window_features
from vigilance.features.gaze_trials import features_before
from vigilance.features.windows import pool, stretches, window_table, without_windows
from vigilance.io.eye_track import event_table
from vigilance.io.gaps import GAP, annotated
from vigilance.preprocessing.preprocess import preprocess
from vigilance.studies.attention_svm import features as attention
from vigilance.studies.calibrated import features as calibrated
from vigilance.studies.calibrated.adaptation import adapt
from vigilance.studies.theta_threshold import features as theta
from vigilance.studies.theta_threshold.baseline import against_baseline, scored

STEPS = {
    "fir": {"highpass": 0.5, "lowpass": 30},
    "butterworth": {"highpass": 0.5, "filter_type": "butterworth"},
    "chebyshev": {"lowpass": 20, "filter_type": "chebyshev"},
    "notch": {"notch": 50},
    "downsampling": {"resample": 50},
    "upsampling": {"resample": 300},
}


def cleaned(step, forward_only, artefact_at=None):
    raw = make_raw(("Fz",), 40)
    raw.annotations.append(20, 1, GAP)
    if artefact_at:  # on samples above the median alone, so that the channel's offset stays
        after = raw._data[0, artefact_at * 128 : artefact_at * 128 + 64]
        after[after > 2e-6] += 1e-3
    settings = study_settings(preprocess=STEPS[step] | {"forward_only": forward_only})
    preprocess(raw, settings["preprocess"], "test")
    return raw


@pytest.mark.parametrize("second", [1, 10, 22], ids=["at the start", "within", "after a gap"])
@pytest.mark.parametrize("step", STEPS)
def test_no_step_carries_a_sample_back_in_time(step, second):
    def leak_uv(forward_only):
        plain, marked = cleaned(step, forward_only), cleaned(step, forward_only, second)
        before = (plain.times < second) & ~annotated(plain, GAP)
        return 1e6 * np.abs(marked.get_data() - plain.get_data())[0, before].max()

    assert leak_uv(True) < 1e-6 and leak_uv(False) > 1


def test_a_gap_is_delayed_with_the_signal():
    raw = cleaned("downsampling", True)
    assert raw.times[annotated(raw, GAP)][[0, -1]] == pytest.approx([20, 21.2])


@pytest.mark.parametrize("step", STEPS)
def test_forward_only_keeps_the_spectrum(step):
    one, other = (
        cleaned(step, way).compute_psd(fmin=2, fmax=20, n_fft=64, n_overlap=56)
        for way in (True, False)
    )
    assert one.get_data() == pytest.approx(other.get_data(), rel=0.15, abs=0)


@pytest.mark.parametrize(
    ("study", "settings"),
    [
        ("theta_threshold", {"preprocess": {"highpass": 0.5}, "features": {"window": 1}}),
        ("eeg_eye_fusion", {"preprocess": {"highpass": 0.5, "notch": 50, "resample": 100}}),
    ],
)
def test_a_response_locked_artefact_tells_the_speed_only_through_zero_phase_filters(
    tmp_path, study, settings
):
    _, times = write_task(tmp_path, artefact_uv=300, every=8, seconds=480)
    own = settings | {"channels": ["Pz"], "ica": False}
    config = task_config(tmp_path, {study: own})

    def correlation(**overrides):
        _, [(epochs, record)] = planned_epochs(config, study, **overrides)
        windows = [part.signal for part in stretches(epochs) if not part.calibration]
        said = any("forward only" in note for note in record["notes"])
        return abs(spearmanr(np.mean(windows, axis=(1, 2)), times).statistic), said

    (protected, said), (unprotected, said_wrongly) = correlation(), correlation(forward_only=False)
    assert protected < 0.3 and unprotected > 0.9
    assert said and not said_wrongly


@pytest.mark.parametrize("source", ["thresholds", "tracker"])
def test_what_the_eyes_do_after_the_stimulus_changes_nothing(source):
    def track(blink, degrees):
        rows = [("left", "fixation", 0, 1.99, np.nan, np.nan)]
        rows += [("left", "saccade", 1.99, 0.04, degrees, 50 * degrees)]
        times, x, y = scan([(1.99, 0.04, 3)], [(blink, 0.2)])
        x[times >= 2] *= degrees
        return track_of(times, x, y, 4 + times, events=event_table(rows))

    tracks = track(2.05, 1), track(3, 2)
    one, other = (features_before(own, THRESHOLDS, source, [0.8], 1.2) for own in tracks)
    pd.testing.assert_frame_equal(one, other)
    assert one["pupil_size"][0] == pytest.approx(5.4, abs=0.01)
    whole = (window_features(clean_track(own, THRESHOLDS, source), [0.8], 1.2) for own in tracks)
    assert not next(whole).equals(next(whole))


@pytest.fixture(scope="module")
def task(tmp_path_factory):
    root = tmp_path_factory.mktemp("task")
    onsets, times = write_task(root)
    write_task(root, "02", seconds=100)
    return root, onsets, times


def features(task, study, module, **dataset):
    config = task_config(task[0], {study: {"channels": "all"}}, **dataset)
    analysis, made = planned_epochs(config, study)
    own = analysis.settings["features"]
    return analysis.settings, [module.extract(epochs, **own) for epochs, _ in made]


def test_each_trial_is_one_window_and_the_purge_keeps_them_apart(task):
    _, onsets, times = task
    _, parts = features(task, "attention_svm", attention)
    windows = window_table(pool(parts, unlabelled=True))
    assert windows["stop"].tolist() == onsets[onsets >= 29].tolist()
    assert set(windows["stop"] - windows["start"]) == {29}
    third = np.repeat(["alert", "n/a", "drowsy"], [19, 21, 19])[times.argsort().argsort()]
    assert windows["state"].tolist() == list(third[onsets >= 29])

    windows = window_table(pool(parts))
    assert set(windows["state"]) == {"alert", "drowsy"}
    stops = windows["stop"].to_numpy()
    for train, test in splits.blocked(windows.assign(label=windows["state"]), 2):
        assert np.abs(stops[train, None] - stops[test]).min() >= 29


def test_a_person_with_too_few_trials_is_left_out_with_the_count(task):
    _, parts = features(task, "attention_svm", attention)
    count = int((parts[1]["state"] == "alert").sum())
    reasons = without_windows(pool(parts), ["sub-01_task-pvt", "sub-02_task-pvt"])
    assert list(reasons) == ["sub-02_task-pvt"]
    assert f"{count} of 'alert'" in reasons["sub-02_task-pvt"]
    _, parts = features(task, "attention_svm", attention, trials=TRIALS | {"min_per_class": 1})
    assert set(pool(parts)["subject"].values) == {"01", "02"}


def test_calibration_is_the_start_whatever_the_labels(task):
    def adapted(**dataset):
        settings, parts = features(task, "calibrated", calibrated, subjects=["01"], **dataset)
        cohort = calibrated.Cohort.of(parts, unlabelled=True)
        assert cohort.windows.query("calibration")["start"].tolist() == list(range(0, 21, 2))
        return adapt(cohort, "alert", settings)

    one, other = adapted(), adapted(trials=TRIALS | {"rule": "lapse"})
    assert one.windows["start"].min() == 30
    assert np.array_equal(one.x, other.x) and not one.windows.equals(other.windows)


def test_the_theta_baseline_is_the_start_and_no_scored_window_overlaps_it(task):
    settings, parts = features(task, "theta_threshold", theta)
    assert settings["model"]["closed_state"] == "drowsy"
    windows, _ = against_baseline(pool(parts, unlabelled=True), settings["model"])
    windows = windows.query("subject == '01'")
    first = windows[windows["calibration"]]
    assert first["start"].tolist() == [0, 5, 10, 15, 20, 25]
    assert windows["baseline"].to_numpy() == pytest.approx(first["theta"].mean())
    assert scored(windows)["start"].min() >= 30
    assert set(scored(windows)["state"]) == {"alert", "drowsy"}
