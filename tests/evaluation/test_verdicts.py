"""The null, the design and the verdicts, on tables of made-up features."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.base import BaseEstimator
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.model_selection import LeaveOneGroupOut, cross_val_score

from vigilance.evaluation import relabelling
from vigilance.evaluation.design import Timing, in_recordings, runs_of, separation, with_clock
from vigilance.evaluation.engine import cross_validate
from vigilance.evaluation.method import Method
from vigilance.evaluation.protocols import evaluate, held_out
from vigilance.evaluation.scores import mean_with_interval, score_table
from vigilance.evaluation.timeline import rows_by
from vigilance.evaluation.verdicts import judge, time_alone
from vigilance.models.least_squares_svm import XorSVM

FOLDS = {"blocks": 3, "max_subject_folds": 40}


def cohort(*people, block=8):
    """A person is their sessions, parted by `|`, of recordings, parted by spaces, of blocks."""
    rows = [
        (f"{person}-{session}-{run}", f"{person:02}", str(session), state, 2.0 * index)
        for person, sessions in enumerate(people)
        for session, recordings in enumerate(sessions.split("|"))
        for run, blocks in enumerate(recordings.split())
        for index, state in enumerate(np.repeat(list(blocks), block))
    ]
    windows = pd.DataFrame(rows, columns=["recording", "subject", "session", "state", "start"])
    labels = pd.factorize(windows["state"], sort=True)[0]
    return windows.assign(stop=windows["start"] + 2, filter_reach=0.0, label=labels)


def in_order(windows):
    names = windows["recording"].unique()
    return Timing({name: 1000.0 * number for number, name in enumerate(names)})


def noise(windows, seed=0):
    return np.random.default_rng(seed).normal(size=(len(windows), 2))


def run(windows, x, schemes=("blocked", "session", "subject"), timing=None, estimator=None):
    every = held_out(estimator or LinearDiscriminantAnalysis(), "own", "group", FOLDS)
    protocols, classes = [p for p in every if p.evaluation in schemes], sorted({*windows["state"]})
    predictions, skipped = evaluate(protocols, x, windows.drop(columns="label"), classes, None)
    method, scores = Method(protocols, windows, classes, x), score_table(predictions)
    timing = timing or in_order(windows)
    verdicts = judge(method, scores, skipped, timing, 99, 0).set_index("evaluation")
    clock = time_alone(method, scores, timing)
    clock = clock.query("subject == 'all' and metric == 'balanced_accuracy'")
    return verdicts.assign(time_alone=clock.set_index("evaluation")["value"])


def test_the_p_value_is_that_of_refitting_scikit_learn_on_every_exchange():
    windows = cohort(*["ab"] * 6)
    labels, people = windows["label"].to_numpy(), pd.factorize(windows["subject"])[0]
    x = noise(windows) + 0.3 * labels[:, None]
    options = {"groups": people, "cv": LeaveOneGroupOut(), "scoring": "balanced_accuracy"}
    null = [
        cross_val_score(LinearDiscriminantAnalysis(), x, exchanged, **options).mean()
        for flips in product([0, 1], repeat=5)
        for exchanged in [labels ^ np.array([0, *flips])[people]]
    ]
    found = run(windows, x, ["subject"]).loc["subject"]
    assert found["score"] == pytest.approx(null[0])
    assert found["p"] == pytest.approx(np.mean(np.array(null) >= null[0] - 1e-9))
    assert 1 / 32 < found["p"] < 1 and found["null_mean"] == pytest.approx(np.mean(null))


@pytest.mark.parametrize(
    ("people", "expected"),
    [
        (["abab|baba"] * 6, ["holds", "holds", "holds"]),
        (["ab|ab"] * 6, ["confounded", "confounded", "confounded"]),
        (["ab|ab", "ba|ba"] * 3, ["confounded", "confounded", "holds"]),
        (["a b|b a"] * 6, ["confounded", "holds", "holds"]),
        (["ababab", *["ab"] * 5], ["confounded", "not_possible", "confounded"]),
        (["b a", *["a b"] * 11], ["confounded", "not_possible", "confounded"]),
        (["a|b", "b|a"] * 3, ["confounded", "not_possible", "holds"]),
    ],
)
def test_a_real_effect_holds_only_where_the_design_allows(people, expected):
    windows = cohort(*people)
    found = run(windows, noise(windows) + 3 * windows[["label"]].to_numpy())
    assert found["verdict"].tolist() == expected


def test_an_unknown_order_counts_as_fixed_unless_it_is_declared():
    windows = cohort(*["a b", "b a"] * 3)
    x = noise(windows) + 3 * windows[["label"]].to_numpy()
    unknown = run(windows, x, ["subject"], Timing()).loc["subject"]
    declared = run(windows, x, ["subject"], Timing(counterbalanced=True)).loc["subject"]
    assert (unknown["verdict"], unknown["time_alone"]) == ("confounded", 1)
    assert "unknown" in unknown["reason"]
    assert (declared["verdict"], declared["time_alone"]) == ("holds", 0.5)


def test_known_times_overrule_a_declared_order():
    windows = cohort(*["a b"] * 6)
    timed = with_clock(windows, Timing(in_order(windows).started, counterbalanced=True))
    assert not separation(timed, "subject", 2).enough


@pytest.mark.parametrize("people", [["abab"] * 8, ["ba"] * 2 + ["ab"] * 8])
def test_drift_that_beats_the_null_is_confounded_in_a_good_design_too(people):
    windows = cohort(*people)
    x = noise(windows) + windows[["start"]].to_numpy() / 4
    found = run(windows, x, ["subject"]).loc["subject"]
    assert separation(with_clock(windows, Timing()), "subject", 2).enough
    assert found["score"] > 0.6 and found["verdict"] != "holds"
    assert found["p_beyond_time"] > 0.05 and found["time_alone"] > 0.7


def test_a_state_that_returns_for_a_moment_does_not_come_and_go():
    windows = cohort("a" * 30 + "b" * 30 + "a", block=1)
    assert not separation(with_clock(windows, Timing()), "blocked", 2).enough


@pytest.mark.parametrize(("states", "count", "needed"), [("abab", 5, 6), ("abcabc", 2, 3)])
def test_too_few_people_are_told_how_many_it_takes(states, count, needed):
    for people, verdict in ((count, "not_shown"), (needed, "holds")):
        windows = cohort(*[states] * people)
        x = noise(windows) + 5 * np.eye(3)[windows["label"]][:, :2]
        found = run(windows, x, ["subject"]).loc["subject"]
        assert found["verdict"] == verdict
        assert (f"it needs {needed}" in found["reason"]) == (people < needed)


def test_a_model_that_gives_no_answer_is_tested_on_its_forced_score():
    windows = cohort(*["abcabc"] * 3)
    x = noise(windows) + 2 * np.eye(3)[windows["label"]][:, :2]
    shy = run(windows, x, ["subject"], estimator=XorSVM(c=0.001)).loc["subject"]
    assert shy["verdict"] == "holds" and shy["score"] > 0.6
    protocol = held_out(XorSVM(c=0.001), "", "", FOLDS)[2]
    assert (cross_validate(protocol, x, windows, "abc").answers.predicted == -1).mean() > 0.9


def test_fit_gets_the_training_windows_and_probabilities_are_kept():
    class Spy(BaseEstimator):
        def fit(self, x, y, windows):
            assert (windows["start"] == x[:, 0]).all()
            self.share_ = windows["subject"].astype(int).unique().sum() / 10
            return self

        def predict_proba(self, x):
            return np.tile([self.share_, 1 - self.share_], (len(x), 1))

        def predict(self, x):
            return np.ones(len(x), int)

    windows = cohort("ab", "ab", "ab", block=1)
    protocol = held_out(Spy(), "", "", FOLDS)[2]
    found = cross_validate(protocol, windows[["start"]].to_numpy(), windows, "ab").answers
    assert found.probability[::2, 0] == pytest.approx([0.3, 0.2, 0.1])


designs = st.lists(st.text("abc", min_size=1, max_size=30), min_size=1, max_size=3)


@given(designs, st.integers(1, 4), st.integers(0, 99))
def test_relabelling_moves_whole_blocks_or_shifts_a_whole_series(recordings, block, seed):
    windows = cohort(" ".join(recordings), block=block)
    labels = windows["label"].to_numpy()
    drawn = relabelling.rearranged_blocks(windows)(np.random.default_rng(seed))
    for rows in in_recordings(windows):
        old, new, blocks = labels[rows], drawn[rows], runs_of(labels[rows])
        shifted = any((np.roll(old, shift) == new).all() for shift in range(len(rows)))
        firsts = np.unique(blocks, return_index=True)[1]
        whole = (new == new[firsts][blocks]).all() and sorted(new[firsts]) == sorted(old[firsts])
        assert shifted or whole


@given(designs, st.integers(0, 99))
def test_exchanged_states_stay_whole_within_a_session(sessions, seed):
    windows, rng = cohort("|".join(sessions), block=1), np.random.default_rng(seed)
    windows.loc[0, "label"] = -1
    for draw in (
        relabelling.exchanged_in_sessions(windows),
        relabelling.exchanged_states(windows, 3),
    ):
        both = windows.assign(drawn=draw(rng))
        assert both.loc[0, "drawn"] == -1 and (both["drawn"][1:] >= 0).all()
        assert (both.groupby(["session", "label"])["drawn"].nunique() == 1).all()
        assert (both.groupby(["session", "drawn"])["label"].nunique() == 1).all()


@given(st.lists(st.tuples(st.sampled_from(["b", "a", "10", "9"]), st.integers(-1, 2))))
def test_rows_by_is_pandas_grouping(rows):
    table = pd.DataFrame(rows, columns=["name", "label"])
    for keys in (["name"], ["name", "label"]):
        ours, theirs = rows_by(table, *keys), table.groupby(keys).indices
        assert {k: v.tolist() for k, v in ours.items()} == {
            k: v.tolist() for k, v in theirs.items()
        }


@given(st.floats(0, 1), st.integers(2, 200), st.sampled_from([0, 10, 1000]))
def test_people_who_agree_leave_an_interval(score, people, blocks):
    found = mean_with_interval(np.full(people, score), blocks)
    assert found["ci_high"] - found["ci_low"] > 0.003
