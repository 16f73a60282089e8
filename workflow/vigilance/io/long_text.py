"""Long text exports, plain or gzipped, in whatever encoding they were saved."""

import gzip
import io
import zlib
from pathlib import Path

from vigilance.errors import InputError
from vigilance.io.text import likely_encodings

MAX_BYTES = 2**30
MAX_LINES = 20_000_000
_CHUNK = 2**20


def peek(path: Path, size: int = 2**16) -> str:
    """The start of a file as text, or '' if it cannot be read."""
    try:
        with _open(path) as file:
            start = file.read1(size)
    except (OSError, EOFError, zlib.error):
        return ""
    return start.decode(likely_encodings(start)[0], "replace")


def open_long_text(path: Path) -> tuple[io.TextIOWrapper, list[str]]:
    """The text, to be read by line, and a warning if its archive was cut short."""
    content, whole = _unpacked(path)
    warnings = []
    if not whole:
        content = content[: content.rfind(b"\n") + 1]
        warnings.append(f"{path.name}: the archive is cut short. What it holds was read.")
    encodings = likely_encodings(content)
    encoding = encodings[0] if len(encodings) == 1 or _is_utf8(content) else encodings[-1]
    encoding = "utf-8-sig" if encoding == "utf-8" else encoding
    return io.TextIOWrapper(io.BytesIO(content), encoding, errors="replace"), warnings


def _open(path: Path) -> io.BufferedIOBase:
    with path.open("rb") as file:
        packed = file.read(2) == b"\x1f\x8b"
    return gzip.open(path) if packed else path.open("rb")


def _unpacked(path: Path) -> tuple[bytes, bool]:
    content = io.BytesIO()
    lines = 0
    try:
        _check_size(path, path.stat().st_size, lines)
        with _open(path) as file:
            while chunk := file.read1(_CHUNK):
                content.write(chunk)
                lines += max(chunk.count(b"\n"), chunk.count(b"\r"))
                _check_size(path, content.tell(), lines)
    except EOFError:
        return content.getvalue(), False
    except (gzip.BadGzipFile, zlib.error) as error:
        raise InputError(f"{path}: a damaged gzip archive ({error}). Copy it again.") from None
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the path and its rights.") from None
    return content.getvalue(), True


def _check_size(path: Path, size: int, lines: int) -> None:
    if size > MAX_BYTES or lines > MAX_LINES:
        raise InputError(
            f"{path}: over the limit of {MAX_BYTES >> 20} MB or {MAX_LINES:,} lines of text. "
            "Check that it is the right file, or export it in parts."
        )


def _is_utf8(content: bytes) -> bool:
    try:
        return content.isascii() or bool(content.decode())
    except UnicodeDecodeError:
        return False
