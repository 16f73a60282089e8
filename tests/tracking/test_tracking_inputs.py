"""Time courses, behaviour, and how the two are paired."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.recordings import make_raw, write_bids
from tests.support.tracking import behaviour_of, cohort, fitted, method_on_thirds, nearest_mean
from vigilance.config.plan import Plan
from vigilance.evaluation.engine import cross_validate
from vigilance.report.tracking import decrement_sentence
from vigilance.tracking.behaviour import read_all_ratings
from vigilance.tracking.decrement import decrement
from vigilance.tracking.inputs import early_and_late, rating_sources, vigilant_state
from vigilance.tracking.pairs import pair
from vigilance.tracking.tables import BEHAVIOUR_COLUMNS, COURSE_COLUMNS


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.integers(0, 99), st.sampled_from(["blocked", "session", "subject"]), st.integers(0, 5))
def test_unlabelled_windows_are_held_out_and_change_nothing(seed, scheme, earlier):
    windows, x = cohort(np.random.default_rng(seed), people=2, trials=45, recordings=2)
    method = method_on_thirds(windows.assign(start=windows["start"] - earlier), x, scheme)
    between = method.windows["label"].to_numpy() < 0

    def watched(x, windows, folds):
        for train, test in folds:
            both = windows.iloc[train].merge(windows.iloc[test], on="subject")
            same = both.query("recording_x == recording_y")
            assert (windows["label"].iloc[train] >= 0).all()
            assert not (
                (same["start_x"] < same["stop_y"]) & (same["start_y"] < same["stop_x"])
            ).any()
            assert scheme == "blocked" or same.empty
        return nearest_mean(x, windows, folds)

    arguments = replace(method.protocols[0], loop=watched), x, method.windows, method.classes
    plain, full = (cross_validate(*arguments, own).answers for own in (None, between))
    np.testing.assert_allclose(full.evidence[~between], plain.evidence[~between])
    assert full.tested[between].any()
    assert full.tested[between].all() or (scheme == "blocked" and earlier > 2)


def test_a_fitted_course_is_higher_where_responses_are_faster():
    windows, x = cohort(np.random.default_rng(0), link=3)
    course = fitted(windows, x, "subject")
    assert course["time"].tolist() == windows["stop"].tolist()
    assert course["value"].corr(windows["response_time"]) < -0.8


def paired(course, **behaviour):
    course = pd.DataFrame(course | {"subject": "a", "recording": "r", "value": [1, 2, 4]})
    own = pd.DataFrame(behaviour | {"subject": "a", "recording": "r"}).reindex(
        columns=BEHAVIOUR_COLUMNS
    )
    return pair(course.reindex(columns=COURSE_COLUMNS), own)[["value", "performance"]].to_numpy()


WINDOWS = {"start": [0, 2, 4], "time": [2, 4, 6], "state": ["x", "x", "y"]}


def test_a_trial_goes_to_the_window_before_it_or_the_segment_around_it():
    trials = {"start": [1, 2, 3.9, 6, 30], "value": [1, 0.5, 0.25, np.nan, 1]}
    trials["measure"] = "reaction_time"
    assert paired(WINDOWS, **trials).tolist() == [[1, 3], [4, 0]]
    assert paired(WINDOWS | {"pooled": 1}, **trials).tolist() == [[1, 1], [2, 3]]


def test_a_rating_goes_to_the_mean_of_what_it_rates():
    spans = paired(WINDOWS, start=[0, 4, 9], stop=[4, 9, np.inf], value=[3, 8, 1], measure="rating")
    states = paired(WINDOWS, state=["x", "y"], value=[3, 8], measure="rating")
    assert spans.tolist() == states.tolist() == [[1.5, -3], [4, -8]]


@pytest.mark.parametrize(("slowing", "words"), [(0, "no decrement to detect:"), (0.08, "fell.")])
def test_a_decrement_is_found_only_where_there_is_one(slowing, words):
    windows, _ = cohort(np.random.default_rng(0), people=10, phi=0)
    late = windows["stop"] > 120
    windows = windows.assign(state=np.where(late, "b", "a"))
    windows["response_time"] += slowing * late
    found = decrement(behaviour_of(windows), ["a", "b"])
    assert found["low"] < 1000 * slowing < found["high"] and words in decrement_sentence(found)


def test_early_and_late_go_by_time_and_not_by_their_place_in_the_config():
    assert early_and_late({"z": {"minutes": [-2, None]}, "a": {"minutes": [0, 2]}}) == ["a", "z"]
    assert early_and_late({"rest": {"task": "rest"}, "work": {"task": "work"}}) == []


@pytest.fixture
def tree(tmp_path):
    for task in ("closed", "open"):
        write_bids(tmp_path, make_raw(("AF7", "Pz"), 5), subject="01", task=task)
    return tmp_path


def analysis(root, states=None, study="calibrated", **evaluation):
    states = states or {task: {"task": task} for task in ("closed", "open")}
    entry = {"bids_root": str(root), "states": states}
    entry["studies"] = {study: {"evaluation": evaluation}}
    return Plan({"datasets": {"lab": entry}}).analyses["lab", study]


def ratings(*arguments, **options):
    table, faults = read_all_ratings(rating_sources(analysis(*arguments, **options)), None)
    return dict(zip(table["recording"].str.split("-").str[-1], table["value"], strict=True)), faults


def test_the_most_vigilant_state(tree):
    assert vigilant_state(analysis(tree)) == "closed"
    assert vigilant_state(analysis(tree, vigilant_state="open")) == "open"
    assert vigilant_state(analysis(tree, study="theta_threshold")) == "open"


def test_ratings_come_from_a_column_in_the_direction_of_the_states(tree):
    rows = "eeg/sub-01_task-closed_eeg.vhdr\t8\neeg/sub-01_task-open_eeg.vhdr\t2,5\n"
    (tree / "sub-01/sub-01_scans.tsv").write_text(f"filename\tScore\n{rows}")
    low, high = ({"where": {"score": bounds}} for bounds in ({"max": 4}, {"min": 7}))
    assert ratings(tree, {"alert": low, "sleepy": high}) == ({"closed": 8, "open": 2.5}, [])
    assert ratings(tree, {"alert": high, "sleepy": low}) == ({"closed": -8, "open": -2.5}, [])
    assert ratings(tree) == ({}, [])
    assert ratings(tree, rating_column="Score")[0] == {"closed": 8, "open": 2.5}
    assert "rating_column" in ratings(tree, rating_column="kss")[1][0]


def test_ratings_come_from_a_rating_table_or_its_fault_is_told(tree):
    table = tree / "sub-01/beh/sub-01_task-rating_beh.tsv"
    table.parent.mkdir()
    table.write_text("stage\trating\nOpen\t3\nclosed\t7\n")
    found, faults = read_all_ratings(rating_sources(analysis(tree)), [9, 1])
    assert found.groupby("state")["value"].mean().to_dict() == {"closed": 3, "open": 7}
    table.write_text("stage\trating\nnap\t3\n")
    found, faults = ratings(tree)
    assert not found and "nap" in faults[0]
