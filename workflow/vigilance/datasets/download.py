"""Fetch one published file, from the internet or from a mirror folder, and verify it."""

import json
import os
import shutil
from functools import cache
from pathlib import Path

import pooch

from vigilance.datasets import transfer
from vigilance.datasets.registry import MIRROR_VARIABLE
from vigilance.datasets.transfer import TransferError
from vigilance.errors import InputError
from vigilance.io.atomic import StrPath, atomic
from vigilance.project import Settings

TIMEOUT_SECONDS = transfer.TIMEOUT_SECONDS
_WRONG_CHECKSUM = "the checksum is wrong, so the file is damaged or has changed"


def fetch(
    name: str, url: str, sha256: str, target: StrPath, snapshot: Settings | None = None
) -> None:
    """`name` is the file's place in a mirror. `target` appears only once its checksum fits.

    `sha256` may name another algorithm, as in `md5:9e10…`. If `url` has lost or changed the
    file, OpenNeuro is asked where the `snapshot` of the registry's entry keeps it.
    """
    if mirror := os.environ.get(MIRROR_VARIABLE):
        return _copy(Path(mirror).expanduser() / name, url, sha256, target)
    target = Path(target)
    target.parent.mkdir(parents=True, exist_ok=True)
    part = target.with_name(f".{target.name}.part")  # outlives a failed or killed run
    try:
        try:
            _download(url, sha256, part)
        except TransferError as error:
            if error.may_pass or not snapshot:
                raise
            _download(_address_in_snapshot(name, snapshot, error), sha256, part)
    except TransferError as error:
        kept = "The next run goes on from there" if part.exists() else "Nothing was kept"
        raise InputError(
            f"{url}: the download failed ({error}). {kept}. Run again, or save the file as "
            f"DIR/{name} yourself and set {MIRROR_VARIABLE}=DIR."
        ) from None
    part.replace(target)
    return None


def _download(url: str, checksum: str, part: Path) -> None:
    # What an earlier run left may be damaged itself, which earns a second try from the start.
    for _ in range(2 if part.exists() else 1):
        transfer.download(url, part)
        if _fits(part, checksum):
            return
        part.unlink()
    raise TransferError(_WRONG_CHECKSUM)


def _copy(origin: Path, url: str, checksum: str, target: StrPath) -> None:
    if not origin.is_file():
        raise InputError(
            f"{origin}: not in the mirror. Save {url} there, leave this person out with "
            f"`subjects`, or unset {MIRROR_VARIABLE} to download it."
        )
    with atomic(target) as path:
        shutil.copyfile(origin, path)
        if not _fits(path, checksum):
            raise InputError(
                f"{origin}: {_WRONG_CHECKSUM}. Nothing was kept. Replace it with {url}."
            )


def _fits(path: Path, checksum: str) -> bool:
    algorithm, _, digits = checksum.rpartition(":")
    return bool(pooch.file_hash(str(path), algorithm or "sha256") == digits)


def _address_in_snapshot(name: str, snapshot: Settings, first_fault: TransferError) -> str:
    try:
        addresses = _snapshot_addresses(snapshot["api"], snapshot["id"], snapshot["tag"])
        return addresses[name.partition("/")[2]]
    except (TransferError, KeyError, TypeError):
        raise TransferError(
            f"{first_fault}, and OpenNeuro gave no address for it in version {snapshot['tag']}"
        ) from None


@cache
def _snapshot_addresses(api: str, dataset: str, tag: str) -> dict[str, str]:
    """By path, where OpenNeuro keeps each file of one version."""
    which = f"datasetId: {json.dumps(dataset)}, tag: {json.dumps(tag)}"
    query = f"query {{ snapshot({which}) {{ files(recursive: true) {{ filename urls }} }} }}"
    files = transfer.post_json(api, {"query": query})["data"]["snapshot"]["files"]
    return {file["filename"]: file["urls"][0] for file in files if file["urls"]}
