"""The versions of the software that runs the workflow."""

import hashlib
import platform
import re
import tomllib
from importlib import metadata

from vigilance.project import RESOURCES, ROOT, WORKFLOW, Settings

_SOURCE_SUFFIXES = ("", ".py", ".smk", ".yaml", ".tsv")


def own_version() -> str:
    return _project()["version"]


def versions() -> dict[str, str]:
    """Ours, Python's, and that of each package that we depend on directly."""
    names = (re.split(r"[^\w.-]", line)[0] for line in _project()["dependencies"])
    return {
        "vigilance": f"{own_version()} (code {_code_fingerprint()})",
        "Python": platform.python_version(),
        "System": f"{platform.system()} {platform.machine()}",
    } | {name: _installed(name) for name in names}


def _project() -> Settings:
    """The checkout's own word comes first, since another copy may be the one that is installed."""
    if (file := ROOT / "pyproject.toml").exists():
        return tomllib.loads(file.read_text("utf-8"))["project"]
    required = [line for line in metadata.requires("vigilance") or [] if "extra ==" not in line]
    return {"version": metadata.version("vigilance"), "dependencies": required}


def _installed(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:  # conda gives some packages other names
        return "unknown"


def _code_fingerprint() -> str:
    """Tells an edited checkout from the release with the same number."""
    files = (file for folder in (WORKFLOW, RESOURCES) for file in sorted(folder.rglob("[!.]*")))
    sources = (file for file in files if file.suffix in _SOURCE_SUFFIXES and file.is_file())
    kept = (file for file in sources if not file.parent.name.endswith(".egg-info"))
    return hashlib.sha256(b"\0".join(file.read_bytes() for file in kept)).hexdigest()[:12]
