"""Fetch one published file, from the internet or from a mirror folder, and verify it."""

import os
import shutil
from pathlib import Path

import pooch
import requests

from vigilance.errors import InputError
from vigilance.io.atomic import StrPath, atomic

MIRROR_VARIABLE = "VIGILANCE_MIRROR"
TIMEOUT_SECONDS = 60


def fetch(name: str, url: str, sha256: str, target: StrPath) -> None:
    """`name` is the file's place in a mirror. Nothing is left behind unless the checksum fits."""
    mirror = os.environ.get(MIRROR_VARIABLE)
    with atomic(target) as path:
        if mirror:
            origin = str(Path(mirror).expanduser() / name)
            _copy(origin, url, path)
        else:
            origin = url
            _download(url, name, path)
        if pooch.file_hash(str(path)) != sha256:
            remedy = f"Replace it with {url}" if mirror else _mirror_advice(name)
            raise InputError(
                f"{origin}: the checksum is wrong, so the file is damaged or has changed. "
                f"Nothing was kept. {remedy}."
            )


def _copy(origin: str, url: str, path: Path) -> None:
    if not Path(origin).is_file():
        raise InputError(
            f"{origin}: not in the mirror. Save {url} there, leave this person out with "
            f"`subjects`, or unset {MIRROR_VARIABLE} to download it."
        )
    shutil.copyfile(origin, path)


def _download(url: str, name: str, path: Path) -> None:
    try:
        pooch.HTTPDownloader(timeout=TIMEOUT_SECONDS)(url, str(path), None)
    except requests.RequestException as error:
        response = error.response
        cause = type(error).__name__ if response is None else f"HTTP {response.status_code}"
        raise InputError(
            f"{url}: the download failed ({cause}). Nothing was kept. {_mirror_advice(name)}."
        ) from None


def _mirror_advice(name: str) -> str:
    return f"Run again, or save the file as DIR/{name} yourself and set {MIRROR_VARIABLE}=DIR"
