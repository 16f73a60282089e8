import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.metrics import recall_score

from tests.support.fusion import made_up_features, settings_with
from vigilance.evaluation.splits import Fold
from vigilance.studies.eeg_eye_fusion.control import per_state_control
from vigilance.studies.eeg_eye_fusion.feature_sets import Cohort
from vigilance.studies.eeg_eye_fusion.model import answer_all, thin_out
from vigilance.studies.eeg_eye_fusion.schemes import across_people, random_folds, within_person
from vigilance.studies.eeg_eye_fusion.scores import not_possible, person_rows, score_table

NESTED = ("nested", "best_region_band+eye")
TEN_REGIONS = ("F3", "F4", "T7", "T8", "C3", "C4", "P3", "P4", "O1", "O2")


@pytest.fixture(scope="module")
def settings():
    return settings_with(model={"folds": 3}, evaluation={"blocks": 2})


def values(people, evaluation, labels="real"):
    scores = score_table(people).query("subject == 'all' and metric == 'balanced_accuracy'")
    own = scores[(scores["evaluation"] == evaluation) & (scores["labels"] == labels)]
    return own.set_index(["model", "features"])["value"]


def test_an_effect_is_credited_to_its_own_band_region_and_eye_feature(settings):
    features = made_up_features()
    features["power"].values[60:, 1, 1] += 6  # theta at C4
    features["eye"].loc[{"eye_feature": "blink_duration"}] += 3.0 * (features["state"] == "alert")
    people = within_person(Cohort([features], settings["model"]), settings, with_eye=True)
    real = values(people, "blocked")
    assert real["svm", "theta"] > 0.95 > 0.65 > real["svm", "beta"]
    assert real["svm", "blink_duration"] > 0.75 > 0.65 > real["svm", "pupil_size"]
    regional = real["cca"].filter(regex="^(left|right)")
    assert regional.idxmax() == "right_central_theta+eye"
    assert real[NESTED] == regional.max()
    for model in ("concatenation", "decision"):  # each draws on both signals
        assert real[model, "theta+eye"] > 0.9 and real[model, "beta+eye"] > 0.7
    assert abs(values(people, "blocked", "sham").mean() - 0.5) < 0.06


def test_on_noise_the_best_of_forty_flatters_and_the_nested_estimate_does_not(settings):
    best, nested = [], []
    for subject in "12345":
        cohort = Cohort([made_up_features(subject, TEN_REGIONS, 40)], settings["model"])
        sets = [own for own in cohort.fused_sets() if own.region != "scalp"]
        assert len(sets) == 40
        folds = random_folds(cohort.windows.assign(label=cohort.labels), 2, 0)
        answers = answer_all(sets, cohort.matrix, cohort.labels, folds, settings["model"])
        nested.append(np.mean(answers.pop(NESTED) == cohort.labels))
        best.append(max(np.mean(own == cohort.labels) for own in answers.values()))
    assert np.mean(best) > 0.57 and abs(np.mean(nested) - 0.5) < 0.06


@pytest.mark.parametrize("as_in_paper", [False, True])
def test_only_the_papers_protocol_learns_from_test_windows(settings, as_in_paper):
    cohort = Cohort([made_up_features()], settings["model"])
    rows = np.arange(120)
    folds, watched, others = [Fold(rows[::2], rows[1::2])], rows[1::4], rows[3::4]
    matrix, labels = cohort.matrix.copy(), cohort.labels.copy()
    matrix[others] *= np.random.default_rng(0).normal(0, 50, matrix[others].shape)
    labels[rows[1::2]] ^= 1
    before, after = (
        answer_all(cohort.eye_sets(), *data, folds, settings["model"], as_in_paper)
        for data in ((cohort.matrix, cohort.labels), (matrix, labels))
    )
    changed = {key[0] for key in before if (before[key][watched] != after[key][watched]).any()}
    assert changed - {"nested"} == {"cca"} if as_in_paper else not changed


def test_cca_for_each_state_is_perfect_on_noise(settings):
    control = per_state_control(Cohort([made_up_features()], settings["model"]), settings)
    means = control.groupby(["cca_fitted_to", "input"])["control_balanced_accuracy"].mean()
    assert (means["each state"] > 0.98).all() and (abs(means["both states"] - 0.5) < 0.1).all()


def test_a_person_without_eye_data_keeps_the_eeg_scores(settings):
    features = [made_up_features(subject, tracked=subject != "3") for subject in "123"]
    people = across_people(Cohort(features, settings["model"]), settings, with_eye=True)
    group = score_table(people).query("subject == 'all'").groupby("features")["n"].max()
    assert (group["beta"], group["beta+eye"]) == (3, 2)
    skipped = not_possible(people)
    assert set(skipped["subject"]) == {"3"} and skipped["reason"].str.contains("eye data").all()


@pytest.mark.parametrize("count", [0, 3])
def test_too_few_windows_give_reasons_and_no_scores(settings, count):
    cohort = Cohort([made_up_features(count=count)], settings["model"])
    people = within_person(cohort, settings, with_eye=True)
    assert score_table(people).empty and per_state_control(cohort, settings).empty
    assert not_possible(people).empty == (count == 0)


def test_sensitivity_is_the_second_states_recall(settings):
    cohort = Cohort([made_up_features()], settings["model"])
    tested = cohort.windows.assign(label=cohort.labels)[30:]
    predicted = (np.random.default_rng(0).random(90) < 0.8).astype(int)
    found = {r["metric"]: r["value"] for r in person_rows(tested, {("svm", "beta"): predicted})}
    assert found["sensitivity"] == recall_score(tested["state"] == "decrement", predicted)
    assert found["specificity"] == recall_score(tested["state"] == "alert", 1 - predicted)
    assert found["accuracy"] == pytest.approx((2 * found["sensitivity"] + found["specificity"]) / 3)


@given(st.integers(1, 60), st.integers(1, 60), st.integers(2, 10))
def test_random_folds_test_each_window_once_and_share_each_state_evenly(first, second, count):
    labels = np.repeat([0, 1], [first, second])
    folds = random_folds(pd.DataFrame({"subject": "01", "label": labels}), count, 0)
    assert sorted(np.concatenate([fold.test for fold in folds])) == list(range(len(labels)))
    assert all(sorted([*train, *test]) == list(range(len(labels))) for train, test in folds)
    assert np.ptp([np.bincount(labels[f.test], minlength=2) for f in folds], axis=0).max() <= 1


@given(st.integers(1, 200), st.integers(1, 200), st.integers(20, 100))
def test_thinning_keeps_the_rarer_state(first, second, most):
    labels = np.repeat([0, 1], [first, second])
    kept = thin_out(np.arange(len(labels)), labels, most)
    assert len(kept) <= most
    assert np.bincount(labels[kept]).min() >= min(first, second, most // 2)
