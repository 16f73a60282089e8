"""Add files to a BIDS tree: all of a set or none, and never over different data unless told."""

import filecmp
import os
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

from vigilance.errors import InputError, listing
from vigilance.io.text import read_json

_SCRATCH_PREFIX = ".partial-import-"
IMPORTED, UNCHANGED, REPLACED = "imported", "already there", "replaced"


@dataclass
class Staged:
    """What a writer says about the files that it left in a scratch tree. Paths are relative."""

    main: Path  # readers find the set by this file, so it arrives last
    warnings: list[str] = field(default_factory=list)
    rivals: Sequence[Path] = ()  # the tree's files with the same role, perhaps in another format
    editable: Sequence[Path] = ()  # sidecars: if only these differ, the user's versions stay
    amended: Sequence[Path] = ()  # the tree's own files, with something added
    notes: Sequence[str] = ()  # what was found, for the user


@contextmanager
def opened(root: Path) -> Iterator[None]:
    """Hold the tree for one import at a time. A folder that was made in vain is removed."""
    made = [folder for folder in (root, *root.parents) if not folder.exists()]
    try:
        root.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{root}: {error.strerror}. Choose another --bids-root.") from None
    try:
        with _locked(root):
            yield
    finally:
        _remove_if_empty(made)


@contextmanager
def _locked(root: Path) -> Iterator[None]:
    """Windows and some network file systems cannot lock a folder; there we go without."""
    handle = None
    with suppress(ImportError, OSError):
        import fcntl

        handle = os.open(root, os.O_RDONLY)
        fcntl.flock(handle, fcntl.LOCK_EX)
        for leftover in root.glob(f"{_SCRATCH_PREFIX}*"):  # of an import that was killed
            shutil.rmtree(leftover)
    try:
        yield
    finally:
        if handle is not None:
            os.close(handle)


@contextmanager
def scratch_tree(root: Path) -> Iterator[Path]:
    """An empty tree on the same disk, so that its files can be moved in an instant."""
    with tempfile.TemporaryDirectory(prefix=_SCRATCH_PREFIX, dir=root) as folder:
        (scratch := Path(folder, "new")).mkdir()
        yield scratch


def files_in(folder: Path) -> list[Path]:
    return sorted(file.relative_to(folder) for file in folder.rglob("*") if file.is_file())


def place(scratch: Path, root: Path, staged: Staged, overwrite: bool) -> str:
    """Move the scratch tree's files into the root. Returns IMPORTED, UNCHANGED or REPLACED."""
    files = files_in(scratch)
    missing = [file for file in files if not os.path.lexists(root / file)]
    changed = [f for f in files if f not in missing and not _same(scratch / f, root / f)]
    stale = sorted(set(staged.rivals) - set(files))
    edited = [file for file in changed if file in staged.editable]
    conflicts = stale + [f for f in changed if f not in edited and f not in staged.amended]
    if conflicts and not overwrite:
        raise InputError(
            f"{root / conflicts[0]} already holds different data. Use other labels, such as "
            "another --run, or add --overwrite to replace it."
        )
    if edited and not overwrite:
        changed = [file for file in changed if file not in edited]
        staged.warnings.append(
            f"Kept the tree's own {listing(file.name for file in edited)}, which this import "
            "would write differently. --overwrite replaces such files."
        )
    if conflicts and staged.main not in missing + changed:
        changed.append(staged.main)  # it must be away while its parts are exchanged
    _exchange(scratch, root, stale + changed, missing + changed, staged)
    if conflicts or (edited and overwrite):
        return REPLACED
    gained_trials = staged.notes and changed
    return IMPORTED if staged.main in missing + changed or gained_trials else UNCHANGED


def _same(new: Path, old: Path) -> bool:
    """Equal, but for the writer's version and for what was added to a JSON file since."""
    if not old.is_file():
        return False
    if new.suffix == ".json":
        return read_json(new).items() <= read_json(old).items()
    if new.suffix in (".vhdr", ".vmrk"):
        return _without_comments(new) == _without_comments(old)
    filecmp.clear_cache()
    return filecmp.cmp(new, old, shallow=False)


def _without_comments(file: Path) -> list[bytes]:
    return [line for line in file.read_bytes().splitlines() if not line.startswith(b";")]


def _exchange(scratch: Path, root: Path, old: list[Path], new: list[Path], staged: Staged) -> None:
    """Take the old files out, the main one first, and put the new ones in. Undone on failure.

    Even a kill leaves no main file beside parts that are not its own, and no gap where an
    amended file was, since that is replaced in one step.
    """
    aside = scratch.with_name("old")
    leaving = sorted(set(old) - set(staged.amended), key=lambda file: file != staged.main)
    arriving = sorted(new, key=lambda file: (file == staged.main, file in staged.amended))
    moves = [(root / file, aside / file) for file in leaving]
    moves += [(scratch / file, root / file) for file in arriving]
    done: list[tuple[Path, Path]] = []
    try:
        for origin, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            if os.path.lexists(target):
                (kept := aside / target.relative_to(root)).parent.mkdir(parents=True, exist_ok=True)
                shutil.copy2(target, kept, follow_symlinks=False)
                done.append((target, kept))
            origin.replace(target)
            done.append((origin, target))
    except BaseException:
        for origin, target in reversed(done):
            target.replace(origin)
        raise
    finally:
        folders = {folder for file in old + new for folder in file.parents[:-1]}
        _remove_if_empty([root / folder for folder in sorted(folders, reverse=True)])


def _remove_if_empty(folders: list[Path]) -> None:
    for folder in folders:
        with suppress(OSError):
            folder.rmdir()
