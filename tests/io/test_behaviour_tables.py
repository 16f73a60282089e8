import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from vigilance.errors import InputError
from vigilance.io.behaviour_tables import read_ratings, read_trials


def saved(folder, text, encoding="utf-8"):
    path = folder / "sub-01_task-vrt_beh.tsv"
    path.write_text(text, encoding)
    return path


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("stage\tresponse_time\tcorrect\n1\t0.5\t1\n1\tn/a\t0\n2\t0.75\tn/a\n", "utf-8"),
        ("VRT\n\nStage;Response Time;Correct\n1;0,5;TRUE\n\n1;;FALSE\n2;0,75;\n", "utf-16"),
    ],
)
def test_trials_read_the_same_however_they_were_saved(tmp_path, text, encoding):
    trials = read_trials(saved(tmp_path, text, encoding), 30)
    assert trials["stage"].tolist() == ["1", "1", "2"]
    np.testing.assert_equal(trials["response_time"].to_numpy(), [0.5, np.nan, 0.75])
    np.testing.assert_equal(trials["correct"].to_numpy(), [1, 0, np.nan])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("response_time\n412\n380\n", "milliseconds"),
        ("response_time\n0.4\n-1\n", "line 3: response_time is -1"),
        ("response_time\tcorrect\n0.4\tmaybe\n", "line 2: correct is 'maybe'"),
        ("stage\tresponse_time\n1\t0.4\n\t0.5\n", "line 3: the stage is empty"),
        ("response_time\n", "no rows"),
        ("rt\n0.4\n", "no header row with the columns response_time"),
    ],
)
def test_a_faulty_table_is_refused_with_its_cause(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read_trials(saved(tmp_path, text), 30)


def test_a_rating_off_its_scale_is_named_by_row(tmp_path):
    with pytest.raises(InputError, match="line 3: the rating 77 is off the scale from 1 to 9"):
        read_ratings(saved(tmp_path, "rating\n7\n77\n"), [1, 9])


@given(st.lists(st.integers(1, 9), min_size=1))
def test_a_scale_of_alertness_is_mirrored(tmp_path_factory, ratings):
    path = saved(tmp_path_factory.mktemp("beh"), "\n".join(["rating", *map(str, ratings)]))
    assert read_ratings(path, [1, 9])["rating"].tolist() == ratings
    assert read_ratings(path, [9, 1])["rating"].tolist() == [10 - rating for rating in ratings]
