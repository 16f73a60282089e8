"""Text files in whatever encoding they were saved."""

import codecs
import json
from pathlib import Path
from typing import Any

from vigilance.errors import InputError

MAX_TEXT_BYTES = 256 * 2**20

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def read_bytes(path: str | Path, max_bytes: int) -> bytes:
    try:
        if Path(path).stat().st_size > max_bytes:
            limit = f"{max_bytes >> 20} MB" if max_bytes >> 20 else f"{max_bytes >> 10} KB"
            raise InputError(
                f"{path}: larger than {limit}, the limit for this kind of file. "
                "Check that it is the right file, or split it."
            )
        return Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the path and its rights.") from None


def read_text(path: str | Path, max_bytes: int | None = None) -> str:
    content = read_bytes(path, max_bytes or MAX_TEXT_BYTES)
    for encoding in likely_encodings(content):
        try:
            return _decode(content, encoding).lstrip("\ufeff").rstrip("\x1a\0")
        except UnicodeDecodeError:
            continue
    raise InputError(f"{path}: not text in a known encoding. Save it as UTF-8.")


def read_json(path: str | Path) -> dict[str, Any]:
    try:
        content = json.loads(read_text(path))
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: not valid JSON ({error}). Correct the file.") from None
    if not isinstance(content, dict):
        raise InputError(f"{path}: must hold a JSON object, in braces. Correct the file.")
    return content


def _decode(content: bytes, encoding: str) -> str:
    """UTF-8 with a few bytes pasted from a Windows file must not all be read as Windows text."""
    try:
        return content.decode(encoding)
    except UnicodeDecodeError:
        if not encoding.startswith("utf-8"):
            raise
        sound = content.decode("utf-8", "ignore")
        strays = len(content) - len(sound.encode())
        if strays > len(sound) - len(sound.encode("ascii", "ignore")):
            raise
    escaped = content.decode("utf-8", "surrogateescape")
    return escaped.translate(
        {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
    )


def likely_encodings(content: bytes) -> list[str]:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return [encoding]
    start = content[:200]
    if start.count(0) > len(start) // 4:  # UTF-16 without its mark
        return ["utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"]
    # Other code pages read as this one too. Numbers stay right, and a garbled name matches
    # nothing, which is reported.
    return ["utf-8", "cp1252"]
