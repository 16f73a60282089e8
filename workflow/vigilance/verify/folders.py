"""Compare two results folders, file by file."""

import filecmp
import os
import re
from collections.abc import Iterator
from pathlib import Path

import yaml

from vigilance.errors import InputError
from vigilance.io.atomic import SCRATCH_PREFIX
from vigilance.layout import PROVENANCE_FILES
from vigilance.verify.files import Side, difference

_SCRAPS = (SCRATCH_PREFIX, ".snakemake", ".DS_Store", "._", "Thumbs.db")
_DRAWN = (".html", ".svg", ".png")
# These follow the software's versions, or say how a result was made rather than what it is.
_DESCRIBING = (*PROVENANCE_FILES.values(), "methods.json", "dataset_description.json")


def compare_folders(
    first: Path, second: Path, tolerance: float, numbers_only: bool = False
) -> tuple[int, dict[str, str]]:
    """Returns the number of files, and by path how each one differs that does."""
    in_first, in_second = (_results_in(folder, numbers_only) for folder in (first, second))
    places = [_place_of(folder) for folder in (first, second)]
    differences = {}
    for name in sorted(in_first | in_second):
        if name not in in_first or name not in in_second:
            differences[name] = f"only in {'A' if name in in_first else 'B'}"
        elif not _same_bytes(first / name, second / name):
            sides = Side("A", first / name, places[0]), Side("B", second / name, places[1])
            if found := difference(*sides, tolerance):
                differences[name] = found
    return len(in_first | in_second), differences


def _results_in(folder: Path, numbers_only: bool) -> set[str]:
    if not folder.is_dir():
        raise InputError(f"{folder}: no such folder. Name the `results_dir` of a run.")
    names = {
        file.relative_to(folder).as_posix()
        for file in _files_under(folder, frozenset())
        if not (numbers_only and (file.suffix in _DRAWN or file.name in _DESCRIBING))
    }
    if not (names := {name for name in names if not name.startswith("logs/")} - {"README.md"}):
        raise InputError(f"{folder}: holds no results. Name the `results_dir` of a run.")
    return names


def _files_under(folder: Path, above: frozenset[Path]) -> Iterator[Path]:
    """Follows links, since large results are often moved to another disk, but not in circles."""
    if (real := folder.resolve()) in above:
        return
    try:
        entries = [entry for entry in os.scandir(folder) if not entry.name.startswith(_SCRAPS)]
    except OSError as error:
        raise InputError(f"{folder}: {error.strerror}. Check the folder's permissions.") from None
    for entry in entries:
        if entry.is_dir():
            yield from _files_under(Path(entry), above | {real})
        elif entry.is_file():
            yield Path(entry)


def _same_bytes(first: Path, second: Path) -> bool:
    try:
        return filecmp.cmp(first, second, shallow=False)
    except OSError as error:
        raise InputError(f"{error.filename}: {error.strerror}. Check the file.") from None


def _place_of(folder: Path) -> re.Pattern[str]:
    """Matches the folder's path at the start of a longer one, as its run may have written it."""
    paths = [folder.as_posix(), folder.resolve().as_posix()]
    try:
        config = yaml.safe_load((folder / "report" / PROVENANCE_FILES["config"]).read_bytes())
        paths = [Path(config["results_dir"]).as_posix()]
    except (OSError, yaml.YAMLError, KeyError, TypeError):  # an unfinished run has no config yet
        pass
    return re.compile(rf"(?<![\w./-])(?:{'|'.join(map(re.escape, paths))})/")
