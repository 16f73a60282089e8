"""No raw sample reaches both sides of a split outside `paper`."""

from contextlib import suppress

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn.dummy import DummyClassifier

from tests.support.recordings import epochs_of, make_raw, study_settings
from vigilance.errors import NotPossible
from vigilance.evaluation import splits
from vigilance.evaluation.controls import drift_confound, sham_labels
from vigilance.evaluation.protocols import held_out
from vigilance.features.windows import pool, window_table
from vigilance.studies.attention_svm.features import extract

RATE = 4  # samples a second; enough to count them one by one
SCHEMES = held_out(DummyClassifier(), "own", "group", {"blocks": 5, "max_subject_folds": 2})


def table(people=2, sessions=2, states="ab", seconds=40, length=5, step=1, reach=0.0):
    rows = [
        (f"{person}-{session}", str(person), str(session), state, start, start + length, reach)
        for person in range(people)
        for session in range(sessions)
        for index, state in enumerate(states)
        for start in np.arange(index * seconds, (index + 1) * seconds - length + 0.01, step)
    ]
    columns = ["recording", "subject", "session", "state", "start", "stop", "filter_reach"]
    windows = pd.DataFrame(rows, columns=columns)
    return windows.assign(label=pd.factorize(windows["state"])[0])


def raw_samples(windows, rows):
    return {
        (w.recording, sample)
        for w in windows.iloc[rows].itertuples()
        for sample in range(
            round((w.start - w.filter_reach) * RATE), round((w.stop + w.filter_reach) * RATE)
        )
    }


@settings(max_examples=30)
@given(
    st.builds(
        table,
        people=st.integers(1, 3),
        sessions=st.integers(1, 2),
        states=st.sampled_from(["ab", "abc", "aba"]),
        seconds=st.integers(12, 40),
        length=st.sampled_from([0.5, 2, 7.25]),
        step=st.sampled_from([0.75, 1, 5]),
        reach=st.sampled_from([0, 0.25, 3]),
    ),
    st.booleans(),
)
def test_held_out_splits_share_no_raw_sample(windows, sham):
    if sham:
        windows = windows.assign(label=sham_labels(windows, "a", 2)).query("label >= 0")
    for scheme in SCHEMES if len(windows) else []:
        with suppress(NotPossible):
            for train, test in scheme.split(windows):
                assert not raw_samples(windows, train) & raw_samples(windows, test)
                if scheme.evaluation != "blocked":
                    groups = windows[scheme.evaluation]
                    assert not set(groups.iloc[train]) & set(groups.iloc[test])


def test_the_papers_split_does_share_them():
    windows = table()
    ((train, test),) = splits.shuffled(windows, 0.8, seed=0)
    shared = raw_samples(windows, train) & raw_samples(windows, test)
    assert len(shared) > 0.95 * len(raw_samples(windows, test))
    assert len(train) / len(windows) == pytest.approx(0.8, abs=0.01)


def test_changing_the_test_block_in_the_raw_signal_changes_no_training_feature():
    """Through the real filter, windows and running mean, so their bookkeeping is tested too."""

    def features(raw):
        states = {"a": {"minutes": [0, 1]}, "b": {"minutes": [1, 2]}}
        epochs, _ = epochs_of(raw, states, preprocess={"highpass": 1})
        return pool(
            [extract(epochs, **study_settings()["features"] | {"window": 2, "smoothing": 3})]
        )

    before = features(make_raw(["Fz"], 120))
    windows = window_table(before).assign(label=lambda w: (w["state"] == "b").astype(int))
    train, test = splits.blocked(windows, 3)[1]
    raw = make_raw(["Fz"], 120)
    held = np.zeros(raw.n_times, bool)
    for w in windows.iloc[test].itertuples():
        held |= (raw.times >= w.start - w.filter_reach) & (raw.times < w.stop + w.filter_reach)
    raw.apply_function(lambda x: np.where(held, x[::-1] * 3, x))
    change = np.abs(features(raw)["power"] - before["power"]).max(["channel", "frequency"]).values
    assert len(train) > 40
    assert change[train].max() < 1e-3 and change[test].min() > 1


def test_what_the_data_cannot_support_says_why():
    with pytest.raises(NotPossible, match="one session"):
        splits.by_session(table(sessions=1))
    with pytest.raises(NotPossible, match="one person"):
        splits.by_subject(table(people=1), 40)


def test_sham_labels_are_consecutive_parts_of_one_state():
    windows = table(1, 1, "ab", seconds=30, length=5, step=5)
    assert sham_labels(windows, "b", 3).tolist() == [-1] * 6 + [0, 0, 1, 1, 2, 2]


def test_designs_that_confound_drift_are_recognised():
    assert "same order" in drift_confound(table(states="abc"))
    assert "own recording" in drift_confound(table(states="a"))
    assert drift_confound(table(states="aba")) == ""
