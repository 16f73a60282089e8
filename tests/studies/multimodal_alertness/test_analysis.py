"""M_a, the left-out person, and the tests and tables, on tables of measures with known answers."""

from itertools import product

import numpy as np
import pandas as pd
import pingouin
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from sklearn.linear_model import LinearRegression

from vigilance.evaluation.design import Timing
from vigilance.studies.multimodal_alertness import tests as study_tests
from vigilance.studies.multimodal_alertness import views
from vigilance.studies.multimodal_alertness.measures import MEASURES
from vigilance.studies.multimodal_alertness.metric import with_metric
from vigilance.studies.multimodal_alertness.opening import verdict
from vigilance.studies.multimodal_alertness.prediction import NO_CLOCK, ordered_rightly, score
from vigilance.studies.multimodal_alertness.verdicts import is_counterbalanced, judge

WEIGHTS = {"alpha": 0.6, "psv": 0.25, "vur": 0.15}


def cohort(shared, people=20, stages=8):
    """Everything trends with the stage. `shared` is how much else signals and ratings share."""
    rng = np.random.default_rng(1)
    subject, stage = np.divmod(np.arange(people * stages), stages)
    felt = rng.normal(0, 0.3, len(stage))
    table = pd.DataFrame({"subject": subject.astype(str), "stage_number": stage + 1})
    for name in MEASURES:
        sign = -1 if name in ("psv", "vur") else 1
        course = stage / stages + shared * felt + rng.normal(0, 0.1, len(stage))
        table[name] = rng.lognormal(0, 0.3, people)[subject] * np.exp(0.3 * sign * course)
    table["rating"] = rng.normal(3, 1, people)[subject] + 4 * (stage / stages + felt)
    table["stage"] = table["stage_number"].astype(str)
    return with_metric(table, WEIGHTS, "stage")


def group(scores, metric):
    return scores.query("subject == 'all' and metric == @metric").set_index("model")


def two_stages(**changes):
    values = {"subject": "01", "alpha": [0.2, 0.4], "psv": [8.0, 6.0], "vur": [30.0, 15.0]}
    return pd.DataFrame(values | changes)


def test_the_metric_follows_the_papers_equations():
    metric = with_metric(two_stages(), WEIGHTS, "stage")["m_a"]
    assert metric.tolist() == pytest.approx([0.6 * 0.5, 0.6 + 0.25 * 0.25 + 0.15 * 0.5])


def test_a_missing_modality_rescales_the_others():
    gap = two_stages(psv=[8.0, np.nan])
    by_stage, by_person = (with_metric(gap, WEIGHTS, way) for way in ("stage", "person"))
    assert by_stage["m_a"].tolist() == pytest.approx([0.3, 0.675 / 0.75])
    assert by_stage["modalities"].tolist() == ["EEG, video, speech", "EEG, speech"]
    assert by_person["m_a"].tolist() == pytest.approx([0.3 / 0.75, 0.675 / 0.75])


@pytest.mark.parametrize("way", ["stage", "person"])
def test_a_stage_without_any_signal_has_no_metric_and_harms_no_other(way):
    gap = two_stages(**dict.fromkeys(WEIGHTS, (1.0, np.nan)))
    np.testing.assert_allclose(with_metric(gap, WEIGHTS, way)["m_a"], [0.6, np.nan])


@given(st.lists(st.floats(0.01, 100), min_size=6, max_size=6), st.floats(0.01, 100))
def test_the_metric_is_bounded_and_ignores_other_people(values, gain):
    one = two_stages(alpha=values[:2], psv=values[2:4], vur=values[4:])
    other = one.assign(subject="02", **(gain * one[list(WEIGHTS)]))
    metric = with_metric(pd.concat([one, other], ignore_index=True), WEIGHTS, "stage")["m_a"]
    assert ((metric > 0) & (metric <= 1)).all()
    np.testing.assert_allclose(metric[:2], metric[2:])


@given(st.lists(st.tuples(st.integers(1, 5), st.integers(1, 5)), min_size=2, max_size=10))
def test_pairs_put_in_order_agree_with_somers_d(pairs):
    ratings, predicted = np.array(pairs, float).T
    right, _ = ordered_rightly(ratings, predicted)
    if np.ptp(ratings) and np.ptp(predicted):
        assert 2 * right.mean() - 1 == pytest.approx(stats.somersd(ratings, predicted).statistic)
    else:
        assert (right == 0.5).all()


def test_the_left_out_person_is_not_in_the_fit():
    measures = cohort(1, people=3)
    measures.loc[measures["subject"] == "0", "rating"] *= -3
    columns = measures[["m_a", "rating"]]
    centred = columns - columns.groupby(measures["subject"]).transform("mean")
    own, others = centred[measures["subject"] == "0"], centred[measures["subject"] != "0"]
    predicted = LinearRegression().fit(others[["m_a"]], others["rating"]).predict(own[["m_a"]])
    found = score(measures)[0].query("subject == '0' and model == 'm_a' and metric == 'rmse'")
    assert found["value"].item() == pytest.approx(np.std(own["rating"] - predicted))


@pytest.mark.parametrize("shared", [0, 1])
def test_a_common_trend_is_told_from_a_real_link(shared):
    measures = cohort(shared)
    found = {way: own[0] for way, own in study_tests.correlation_families(measures).items()}
    accuracy = group(score(measures)[0], "balanced_accuracy")["value"]
    assert found["stage_means"].statistic > 0.9
    assert (found["trend_removed"].p < 0.01) == bool(shared)
    assert (accuracy["m_a"] > accuracy["stage_alone"] + 0.05) == bool(shared)


def test_one_person_gets_the_papers_score_and_a_reason_for_the_rest():
    scores, skipped = score(cohort(1, people=1))
    assert set(scores["evaluation"]) == {"paper"}
    assert set(skipped["reason"]) == {"needs a second person with two rated stages"}


def test_equal_scores_do_not_give_an_interval_without_width():
    measures = cohort(1, people=6, stages=2).eval("rating = stage_number")
    perfect = group(score(measures)[0], "accuracy").loc["stage_alone"]
    assert perfect["value"] == 1
    assert perfect["ci_low"] == pytest.approx(
        stats.binomtest(6, 6).proportion_ci(method="wilson").low
    )


def test_people_who_stop_early_limit_the_stages_that_are_tested():
    measures = cohort(1).query("subject != '3' or stage_number <= 5")
    measures = measures.query("subject != '4' or stage_number == 1")
    assert views.common_stages(measures) == [1, 2, 3, 4, 5]
    assert len(views.stage_means(measures)) == 8

    finished = measures.query("subject != '4' and stage_number <= 5")
    expected = pingouin.rm_anova(finished, "rating", "stage_number", "subject", correction=True)
    anova = next(t for t in study_tests.stage_anovas(measures) if t.measure == "rating")
    assert anova.statistic == pytest.approx(expected["F"].item())
    assert anova.df1 == pytest.approx(4 * expected["eps"].item())

    wide = views.by_person(finished, "vrt")
    p = stats.wilcoxon(wide[5], wide[1], method="asymptotic").pvalue
    z = next(test for test in study_tests.z_tests(measures) if test.measure == "vrt")
    assert z.statistic > 0
    assert z.p_adjusted == pytest.approx(5 * p)


def test_the_published_anova_has_the_papers_degrees_of_freedom():
    result = study_tests.published_anova(cohort(1, people=3, stages=15))
    assert (result.df1, result.df2) == (7, 112)


@pytest.mark.parametrize(("shared", "words"), [(0, "time could be the cause"), (1, "does better")])
def test_the_verdict_starts_within_a_person_and_weighs_the_clock(shared, words):
    measures = cohort(shared)
    within = verdict(measures, score(measures)[0]).partition("Fitted")[0]
    assert within.startswith("Within a person") and "above chance" in within and words in within


def test_a_metric_that_falls_with_sleepiness_is_not_called_uncertain():
    measures = cohort(1, people=6).eval("m_a = 1 - m_a")
    assert "the wrong way round" in verdict(measures, score(measures)[0]).partition("Fitted")[0]


def test_named_conditions_are_no_rival():
    measures = cohort(1, people=6, stages=2).eval("rating = stage_number").eval("m_a = rating")
    scores, skipped = score(measures, stage_is_time=False)
    assert set(skipped["model"]) == {"stage_alone", "stage_and_m_a"}
    assert set(skipped["reason"]) == {NO_CLOCK}
    text = verdict(measures, scores)
    assert "above chance" in text and "the recording could be" in text and "number" not in text


def test_the_new_persons_p_is_that_of_fitting_again_on_reversed_ratings():
    measures = cohort(0, people=5, stages=3)
    measures["rating"] = np.random.default_rng(2).normal(size=len(measures))
    person = measures["subject"].astype(int)

    def refitted(signs):
        flipped = measures.assign(rating=measures["rating"] * np.array(signs)[person])
        return group(score(flipped, stage_is_time=False)[0], "accuracy").at["m_a", "value"]

    null = np.array([refitted((1, *signs)) for signs in product([1, -1], repeat=4)])
    found = study_tests.against_reversal(measures)[1]
    assert (found.statistic, found.p) == pytest.approx(
        (null[0] - 0.5, np.mean(null > null[0] - 1e-9))
    )
    assert "cannot tell from chance" in verdict(measures, score(measures)[0])


def test_an_exact_fit_gives_no_interval_without_width():
    scores, _ = score(cohort(1, people=3).eval("rating = 2 * m_a"))
    assert not (scores["ci_high"] - scores["ci_low"] < 1e-6).any()


@pytest.mark.parametrize(
    ("design", "timed", "counterbalanced", "expected", "words"),
    [
        ({"shared": 1}, True, False, "holds", "beats the stage number"),
        ({"shared": 0}, True, False, "confounded", "does not beat the stage number"),
        ({"shared": 1}, False, False, "confounded", "fixed"),
        ({"shared": 1}, False, True, "holds", "differs between people"),
        ({"shared": 1, "people": 5}, True, False, "not_shown", "needs 6"),
    ],
)
def test_the_new_persons_verdict(design, timed, counterbalanced, expected, words):
    measures = cohort(**design)
    scores, skipped = score(measures, timed)
    row = judge(measures, scores, skipped, counterbalanced).iloc[-1].dropna().to_dict()
    assert row["verdict"] == expected and words in row["reason"]
    assert words in verdict(measures, scores, row | {"why": row["reason"]})


@pytest.mark.parametrize("crossed", [False, True])
def test_the_order_of_named_stages_comes_from_their_start_times(crossed):
    rows = [
        (str(person), f"sub-{person}_task-{state}", state, 0, 60, abs(place - crossed * person % 2))
        for person in range(6)
        for place, state in enumerate(["awake", "tired"])
    ]
    course = pd.DataFrame(rows, columns=["subject", "recording", "state", "start", "time", "day"])
    started = dict(zip(course["recording"], course["day"], strict=True))
    assert is_counterbalanced(course, Timing(started), stage_is_time=False) == crossed
    assert not is_counterbalanced(course, Timing(), stage_is_time=False)
