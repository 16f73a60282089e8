import hashlib
import random
import time
from email.utils import formatdate

import pytest

from tests.support.server import serving
from vigilance.datasets import transfer
from vigilance.datasets.download import fetch
from vigilance.datasets.registry import source_files
from vigilance.errors import InputError

CONTENT = random.Random(0).randbytes(2**20)
SHA256 = hashlib.sha256(CONTENT).hexdigest()
PIECE = 2**16
ADVICE = "Run again, or save the file as DIR/set/a.edf"


@pytest.fixture
def server(monkeypatch, tmp_path_factory):
    monkeypatch.delenv("VIGILANCE_MIRROR", raising=False)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    folder = tmp_path_factory.mktemp("served")
    (folder / "whole").write_bytes(CONTENT)
    (folder / "changed").write_bytes(CONTENT[::-1])
    with serving(folder) as running:
        running.waits = []
        monkeypatch.setattr(transfer, "sleep", running.waits.append)
        yield running


def fetched(server, folder, path="whole", checksum=SHA256, snapshot=None):
    fetch("set/a.edf", f"{server.url}/{path}", checksum, folder / "a.edf", snapshot)
    assert [file.name for file in folder.iterdir()] == ["a.edf"]
    return (folder / "a.edf").read_bytes()


@pytest.mark.parametrize("checksum", [SHA256, f"md5:{hashlib.md5(CONTENT).hexdigest()}"])
def test_a_whole_download_is_kept(server, tmp_path, checksum):
    assert fetched(server, tmp_path, checksum=checksum) == CONTENT


@pytest.mark.parametrize(("path", "cause"), [("changed", "checksum"), ("gone", "HTTP 404")])
def test_a_broken_download_leaves_nothing_and_says_what_to_do(server, tmp_path, path, cause):
    with pytest.raises(InputError, match=f"{cause}.*{ADVICE}"):
        fetched(server, tmp_path, path)
    assert not list(tmp_path.iterdir()) and len(server.requests) == 1


def test_a_busy_server_gets_longer_waits_or_the_one_it_asks_for(server, tmp_path):
    asked = [40, formatdate(time.time() + 100, usegmt=True), "soon"]
    server.faults["whole"] = [{"status": 500}, {"status": 503}]
    server.faults["whole"] += [{"status": 429, "headers": {"Retry-After": a}} for a in asked]
    assert fetched(server, tmp_path) == CONTENT
    assert server.waits == [1, 2, 40, pytest.approx(100, abs=30), 16]


def test_a_wait_of_hours_is_refused(server, tmp_path):
    server.faults["whole"] = [{"status": 429, "headers": {"Retry-After": 7200}}]
    with pytest.raises(InputError, match="asks to wait 120 min"):
        fetched(server, tmp_path)
    assert not server.waits


def test_dropped_connections_resume_for_as_long_as_they_get_on(server, tmp_path):
    server.faults["whole"] = [{"cut": PIECE} for _ in range(10)]
    assert fetched(server, tmp_path) == CONTENT
    assert [span for _, span in server.requests[1:]] == [
        f"bytes={n * PIECE}-" for n in range(1, 11)
    ]


def test_a_server_without_ranges_starts_again_and_is_not_tried_for_ever(server, tmp_path):
    server.faults["whole"] = [{"cut": PIECE, "ignore_range": True} for _ in range(7)]
    server.faults["whole"] += [{"ignore_range": True}]
    with pytest.raises(InputError, match="failed"):
        fetched(server, tmp_path)
    assert fetched(server, tmp_path) == CONTENT and len(server.requests) == 8


def test_the_next_run_resumes_what_a_failed_one_left(server, tmp_path):
    server.faults["whole"] = [{"cut": 3 * PIECE}, *({"status": 502} for _ in range(6))]
    with pytest.raises(InputError, match=f"HTTP 502.*goes on from there.*{ADVICE}"):
        fetched(server, tmp_path)
    assert server.waits == [1, 2, 4, 8, 16, 32] and not (tmp_path / "a.edf").exists()
    assert fetched(server, tmp_path) == CONTENT
    assert server.requests[-1] == ("whole", f"bytes={3 * PIECE}-")


@pytest.mark.parametrize("left", [b"other", CONTENT, CONTENT + b"more"], ids=len)
def test_whatever_a_killed_run_left_ends_as_the_right_file(server, tmp_path, left):
    (tmp_path / ".a.edf.part").write_bytes(left)
    assert fetched(server, tmp_path) == CONTENT


@pytest.mark.parametrize("path", ["changed", "gone"])
def test_a_file_that_openneuro_has_since_replaced_comes_from_the_snapshot(server, tmp_path, path):
    snapshot = {"api": f"{server.url}/graphql", "id": "ds1", "tag": path}
    server.answer = {"data": {"snapshot": None}, "errors": [{"message": "no such tag"}]}
    with pytest.raises(InputError, match=f"gave no address for it in version {path}"):
        fetched(server, tmp_path, path, snapshot=snapshot)
    files = [{"filename": "a.edf", "urls": [f"{server.url}/whole"]}]
    server.answer = {"data": {"snapshot": {"files": files}}}
    assert fetched(server, tmp_path, path, snapshot=snapshot) == CONTENT
    assert f'snapshot(datasetId: "ds1", tag: "{path}")' in server.queries[-1]["query"]


def test_a_mirror_is_used_and_checked(server, tmp_path, monkeypatch):
    monkeypatch.setenv("VIGILANCE_MIRROR", str(tmp_path))
    arguments = ("a.edf", f"{server.url}/whole", SHA256, tmp_path / "out" / "a.edf")
    with pytest.raises(InputError, match="not in the mirror"):
        fetch(*arguments)
    (tmp_path / "a.edf").write_bytes(b"other")
    with pytest.raises(InputError, match="checksum is wrong"):
        fetch(*arguments)
    (tmp_path / "a.edf").write_bytes(CONTENT)
    fetch(*arguments)
    assert arguments[-1].read_bytes() == CONTENT


@pytest.mark.parametrize("source", ["eegmat", "eegmmidb", "fat-wake", "muse-states"])
def test_the_registry_has_the_checksums_of_the_real_files(mirror, source):
    present = [f for f in source_files(source).values() if (mirror / source / f.name).exists()]
    assert len(present) >= 6
    for file in present:
        assert hashlib.sha256((mirror / source / file.name).read_bytes()).hexdigest() == file.sha256
