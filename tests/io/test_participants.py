import pytest

from vigilance.io.participants import participant_warnings


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("participant_id\tage\nsub-01\t30\nsub-02\t31\n", None),
        ("People\r\nParticipant ID;Age\r\n SUB-01;30\r\n;\r\n02;31\r\n", None),
        ("participant_id\tage\n", "has a header and no rows"),
        ("participant_id\nsub-01\nsub-02\n", "has one column"),
        ("participant_id\tage\nsub-01\t30\nsub-2\t31\n", "Without a folder: 2. Not listed: 02"),
        ("who\tage\n", "no header row with the columns participant_id"),
    ],
)
def test_faults_warn_and_name_the_file(tmp_path, text, warning):
    for person in ("sub-01", "sub-02"):
        (tmp_path / person).mkdir()
    (tmp_path / "participants.tsv").write_text(text, "utf-16")
    found = participant_warnings(tmp_path)
    assert len(found) == bool(warning)
    assert all("participants.tsv" in line and warning in line for line in found)
