"""What must hold for any scores, and that intervals cover as often as they claim."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import stats

from vigilance.stats import anova
from vigilance.stats.agreement import cohens_kappa
from vigilance.stats.correlation import pearson, within_person_correlation
from vigilance.stats.intervals import t_noncentrality_interval, variance_explained_interval
from vigilance.stats.regression import multiple_regression, simple_regression
from vigilance.stats.repeated_measures import repeated_measures_anova
from vigilance.stats.results import result_table
from vigilance.stats.signed_rank import wilcoxon_z
from vigilance.stats.t_tests import paired_t

pytestmark = pytest.mark.filterwarnings("error")

TESTS = {
    "paired t": lambda t: paired_t(t.a, t.b, "", ""),
    "one-way": lambda t: anova.one_way_anova(t, "", ""),
    "summary": lambda t: anova.one_way_anova_from_summary(t.mean(), t.std(), t.count(), "", ""),
    "repeated": lambda t: repeated_measures_anova(t, "", ""),
    "simple": lambda t: simple_regression(t.a, t.b, "", ""),
    "multiple": lambda t: multiple_regression(t[["a", "b"]], t.c, "", "")[-1],
    "pearson": lambda t: pearson(t.a, t.b, "", ""),
    "within": lambda t: within_person_correlation(t.a, t.b, t.index % 2, "", ""),
    "trend": lambda t: within_person_correlation(t.a, t.b, t.index % 2, "", "", trend=t.index),
    "wilcoxon": lambda t: wilcoxon_z(t.a, t.b, "", ""),
    "kappa": lambda t: cohens_kappa(t.a, t.b, "", ""),
}
every_test = pytest.mark.parametrize("run", TESTS.values(), ids=TESTS)


def table(values):
    return pd.DataFrame(values, columns=list("abc"))


def ratings(values):
    """Few distinct values, so that ties, constant columns and exact fits are common."""
    shapes = st.tuples(st.integers(0, 9), st.just(3))
    return arrays(float, shapes, elements=st.sampled_from(values)).map(table)


def sample(n=12):
    return table(np.random.default_rng(3).integers(0, 4, (n, 3)) + np.arange(3.0))


@every_test
@settings(max_examples=30)
@given(ratings([0, 0.1, 0.2, 0.3, 7, np.nan]))
def test_there_are_numbers_or_a_reason(run, scores):
    result = run(scores)
    if "not possible: " in result.note:
        assert np.isnan(result.p)
    else:
        assert np.isfinite([result.statistic, result.effect_size]).all()
        assert 0 <= result.p <= 1 and result.ci_low <= result.ci_high
        assert result.effect_size_name and result.assumptions and result.n
        assert "nan" not in result.assumptions


@every_test
@settings(max_examples=6)
@given(st.sampled_from([1e-12, 1e-6, 1e6]), st.integers(-1000, 1000))
def test_unit_and_offset_change_nothing(run, unit, offset):
    before, after = run(sample()), run((sample() + offset) * unit)
    assert [after.statistic, after.p] == pytest.approx([before.statistic, before.p], rel=1e-6)


@every_test
@pytest.mark.parametrize("n", [0, 1])
def test_too_few_people_is_a_reason(run, n):
    assert run(sample(n)).note.startswith("not possible: ")


@every_test
def test_constant_scores_are_a_reason(run):
    assert run(table(np.full((12, 3), 0.1))).note.startswith("not possible: ")


@pytest.mark.parametrize("name", [name for name in TESTS if name != "summary"])
@pytest.mark.parametrize("missing", [np.nan, np.inf])
def test_a_missing_cell_is_counted(name, missing):
    scores = sample()
    scores.loc[11, "a"] = missing
    result = TESTS[name](scores)
    assert "1 with a missing value left out" in result.note
    if name != "one-way":  # which keeps that person's other scores
        assert result.p == pytest.approx(TESTS[name](scores[:11]).p)


def test_tukey_gives_a_reason_too():
    (result,) = anova.tukey({"a": [1, 2], "b": [3]}, "")
    assert result.note.startswith("not possible: needs 2 groups")
    assert result.note.endswith("left out: b")


def test_a_repeated_predictor_is_a_reason():
    scores = sample()
    (result,) = multiple_regression(scores[["a"]].assign(twice=2 * scores.a), scores.c, "", "")
    assert "combination of the others" in result.note


def test_an_exact_line_keeps_its_slope():
    result = simple_regression([0, 1, 2, 3], [1, 3, 5, 7], "", "")
    assert result.estimate == pytest.approx(2) and "exact" in result.note


@pytest.mark.parametrize("test", [paired_t, pearson, wilcoxon_z, cohens_kappa, simple_regression])
def test_series_are_paired_by_person(test):
    scores = sample()
    assert test(scores.a, scores.b[::-1], "", "").p == pytest.approx(
        test(scores.a, scores.b, "", "").p
    )


@given(arrays(float, (8, 3), elements=st.integers(0, 99), unique=True).map(table))
def test_two_conditions_are_a_paired_t_test(scores):
    f, t = repeated_measures_anova(scores[["a", "b"]], "", ""), paired_t(scores.a, scores.b, "", "")
    assert [f.statistic, f.p] == pytest.approx([t.statistic**2, t.p], nan_ok=True, abs=1e-9)


@given(ratings(range(10)))
def test_the_rank_interval_excludes_zero_just_when_the_test_does(scores):
    result = wilcoxon_z(scores.a, scores.b, "", "")
    assert (result.ci_low * result.ci_high > 0) == (result.p < 0.05)


def test_rounding_does_not_break_tied_differences():
    tenths = wilcoxon_z([1000.3, 0.2, 0.5, 0.9], [1000.1, 0.4, 0.3, 0.1], "", "")
    assert tenths.p == wilcoxon_z([3, 2, 5, 9], [1, 4, 3, 1], "", "").p


def test_always_giving_one_label_has_no_kappa_but_its_share():
    result = cohens_kappa(["high"] * 20, ["high"] * 17 + ["moderate"] * 3, "", "")
    assert (result.estimate, result.effect_size) == (0.85, 0)


def test_full_agreement_of_few_cases_is_not_certainty():
    result = cohens_kappa(list("aabba"), list("aabba"), "", "")
    assert result.effect_size == 1 and result.ci_low < 0.5


@pytest.mark.parametrize("t", [0.3, -4.0, 25.0])
def test_the_limits_of_d_leave_two_and_a_half_percent_each(t):
    assert stats.nct.cdf(t, 9, t_noncentrality_interval(t, 9)) == pytest.approx([0.975, 0.025])


def test_the_interval_of_eta_squared_covers_the_truth():
    truth = 12 / (12 + 30)  # a noncentrality of 12 among 30 scores
    observed = stats.ncf.ppf((np.arange(200) + 0.5) / 200, 2, 27, 12)
    low, high = np.transpose([variance_explained_interval(f, 2, 27) for f in observed])
    assert np.mean((low <= truth) & (truth <= high)) == 0.95


def test_the_rank_intervals_cover_the_truth():
    draws = np.random.default_rng(0).normal(0.5, 1, (300, 20))
    found = result_table([wilcoxon_z(draw, np.zeros(20), "", "") for draw in draws])
    assert 0.92 < np.mean((found.estimate_low < 0.5) & (found.estimate_high > 0.5)) < 0.99
    truth = found.effect_size.mean()
    assert np.mean((found.ci_low < truth) & (found.ci_high > truth)) > 0.92


def test_the_printed_vigor_items_of_samima_et_al():
    means = {"alert": 6.75, "effort": 3.05, "weary": 2.7, "sleepy": 2.1}
    sds = {"alert": 1.62, "effort": 1.499, "weary": 1.418, "sleepy": 1.524}
    result = anova.one_way_anova_from_summary(means, sds, 10, "vigor", "items")
    by_hand = 10 * np.var(list(means.values()), ddof=1) / np.mean(np.square(list(sds.values())))
    assert (result.statistic, result.df1, result.df2) == (pytest.approx(by_hand), 3, 36)
