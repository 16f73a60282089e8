"""A home folder that cannot be written, as in many containers and on some clusters."""

import os
import sys
import tempfile
from pathlib import Path

_CACHES = Path(".snakemake", "vigilance-cache")


def cache_variables(work_folder: Path) -> dict[str, str]:
    """The environment that moves into the work folder each cache that has no other place."""
    cache = _folder(
        "XDG_CACHE_HOME", "~/Library/Caches" if sys.platform == "darwin" else "~/.cache"
    )
    if _can_write(cache / "snakemake"):
        return {}
    own = work_folder.absolute() / _CACHES
    variables = {"XDG_CACHE_HOME": str(own)}
    if not os.environ.get("MPLCONFIGDIR"):  # or each job would warn, and list the fonts anew
        variables["MPLCONFIGDIR"] = str(own / "matplotlib")
    return variables


def _folder(variable: str, default: str) -> Path:
    # Path.expanduser raises for a user who has no home at all.
    return Path(os.environ.get(variable) or os.path.expanduser(default))  # noqa: PTH111


def _can_write(folder: Path) -> bool:
    """By trying, since permissions tell nothing of quotas and read-only mounts."""
    if not folder.is_absolute():
        return False
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder):
            return True
    except OSError:
        return False
