"""A loopback file server that can be told to misbehave."""

import json
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote


class Handler(BaseHTTPRequestHandler):
    """Serves `server.folder`. Each request for a file first uses up one of its `server.faults`."""

    def do_GET(self):
        name, wanted = unquote(self.path[1:]), self.headers.get("Range")
        self.server.requests.append((name, wanted))
        fault = (self.server.faults.get(name) or [{}]).pop(0)
        file = self.server.folder / name
        if "status" in fault or not file.is_file():
            return self.answer(fault.get("status", 404), b"", fault.get("headers", {}))
        content = file.read_bytes()
        if not wanted or fault.get("ignore_range"):
            return self.answer(200, content, {}, fault.get("cut"))
        start = int(wanted.removeprefix("bytes=").removesuffix("-"))
        span = {"Content-Range": f"bytes {start}-{len(content) - 1}/{len(content)}"}
        status = 206 if start < len(content) else 416
        return self.answer(status, content[start:], span, fault.get("cut"))

    def do_POST(self):
        self.server.queries.append(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
        self.answer(200, json.dumps(self.server.answer).encode(), {})

    def answer(self, status, body, headers, cut=None):
        self.send_response(status)
        for key, value in (headers | {"Content-Length": len(body)}).items():
            self.send_header(key, str(value))
        self.end_headers()
        self.wfile.write(body[:cut])

    def log_message(self, *_):
        pass


@contextmanager
def serving(folder):
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.folder, server.url = folder, f"http://127.0.0.1:{server.server_port}"
        server.faults, server.requests, server.queries, server.answer = {}, [], [], {}
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
