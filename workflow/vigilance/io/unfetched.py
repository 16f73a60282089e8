"""Files of a DataLad or Git LFS clone whose content is not here yet. Light: planning uses this."""

import re
import shlex
from pathlib import Path

from vigilance.warn import warn_once

_LONGEST_POINTER = 1024  # bytes
# An unlocked file, or a link on a disk that has no links.
_ANNEX_POINTER = re.compile(rb"(\.\./)*(\.git)?/annex/objects/")
_LFS_POINTER = b"version https://git-lfs"


def why_unfetched(file: Path) -> str | None:
    """The message for a dangling link or a pointer file; None for any other, or for no file."""
    try:
        if file.stat().st_size > _LONGEST_POINTER:
            return None
        content = file.read_bytes()
    except OSError:
        if not file.is_symlink() or file.exists():
            return None
        return _message(file, "a link to a missing file", "datalad get")
    if _ANNEX_POINTER.match(content):
        return _message(file, "a pointer to content that is not here", "datalad get")
    if content.startswith(_LFS_POINTER):
        return _message(file, "a pointer to content that is not here", "git lfs pull --include")
    return None


def is_fetched(file: Path) -> bool:
    """For a file that a run can do without. If it is not, the user is told."""
    if why := why_unfetched(file):
        warn_once(f"{why} Until then, it counts as absent.")
    return not why


def _message(file: Path, what: str, command: str) -> str:
    return f"{file}: {what}. Fetch it, as with `{command} {shlex.quote(file.name)}` in its folder."
