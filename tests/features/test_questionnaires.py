import json

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from vigilance.errors import InputError
from vigilance.features.questionnaires import score_items, score_questionnaire
from vigilance.io.phenotype import find_tables, load_scale, match_subject

SUBJECTS = ["01", "02"]
VAS = "participant_id\tmood_before\tmood_after\n"
TLX = ["mental", "physical", "temporal", "performance", "effort", "frustration"]


@pytest.fixture
def score(tmp_path):
    def run(text, name="vas"):
        (tmp_path / f"{name}.tsv").write_text(text)
        return score_questionnaire(tmp_path / f"{name}.tsv", name, SUBJECTS)

    return run


@given(st.lists(st.integers(0, 100), min_size=8, max_size=8))
def test_gva_follows_monks_formulas(millimetres):
    mm = pd.Series(millimetres, load_scale("gva").items)
    scores = score_items(pd.DataFrame([mm / 10]), "gva").iloc[0]
    assert scores.vigor == pytest.approx((mm.alert + 300 - mm.sleepy - mm.effort - mm.weary) / 4)
    assert scores.affect == pytest.approx((mm.happy + mm.calm + 200 - mm.sad - mm.tense) / 4)


def tlx(weights=""):
    header = TLX + [f"{item} weight" for item in TLX if weights]
    return f"participant_id,{','.join(header)}\nsub-01,20,2,10,4,12,6,{weights}"


def test_workload_is_weighted_only_if_there_are_weights(score):
    assert score(tlx(), "nasa_tlx").scores.loc["01"].to_dict() == {"workload": 9}
    weighted = score(tlx("5,0,3,1,4,2"), "nasa_tlx").scores.loc["01", "weighted_workload"]
    assert weighted == pytest.approx((100 + 30 + 4 + 48 + 12) / 15)
    assert np.isnan(score(tlx("5,0,3,1,4,"), "nasa_tlx").scores.loc["01", "weighted_workload"])


@pytest.mark.parametrize("weights", ["5,5,5,5,5,5", "15,0,0,0,0,0"])
def test_impossible_weights_are_refused(score, weights):
    with pytest.raises(InputError, match=r"line 2: the weights .* add up to 15"):
        score(tlx(weights), "nasa_tlx")


def test_a_typed_table_and_a_workbook_equal_the_clean_table(score, tmp_path):
    clean = score(VAS + "sub-01\t7.5\t5\nsub-02\t6\t8\n")
    assert clean.scores["mood_change"].to_dict() == {"01": -2.5, "02": 2} and not clean.warnings
    typed = score("Mood ratings;;\n\nParticipant;After;Mood Before\nSUB-02;8;6\n;;\n1;5;7,5\n")
    book = openpyxl.Workbook()
    for row in [["Mood"], ["Participant ID", "MoodBefore", "mood-after"], [1, 7.5, 5], [2, 6, "8"]]:
        book.active.append(row)
    book.save(tmp_path / "VAS.xlsx")
    for other in (typed, score_questionnaire(tmp_path / "VAS.xlsx", "vas", SUBJECTS)):
        pd.testing.assert_frame_equal(other.items, clean.items)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (
            "sub-01\t7\t5\nsub-02\t6\t80",
            "line 3: mood_after of sub-02 is 80, off its scale of 0 to 10",
        ),
        ("sub-01\t-1\t5", "line 2: mood_before of sub-01 is -1"),
        ("sub-01\t7\t5\n1\t6\t8", "line 3: sub-01 is also in line 2"),
    ],
)
def test_faults_are_named_by_row(score, rows, message):
    with pytest.raises(InputError, match=message):
        score(VAS + rows)


def test_a_sidecar_states_another_range(score, tmp_path):
    ranges = {"mood_before": {"Maximum": 100}, "Mood After": {"Minimum": 1, "Maximum": 5}}
    (tmp_path / "vas.json").write_text(json.dumps(ranges))
    assert score(VAS + "sub-01\t75\t3").items.loc["01"].tolist() == [7.5, 5]
    (tmp_path / "vas.json").write_text('{"mood_before": {"Maximum": "ten"}}')
    with pytest.raises(InputError, match=r"vas\.json: mood_before runs from 0 to 'ten'"):
        score(VAS)


def test_mismatched_people_and_blanks_are_named(score):
    found = score(VAS + "sub-01\t7\t\nsub-20\t6\t8\n")
    assert found.scores["mood_change"].isna().to_dict() == {"01": True}
    stranger, unrated, blank = found.warnings
    assert "sub-20 (line 3)" in stranger and "sub-02" in unrated and "mood_after of sub-01" in blank


def test_a_header_alone_is_a_warning(score):
    found = score(VAS)
    assert found.scores.empty and found.warnings == ["vas.tsv: has a header, but no ratings."]


@pytest.mark.parametrize(
    ("typed", "meant"),
    [("sub-01", "01"), ("001", "001"), ("1", None), ("10.0", "10"), ("p2", "P02"), ("", None)],
)
def test_an_id_matches_only_if_one_subject_can_be_meant(typed, meant):
    assert match_subject(typed, ["01", "001", "10", "100", "P02"]) == meant


def test_tables_are_found_however_they_are_spelled():
    files = ["NASA-TLX.xlsx", "~$NASA-TLX.xlsx", "gva.json", "GVA.csv", "handedness.tsv"]
    found = {scale: path.name for scale, path in find_tables(files).items()}
    assert found == {"gva": "GVA.csv", "nasa_tlx": "NASA-TLX.xlsx"}
    with pytest.raises(InputError, match=r"GVA\.csv, gva\.tsv"):
        find_tables([*files, "gva.tsv"])
