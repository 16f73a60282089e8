import gzip
import os
import zipfile

import pytest

from tests.support import device_files as make
from tests.support.device_files import saved
from vigilance.errors import InputError
from vigilance.io.devices import limits, source
from vigilance.io.devices.read import read_device_file

MUSE = make.muse_lsl(make.muse_rows(), {1000: 2})


def zipped(folder, members):
    with zipfile.ZipFile(folder / "a.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return folder / "a.zip"


def test_an_archive_writes_nothing_whatever_its_member_is_called(tmp_path, monkeypatch):
    (inner := tmp_path / "é: inner folder").mkdir()
    monkeypatch.chdir(inner)
    path = zipped(inner, {"../outside.csv": MUSE})
    assert read_device_file(path).duration == 4
    assert sorted(tmp_path.rglob("*")) == [inner, path]


def test_blocks_join_without_a_seam(tmp_path, monkeypatch):
    path = saved(tmp_path, gzip.compress(MUSE.encode()))
    whole = read_device_file(path).raw
    monkeypatch.setattr(source, "_BLOCK_CHARACTERS", 5000)
    pieces = read_device_file(path).raw
    assert (pieces.get_data() == whole.get_data()).all()
    assert list(pieces.annotations.onset) == list(whole.annotations.onset) == [1000 / 256]


def test_a_file_past_the_limit_is_refused_unread(tmp_path):
    os.truncate(path := saved(tmp_path, MUSE), limits.MAX_FILE_BYTES + 1)  # sparse
    with pytest.raises(InputError, match="larger than 16 GB"):
        read_device_file(path)


def test_archives_that_unpack_to_too_much_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "RATIO_APPLIES_FROM_BYTES", 2**20)
    text = MUSE[:2000] + " " * 2**22
    for path in (zipped(tmp_path, {"a.csv": text}), saved(tmp_path, gzip.compress(text.encode()))):
        with pytest.raises(InputError, match="unpacks to more than the limit"):
            read_device_file(path)


def test_too_many_values_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_VALUES", 1000)
    for content in (MUSE, make.emotiv_edf(), make.xdf(make.xdf_eeg())):
        with pytest.raises(InputError, match="past the limit"):
            read_device_file(saved(tmp_path, content))


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda folder: folder / "absent.csv", "No such file"),
        (lambda folder: folder, "not a file"),
        (lambda folder: saved(folder, ""), "is empty"),
        (lambda folder: saved(folder, MUSE.split("\n")[0]), "header and no samples"),
        (lambda folder: saved(folder, "Dear reader,\nno data here.\n"), "known format"),
        (lambda folder: saved(folder, bytes(range(256))), "known format"),
        (lambda folder: saved(folder, MUSE + "1" * 70_000), "line is longer than the limit"),
        (lambda folder: saved(folder, gzip.compress(MUSE.encode())[:-99]), "archive is damaged"),
        (lambda folder: zipped(folder, {"a.csv": MUSE, "b.csv": MUSE}), "holds a.csv, b.csv"),
        (lambda folder: zipped(folder, {"[Content_Types].xml": "", "xl": ""}), "Save .* as CSV"),
    ],
)
def test_refusals_name_the_file_and_the_cause(tmp_path, build, message):
    path = build(tmp_path)
    with pytest.raises(InputError, match=message) as refusal:
        read_device_file(path)
    assert str(refusal.value).startswith(str(path))
