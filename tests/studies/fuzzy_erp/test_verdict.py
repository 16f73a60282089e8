"""The page's first sentences, on cohorts whose answer is known."""

import numpy as np
import pandas as pd
import pingouin
import pytest

from tests.support.fuzzy_erp import settings_with
from vigilance.project import RESOURCES, read_yaml
from vigilance.studies.fuzzy_erp import tests as study_tests
from vigilance.studies.fuzzy_erp.report.validity import printed_validation
from vigilance.studies.fuzzy_erp.report.verdict import verdict
from vigilance.studies.fuzzy_erp.validation import with_levels

MODEL = settings_with()["model"]
FOLLOWS, FITS = "Within a person, vigilance follows", "a person's own vigilance fits better than"


def cohort(vigilance, accuracy):
    """From two arrays, person by phase."""
    subject, state = np.indices(np.shape(vigilance)).reshape(2, -1).astype(str)
    values = {"vigilance": np.ravel(vigilance), "accuracy": np.ravel(accuracy)}
    return with_levels(pd.DataFrame({"subject": subject, "state": state} | values), MODEL)


def agreeing(moderate):
    return cohort(np.where(moderate, 6, 9), np.where(moderate, 0.7, 0.95))


def test_perfect_agreement_passes_even_where_nearly_all_is_high():
    moderate = np.zeros((20, 2), bool)
    moderate[:3, 0] = moderate[3:6, 1] = True
    table = agreeing(moderate)
    text = verdict(table)
    assert text.startswith(FOLLOWS) and "beyond what the order" in text
    assert "40 of 40" in text and f": {FITS}" in text
    assert np.isnan(study_tests.within_people(table)[0].ci_low)  # not from 1 to 1


def test_what_everyone_shares_may_be_the_order_of_the_phases():
    text = verdict(agreeing(np.tile([False, True], (20, 1))))
    assert text.startswith(FOLLOWS) and "the order of the phases could be the cause" in text
    assert FITS not in text


def test_a_constant_answer_does_not_pass():
    accuracy = np.where(np.arange(40).reshape(20, 2) % 7, 0.95, 0.7)
    table = cohort(np.full((20, 2), 9), accuracy)
    assert study_tests.agreement(table)[0].p == 1
    assert "cannot tell" in verdict(table)


def test_a_reversed_link_is_called_that():
    table = agreeing(np.tile(np.eye(2, dtype=bool), (4, 1)))
    assert "moves against accuracy" in verdict(table.assign(vigilance=15 - table["vigilance"]))


def test_few_people_are_told_how_many_a_test_needs():
    text = verdict(agreeing([[True, False], [False, True]]))
    assert "cannot tell" in text and "a test needs 5" in text and "a test needs 4" in text


def test_unrelated_measures_rarely_pass_though_people_and_phases_differ():
    rng = np.random.default_rng(0)

    def measure():
        return rng.normal(0, 1, (6, 1)) + rng.normal(0, 0.5, (6, 3)) - np.arange(3) / 2

    tables = [cohort(8.5 + measure(), 0.83 + measure() / 20) for _ in range(100)]
    p = [(study_tests.agreement(t)[0].p, study_tests.within_people(t)[2].p) for t in tables]
    assert (np.less_equal(p, 0.05).mean(axis=0) <= 0.08).all()


def test_someone_who_missed_a_phase_is_not_exchanged_with_the_others():
    table = agreeing(np.eye(5, 2, dtype=bool)).iloc[:-1]
    assert study_tests.agreement(table)[0].p == pytest.approx(2 / 24)


def test_the_papers_table_6_holds_within_a_person():
    printed = printed_validation(read_yaml(RESOURCES / "published" / "fuzzy_erp.yaml"), MODEL)
    expected = pingouin.rm_corr(printed, "vigilance", "accuracy", "subject")
    r, reversed_, _ = study_tests.within_people(printed)
    assert (r.effect_size, r.p) == pytest.approx((expected["r"].item(), expected["pval"].item()))
    # Only P1 goes the other way. Reversing P1 does better, alone or with P7, who hardly changes.
    assert reversed_.p == 3 / 2**10
    assert verdict(printed).startswith(f"{FOLLOWS} accuracy (r = 0.78")
