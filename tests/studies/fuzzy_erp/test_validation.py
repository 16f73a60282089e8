import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import balanced_accuracy_score

from tests.support.fuzzy_erp import settings_with
from vigilance.project import RESOURCES, read_yaml
from vigilance.studies.fuzzy_erp import tests as study_tests
from vigilance.studies.fuzzy_erp.report.validity import printed_validation
from vigilance.studies.fuzzy_erp.validation import levels, score_tables, with_levels

MODEL = settings_with()["model"]


def group(scores):
    return scores[scores["subject"] == "all"].set_index(["model", "labels", "metric"])["value"]


def table(vigilance, accuracy):
    people = {"subject": list("abc")[: len(vigilance)], "state": "task"}
    return with_levels(pd.DataFrame(people | {"vigilance": vigilance, "accuracy": accuracy}), MODEL)


def test_the_papers_table_6_by_its_own_bands():
    printed = printed_validation(read_yaml(RESOURCES / "published" / "fuzzy_erp.yaml"), MODEL)
    scores = group(score_tables(printed)[0])
    assert scores["fuzzy_rules", "real", "accuracy"] == pytest.approx(0.9)
    assert scores["always_high", "real", "accuracy"] == pytest.approx(0.85)
    assert scores["fuzzy_rules", "real", "balanced_accuracy"] == pytest.approx(
        balanced_accuracy_score(printed["accuracy_level"], printed["vigilance_level"])
    )
    correlation = study_tests.correlation(printed)[0]
    assert (round(correlation.effect_size, 2), round(correlation.p, 3)) == (0.4, 0.079)


def test_a_level_begins_at_its_border():
    found = levels(pd.Series([1.49, 1.5, 5, 7.99, 8, np.nan]), MODEL["vigilance_levels"])
    assert found.fillna("").tolist() == ["very low", "low", "moderate", "moderate", "high", ""]


def test_the_sham_control_takes_other_peoples_vigilance():
    scores = group(score_tables(table([9, 9, 6], [0.9, 0.9, 0.6]))[0])
    assert scores["fuzzy_rules", "real", "accuracy"] == 1
    assert scores["fuzzy_rules", "sham", "accuracy"] == pytest.approx((0.5 + 0.5 + 0) / 3)


def test_what_cannot_be_scored_has_a_reason():
    scores, impossible = score_tables(table([9, 9, np.nan], [0.9, np.nan, 0.9]))
    assert set(scores["subject"]) == {"all", "a"} and set(scores["labels"]) == {"real"}
    assert impossible.groupby("subject")["reason"].first().tolist() == [
        "nobody else did the same phase",
        "there are no key presses to compare vigilance with",
        "no segment has a vigilance value",
    ]
