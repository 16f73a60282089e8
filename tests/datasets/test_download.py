import hashlib
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from vigilance.datasets.download import fetch
from vigilance.datasets.registry import source_files
from vigilance.errors import InputError

CONTENT = b"EEG" * 1000
SHA256 = hashlib.sha256(CONTENT).hexdigest()


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        bodies = {"/whole": CONTENT, "/cut": CONTENT[:100], "/changed": CONTENT.lower()}
        if self.path not in bodies:
            return self.send_error(404)
        self.send_response(200)
        self.send_header("Content-Length", str(len(CONTENT)))
        self.end_headers()
        return self.wfile.write(bodies[self.path])


@pytest.fixture
def server(monkeypatch):
    monkeypatch.delenv("VIGILANCE_MIRROR", raising=False)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Handler) as running:
        threading.Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{running.server_port}"
        running.shutdown()


def test_a_whole_download_is_kept(server, tmp_path):
    fetch("set/a.edf", f"{server}/whole", SHA256, tmp_path / "a.edf")
    assert (tmp_path / "a.edf").read_bytes() == CONTENT


@pytest.mark.parametrize(
    ("path", "cause"), [("cut", "failed"), ("changed", "checksum"), ("gone", "HTTP 404")]
)
def test_a_broken_download_leaves_nothing_and_says_what_to_do(server, tmp_path, path, cause):
    with pytest.raises(InputError, match=f"{cause}.*Run again, or save the file as DIR/set/a.edf"):
        fetch("set/a.edf", f"{server}/{path}", SHA256, tmp_path / "a.edf")
    assert not list(tmp_path.iterdir())


def test_a_mirror_is_used_and_checked(server, tmp_path, monkeypatch):
    monkeypatch.setenv("VIGILANCE_MIRROR", str(tmp_path))
    arguments = ("a.edf", f"{server}/whole", SHA256, tmp_path / "out" / "a.edf")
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
