from contextlib import suppress
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from vigilance.errors import InputError
from vigilance.importing.manifest import read_manifest
from vigilance.importing.sources import Details

CLEAN = "file,subject,task,run,sfreq,eye\nraw/é.csv,01,rest,1,127.5,\nb.csv,02,drive,2,,b.asc\n"
EXPECTED = [
    ("raw/é.csv", "sub-01_task-rest_run-1", None, 127.5),
    ("b.csv", "sub-02_task-drive_run-2", None, None),
    ("b.asc", "sub-02_task-drive_run-2", "eye", None),
]


def read(path, content=None, **fixed):
    if content is not None:
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    sources, warnings = read_manifest(path, fixed, Details())
    return [
        (
            s.file.relative_to(path.parent).as_posix(),
            s.recording.name,
            s.kind,
            s.details.reading.sfreq,
        )
        for s in sources
    ], warnings


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        CLEAN.replace(",", ";").replace("127.5", "127,5").encode("cp1252"),
        "My recordings,,\n\n" + CLEAN.replace("file,subject", "File , SUBJECT") + ",,,,,\n",
        CLEAN.replace("raw/", "raw\\").replace(",1,", ",1.0,").replace(",01,", ",sub-01,"),
    ],
)
def test_the_way_of_saving_does_not_matter(tmp_path, content):
    assert read(tmp_path / "m.csv", content) == (EXPECTED, [])


def test_a_workbook_reads_like_text(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["File", "Subject", "Task", "Run", "sfreq", "eye"])
    book.active.append(["raw/é.csv", "01", "rest", 1, 127.5])
    book.active.append(["b.csv", "02", "drive", 2.0, None, "b.asc"])
    book.save(tmp_path / "m.xlsx")
    assert read(tmp_path / "m.xlsx") == (EXPECTED, [])


def test_an_option_stands_in_and_a_mistyped_column_is_named(tmp_path):
    found, warnings = read(tmp_path / "m.csv", "file,subject,sesion\na.csv,1,2\n", task="rest")
    assert found == [("a.csv", "sub-1_task-rest", None, None)]
    assert "Did you mean 'session'" in warnings[0]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("file,subject,task\n", "no rows"),
        ("file,task\na.csv,rest\n", "subject"),
        (CLEAN.replace(",02,", ",,"), "line 3: the cell under subject is empty"),
        (CLEAN.replace("raw/é.csv", ""), "line 2: the cell under file is empty"),
        (CLEAN.replace("drive", "long drive"), "line 3: .* as in 'longdrive'"),
        (CLEAN.replace("127.5", "0"), "line 2: sfreq is 0"),
        (CLEAN.replace("b.csv", "b\0.csv"), "line 3"),
    ],
)
def test_a_fault_is_named(tmp_path, content, expected):
    with pytest.raises(InputError, match=expected):
        read(tmp_path / "m.csv", content)


@given(st.integers(0, len(CLEAN)), st.integers(0, 20), st.binary(max_size=6))
def test_an_altered_manifest_gives_names_inside_the_tree_or_an_error(
    tmp_path_factory, start, length, patch
):
    path, content = tmp_path_factory.getbasetemp() / "altered.csv", CLEAN.encode()
    path.write_bytes(content[:start] + patch + content[start + length :])
    with suppress(InputError):
        for source in read_manifest(path, {}, Details())[0]:
            assert Path(source.recording.stem).parts[1:] == ("eeg", source.recording.name)
