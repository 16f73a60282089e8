"""The page, the server-sent events that feed it, and the few actions that it may ask for."""

import base64
import hashlib
import hmac
import ipaddress
import json
import secrets
import socket
import socketserver
import sys
import threading
from collections.abc import Callable, Iterator
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from typing import Any
from urllib.parse import parse_qs, quote, urlsplit

import psutil

from vigilance.errors import InputError
from vigilance.project import TEMPLATES, Settings

LOOPBACK, DEFAULT_PORT = "127.0.0.1", 8642
MIN_TOKEN_LENGTH = 16
MAX_CONNECTIONS = 64
BEAT_SECONDS = 0.25
OWN_HEADER = "X-Vigilance"
_PARTING_SECONDS = 1


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.casefold() == "localhost"


def token_for(host: str, given: str | None) -> str | None:
    """Beyond loopback there is always one."""
    if given is not None and len(given) < MIN_TOKEN_LENGTH:
        raise InputError(
            f"the token has under {MIN_TOKEN_LENGTH} characters, and could be guessed. "
            "Give a longer one, or none to have one made."
        )
    return given or (None if is_loopback(host) else secrets.token_urlsafe(16))


class PageServer(socketserver.ThreadingTCPServer):
    daemon_threads = True
    allow_reuse_address = sys.platform != "win32"  # there it would take over a port in use

    def __init__(self, host: str, port: int, token: str | None) -> None:
        self.address_family = socket.AF_INET6 if ":" in host else socket.AF_INET
        self.host, self.token = host, token_for(host, token)
        self.page, self.policy = _page()
        self.actions: dict[str, Callable[[], str]] = {}  # by path; each answers why not, or nothing
        self._changed, self._readers = threading.Condition(), 0
        self._message, self._number, self._repeat, self._closed = b"", 0, False, False
        self._free = threading.BoundedSemaphore(MAX_CONNECTIONS)
        super().__init__((host, port), _Handler)
        threading.Thread(target=self.serve_forever, args=(0.1,), daemon=True).start()

    @property
    def urls(self) -> list[str]:
        hosts = [self.host]
        if self.host in ("0.0.0.0", "::", ""):
            every = (a for own in psutil.net_if_addrs().values() for a in own)
            hosts = [a.address for a in every if a.family == socket.AF_INET]
        query = f"?token={quote(self.token, safe='')}" if self.token else ""
        bracketed = (f"[{host}]" if ":" in host else host for host in hosts)
        return [f"http://{host}:{self.server_address[1]}/{query}" for host in bracketed]

    def publish(self, status: Settings, repeat: bool = False) -> None:
        """Only a status that cannot go stale is repeated. So a monitor that hangs falls silent."""
        with self._changed:
            self._message = f"data: {json.dumps(status, allow_nan=False)}\n\n".encode()
            self._number, self._repeat = self._number + 1, repeat
            self._changed.notify_all()

    def messages(self) -> Iterator[bytes]:
        """From the next one on. A slow reader holds up nobody, and misses all but the latest."""
        with self._changed:
            seen, self._readers = self._number, self._readers + 1
        try:
            while not self._closed or self._number != seen:
                with self._changed:
                    if self._number == seen:
                        self._changed.wait(BEAT_SECONDS)
                    news, seen, message = self._number != seen, self._number, self._message
                if news or self._repeat:
                    yield message
        finally:
            with self._changed:
                self._readers -= 1
                self._changed.notify_all()

    def close(self) -> None:
        self.shutdown()
        with self._changed:
            self._closed = True
            self._changed.notify_all()
            self._changed.wait_for(lambda: not self._readers, _PARTING_SECONDS)
        self.server_close()

    def process_request_thread(self, request: Any, client_address: Any) -> None:
        if not self._free.acquire(blocking=False):
            self.shutdown_request(request)
            return
        try:
            super().process_request_thread(request, client_address)
        finally:
            self._free.release()

    def handle_error(self, request: Any, client_address: Any) -> None:
        if not isinstance(sys.exception(), OSError):  # which is a browser that has left
            super().handle_error(request, client_address)


class _Handler(BaseHTTPRequestHandler):
    server: PageServer
    timeout = 10
    disable_nagle_algorithm = True

    def do_GET(self) -> None:
        path, _, query = self.path.partition("?")
        if refusal := self._refusal(query):
            self._answer(HTTPStatus.FORBIDDEN, "text/plain", refusal.encode())
        elif path == "/":
            self._answer(HTTPStatus.OK, "text/html", self.server.page)
        elif path == "/events":
            self._answer(HTTPStatus.OK, "text/event-stream", b"")
            for message in self.server.messages():
                self.wfile.write(message)
        else:
            self._answer(HTTPStatus.NOT_FOUND, "text/plain", b"There is no such page.")

    def do_POST(self) -> None:
        """Any site can have a browser post here, but none can add a header without our leave."""
        path, _, query = self.path.partition("?")
        if refusal := self._refusal(query):
            self._answer(HTTPStatus.FORBIDDEN, "text/plain", refusal.encode())
        elif OWN_HEADER not in self.headers:
            self._answer(HTTPStatus.FORBIDDEN, "text/plain", b"Only the monitor's page may ask.")
        elif not (action := self.server.actions.get(path)):
            self._answer(HTTPStatus.NOT_FOUND, "text/plain", b"This monitor does not offer that.")
        elif refusal := action():
            self._answer(HTTPStatus.CONFLICT, "text/plain", refusal.encode())
        else:
            self._answer(HTTPStatus.NO_CONTENT, "text/plain", b"")

    def _refusal(self, query: str) -> str:
        """Without a token, a site that points its own name at 127.0.0.1 must not read the page."""
        if self.server.token:
            given = parse_qs(query).get("token", [""])[0]
            right = hmac.compare_digest(given.encode(), self.server.token.encode())
            return "" if right else "This page needs its token. Open the address as it was printed."
        try:
            host = urlsplit(f"//{self.headers.get('Host', '')}").hostname or ""
        except ValueError:
            host = ""
        return "" if is_loopback(host) else "This page is served to 127.0.0.1 and localhost only."

    def _answer(self, status: HTTPStatus, kind: str, content: bytes) -> None:
        self.send_response(status)
        self.send_header("Content-Type", f"{kind}; charset=utf-8")
        self.send_header("Content-Security-Policy", self.server.policy)
        self.send_header("Cache-Control", "no-store")
        self.send_header("Referrer-Policy", "no-referrer")
        self.send_header("X-Content-Type-Options", "nosniff")
        if content:
            self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        self.wfile.write(content)

    def log_message(self, format: str, *args: Any) -> None:
        """Nothing: it would show the token, and break up the status line."""


def _page() -> tuple[bytes, str]:
    """One file, and a policy that lets it run its own script and reach its own server only."""
    page = (TEMPLATES / "monitor.html").read_text("utf-8")
    rules = ["default-src 'none'", "connect-src 'self'", "img-src data:", "frame-ancestors 'none'"]
    for tag, name in (("style", "monitor.css"), ("script", "monitor.js")):
        text = (TEMPLATES / name).read_text("utf-8")
        page = page.replace(f"<{tag}></{tag}>", f"<{tag}>{text}</{tag}>")
        digest = base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()
        rules.append(f"{tag}-src 'sha256-{digest}'")
    return page.encode(), "; ".join(rules)
