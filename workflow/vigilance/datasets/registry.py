"""The data sets that `source:` can name, from resources/datasets. Light: planning uses this."""

import importlib.util
import zipfile
from dataclasses import dataclass
from functools import cache
from pathlib import Path, PurePosixPath

from vigilance.errors import InputError
from vigilance.io.tables import read_table
from vigilance.project import RESOURCES, Settings, read_yaml
from vigilance.recording import Recording

REGISTRY = RESOURCES / "datasets"


@dataclass(frozen=True)
class SourceFile:
    """One published file, and the BIDS recording that it becomes."""

    name: str
    sha256: str
    recording: Recording
    url: str = ""
    habituation: bool = False


def source_names() -> list[str]:
    return sorted(path.stem for path in REGISTRY.glob("*.yaml"))


def describe(source: str) -> Settings:
    entry = read_yaml(REGISTRY / f"{source}.yaml")
    defaults = {"events": [], "caveats": [], "simulated": "simulation" in entry}
    return defaults | entry


@cache
def source_files(source: str) -> dict[str, SourceFile]:
    """By file name."""
    url = describe(source).get("url", "")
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
