"""Every public name of a release is still there, and can be called as it could then."""

import io
import subprocess
import tarfile

import griffe
import pytest

from vigilance.project import ROOT

RELEASES = ["11020fb", "50cd0a5"]


def library(folder):
    options = {"resolve_aliases": True, "resolve_external": False, "allow_inspection": False}
    return griffe.load("vigilance", search_paths=[folder], try_relative_path=False, **options)


def breaks(old, new):
    """A constant may have a new value, such as one more column."""
    return [
        found.explain()
        for found in griffe.find_breaking_changes(old, new)
        if found.kind != griffe.BreakageKind.ATTRIBUTE_CHANGED_VALUE
    ]


@pytest.mark.parametrize("commit", RELEASES)
def test_no_name_or_argument_of_a_release_is_gone(commit, tmp_path):
    command = ["git", "-C", ROOT, "archive", commit, "workflow/vigilance"]
    if (done := subprocess.run(command, capture_output=True)).returncode:
        pytest.skip(f"needs a clone with the commit {commit}")
    with tarfile.open(fileobj=io.BytesIO(done.stdout)) as archive:
        archive.extractall(tmp_path, filter="data")
    assert breaks(library(tmp_path / "workflow"), library(ROOT / "workflow")) == []


def test_a_loss_is_noticed_and_a_move_is_not(tmp_path):
    versions = {
        "old": {"a": "def moved(x): ...\ndef changed(x): ...\ndef gone(): ..."},
        "new": {
            "a": "from vigilance.b import moved\ndef changed(y): ...",
            "b": "def moved(x): ...",
        },
    }
    for version, modules in versions.items():
        (package := tmp_path / version / "vigilance").mkdir(parents=True)
        for name, source in (modules | {"__init__": ""}).items():
            (package / f"{name}.py").write_text(source)
    found = " ".join(breaks(library(tmp_path / "old"), library(tmp_path / "new")))
    assert "gone" in found and "changed" in found and "moved:" not in found
