from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from vigilance.errors import InputError
from vigilance.importing.pattern import files_under, labels_by_pattern

LABELS = st.text("abcXYZ019", min_size=1, max_size=6)


@pytest.mark.parametrize(
    ("pattern", "name", "subject", "task"),
    [
        ("{subject}_{task}.csv", "x/p1_eyes_fermés.CSV", "p1", "eyesfermes"),
        ("{subject}_{task}", "p1_rest.asc.gz", "p1", "rest"),
        ("{subject}\\{task} (*).csv", "x/sub-07/rest (2).csv", "07", "rest"),
        ("{subject}/{subject}-{task}.edf", "a-b/a-b-rest.edf", "ab", "rest"),
    ],
)
def test_labels_come_from_the_name(pattern, name, subject, task):
    found = labels_by_pattern([Path(name), Path("notes.txt")], pattern, {})
    assert found == {Path(name): {"subject": subject, "task": task}}


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("{subjet}_{task}.csv", "Did you mean 'subject'"),
        ("{subject}.csv", "--task"),
        ("{subject}{task}.csv", "touch"),
        ("{subject}_{task}.edf", "matches no file.*1-1_a.csv"),
        ("{subject}_{task}.csv", "'1-1' and '11'"),
        ("{subject}_{task}" + "_*" * 9, "over 8"),
    ],
)
def test_a_fault_is_named(pattern, expected):
    with pytest.raises(InputError, match=expected):
        labels_by_pattern([Path("1-1_a.csv"), Path("11_b.csv")], pattern, {})


def test_hidden_files_and_the_tree_itself_are_passed_over(tmp_path):
    for name in ("a.csv", "._a.csv", ".git/b.csv", "bids/c.tsv", "d.mff/info.xml"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()
    assert files_under([tmp_path], tmp_path / "bids") == [tmp_path / "a.csv", tmp_path / "d.mff"]


@given(LABELS, LABELS, st.text("_- .+()[]$^|", min_size=1, max_size=3))
def test_a_name_gives_back_the_labels_that_made_it(subject, task, between):
    file = Path(f"{subject}{between}{task}.csv")
    found = labels_by_pattern([file], f"{{subject}}{between}{{task}}.csv", {"run": "1"})
    assert found == {file: {"subject": subject, "task": task, "run": "1"}}


@given(st.lists(st.sampled_from(["{subject}", "{run}", "{", "}", "*", "_", "(", "/", ".csv"])))
def test_any_pattern_gives_a_subject_or_an_error(parts):
    with suppress(InputError):
        found = labels_by_pattern([Path("a_1.csv")], "".join(parts), {"task": "rest"})
        assert found[Path("a_1.csv")]["subject"]
