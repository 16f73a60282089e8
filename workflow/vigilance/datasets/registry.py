"""The data sets that `source:` can name, from resources/datasets. Light: planning uses this."""

import importlib.util
import os
import re
import zipfile
from dataclasses import dataclass
from functools import cache
from pathlib import Path, PurePosixPath
from urllib.parse import quote

from vigilance.errors import InputError, suggest
from vigilance.io.tables import read_table
from vigilance.io.user_yaml import read_user_yaml
from vigilance.project import RESOURCES, Settings, read_yaml
from vigilance.recording import Recording

REGISTRY = RESOURCES / "datasets"
REGISTRY_VARIABLE = "VIGILANCE_REGISTRY"  # a folder of the user's own entries, which come first
MIRROR_VARIABLE = "VIGILANCE_MIRROR"
_USERS_KEYS = ("title", "description", "credit", "licence", "url", "snapshot", "simulated")
# With `events: None`, any name passes until the tables are here.
_NEW_ARCHIVE: Settings = {"bids": True, "states": {}, "events": None}
_NEW_ARCHIVE |= dict.fromkeys(("description", "credit", "licence"), "")
_CHECKSUM = re.compile(r"md5:[0-9a-f]{32}|sha256:[0-9a-f]{64}")


@dataclass(frozen=True)
class SourceFile:
    """One published file, and the BIDS recording that it becomes."""

    name: str
    sha256: str  # an archive's checksums name their algorithm, as in md5:9e10…
    recording: Recording
    url: str = ""
    habituation: bool = False
    size: int = 0  # in bytes; only an archive's are known


def source_names() -> list[str]:
    return sorted({path.stem for folder in _folders() for path in folder.glob("*.yaml")})


def _folders() -> list[Path]:
    own = os.environ.get(REGISTRY_VARIABLE)
    return [Path(own).expanduser(), REGISTRY] if own else [REGISTRY]


def _found(name: str) -> tuple[Path, ...]:
    """The user's file of this name, then the project's, as far as they exist."""
    return tuple(folder / name for folder in _folders() if (folder / name).is_file())


def describe(source: str) -> Settings:
    entry: Settings = {}
    for file in reversed(_found(f"{source}.yaml") or [REGISTRY / f"{source}.yaml"]):
        if file.parent == REGISTRY:
            entry = read_yaml(file)
        else:
            entry = (entry or _NEW_ARCHIVE | {"title": source}) | _users_entry(file)
    defaults = {"events": [], "caveats": [], "simulated": "simulation" in entry}
    return defaults | entry


@cache
def _users_entry(file: Path) -> Settings:
    """It names a BIDS archive, or changes these keys of the project's entry with its name."""
    entry = read_user_yaml(file)
    if not isinstance(entry, dict) or "{file}" not in str(entry.get("url")):
        raise InputError(f"{file}: needs a `url`, in which {{file}} stands for each file's path.")
    for key, value in entry.items():
        if key not in _USERS_KEYS:
            raise InputError(f"{file}: there is no key '{key}'. {suggest(key, _USERS_KEYS)}")
        if key == "snapshot":
            if not isinstance(value, dict) or set(value) != {"api", "id", "tag"}:
                raise InputError(f"{file}: `snapshot` needs `api`, `id` and `tag`, and no more.")
        elif not isinstance(value, str):
            raise InputError(f"{file}: `{key}` must be text. Put it in quotes.")
    return entry | {"simulated": entry.get("simulated", "").lower() in ("true", "yes")}


def source_files(source: str) -> dict[str, SourceFile]:
    """By file name."""
    return _files_of(source, *_folders())


@cache
def _files_of(source: str, *folders: Path) -> dict[str, SourceFile]:
    url = describe(source).get("url", "")
    if describe(source).get("bids"):
        return archive_files(next(iter(_found(f"{source}.tsv")), folders[0] / f"{source}.tsv"), url)
    rows = _eegmmidb_rows() if source == "eegmmidb" else _listed_rows(source)
    return {
        row["file"]: SourceFile(
            row["file"],
            row["sha256"],
            Recording.of(**row),
            url.format(**row),
            row.get("habituation") == "yes",
        )
        for row in rows
    }


def archive_files(path: Path, url: str) -> dict[str, SourceFile]:
    table, files = read_table(path, ["file", "bytes", "checksum"]), {}
    for line, row in table.rows.items():
        name, checksum = row["file"], row["checksum"].lower()
        if not name.isprintable() or {"", ".."} & set(name.split("/")):
            raise table.error(line, f"'{name}' is no path within the data set. Correct it.")
        if not _CHECKSUM.fullmatch(checksum):
            raise table.error(line, "write the checksum as md5:DIGITS or sha256:DIGITS.")
        if not row["bytes"].isdecimal():
            raise table.error(line, f"bytes is '{row['bytes']}'. Write the size in digits alone.")
        address = url.replace("{file}", quote(name))
        files[name] = SourceFile(name, checksum, Recording(""), address, size=int(row["bytes"]))
    return files


def simulated_recordings(source: str, simulation: Settings) -> list[Recording]:
    return [
        Recording.of(subject=f"{person + 1:02}", session=f"{session + 1}", task=task)
        for person in range(simulation["people"])
        for session in range(simulation["sessions"])
        for task in describe(source)["tasks"]
    ]


def files_within(path: Path) -> dict[str, str]:
    """Where each file is in a folder or zip, by lower-case name. Of copies, the first counts."""
    if path.is_dir():
        members = [file.relative_to(path).as_posix() for file in path.rglob("*") if file.is_file()]
    else:
        try:
            with zipfile.ZipFile(path) as archive:
                members = archive.namelist()
        except (zipfile.BadZipFile, OSError) as error:
            raise InputError(
                f"{path}: neither a folder nor a whole zip file ({error}). Download it again."
            ) from None
    return {PurePosixPath(member).name.lower(): member for member in sorted(members, reverse=True)}


def _listed_rows(source: str) -> list[dict[str, str]]:
    return list(read_table(REGISTRY / f"{source}.tsv", ["file", "sha256"]).rows.values())


def _eegmmidb_rows() -> list[dict[str, str]]:
    """MNE ships the checksums of all 109 people."""
    spec = importlib.util.find_spec("mne")
    assert spec is not None and spec.origin is not None
    lines = (Path(spec.origin).parent / "data" / "eegbci_checksums.txt").read_text().splitlines()
    checksums = {Path(name).name: sha256 for name, sha256 in map(str.split, lines)}
    return [
        {"file": file, "sha256": checksums[file], "subject": file[1:4], "task": task}
        for file in sorted(checksums)
        for ending, task in describe("eegmmidb")["runs"].items()
        if file.endswith(ending)
    ]
