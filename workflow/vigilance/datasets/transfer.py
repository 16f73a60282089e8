"""HTTP that bears with a busy server and a poor line: it backs off, retries and resumes."""

import sys
from collections.abc import Callable
from email.utils import parsedate_to_datetime
from http import HTTPStatus
from pathlib import Path
from time import sleep, time
from typing import Any, TypeVar

import requests

TIMEOUT_SECONDS = 60
WAITS = (1, 2, 4, 8, 16, 32)  # seconds before each further try
LONGEST_WAIT = 600  # a server that asks for more is better tried another day
_CHUNK_BYTES = 2**16
_PASSING_STATUSES = (HTTPStatus.REQUEST_TIMEOUT, HTTPStatus.TOO_MANY_REQUESTS, *range(500, 600))
_DROPPED = (requests.ConnectionError, requests.Timeout, requests.exceptions.ChunkedEncodingError)

T = TypeVar("T")


class TransferError(Exception):
    """Its text is the cause. `may_pass` says whether the same request might work later."""

    def __init__(self, cause: str, may_pass: bool = False) -> None:
        super().__init__(cause)
        self.may_pass = may_pass


def download(url: str, part: Path) -> None:
    """Complete `part`, which may hold the file's start already."""
    _patiently(url, lambda: _append(url, part), lambda: _size(part))


def post_json(url: str, content: object) -> Any:
    def ask() -> Any:
        response = requests.post(url, json=content, timeout=TIMEOUT_SECONDS)
        response.raise_for_status()
        return response.json()

    return _patiently(url, ask)


def _patiently(url: str, attempt: Callable[[], T], progress: Callable[[], int] = int) -> T:
    """A try that gets further than any before starts the count anew."""
    waits, furthest = iter(WAITS), progress()
    while True:
        try:
            return attempt()
        except requests.RequestException as error:
            cause, may_pass, asked = _diagnosis(error)
        if progress() > furthest:
            waits, furthest = iter(WAITS), progress()
        if not may_pass or (wait := next(waits, None)) is None:
            raise TransferError(cause, may_pass)
        if asked > LONGEST_WAIT:
            raise TransferError(f"{cause}; the server asks to wait {asked / 60:.0f} min", True)
        print(f"{url}: {cause}. Trying again in {max(wait, asked):.0f} s.", file=sys.stderr)
        sleep(max(wait, asked))


def _diagnosis(error: requests.RequestException) -> tuple[str, bool, float]:
    """The cause, whether it may pass, and the seconds that the server asks us to wait."""
    if not isinstance(error, requests.HTTPError):
        return type(error).__name__, isinstance(error, _DROPPED), 0
    status, asked = error.response.status_code, error.response.headers.get("Retry-After", "")
    return f"HTTP {status}", status in _PASSING_STATUSES, _seconds(asked.strip())


def _seconds(retry_after: str) -> float:
    """The header holds either seconds or a date."""
    if retry_after.isdecimal():
        return float(retry_after)
    try:
        return parsedate_to_datetime(retry_after).timestamp() - time()
    except (ValueError, OverflowError):
        return 0


def _append(url: str, part: Path) -> None:
    have = _size(part)
    # Ranges count the bytes as sent, so these must not be compressed.
    headers = {"Accept-Encoding": "identity"} | ({"Range": f"bytes={have}-"} if have else {})
    with requests.get(url, headers=headers, stream=True, timeout=TIMEOUT_SECONDS) as response:
        if have and response.status_code == HTTPStatus.REQUESTED_RANGE_NOT_SATISFIABLE:
            return  # there is no more; the checksum will tell whether that is right
        response.raise_for_status()
        resumes = response.status_code == HTTPStatus.PARTIAL_CONTENT
        with part.open("ab" if resumes else "wb") as file:
            file.writelines(response.iter_content(_CHUNK_BYTES))


def _size(part: Path) -> int:
    return part.stat().st_size if part.exists() else 0
