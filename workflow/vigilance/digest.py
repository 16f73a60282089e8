"""Fingerprints of code and settings.

Snakemake does not see edits to imported modules. Each rule therefore carries, in its params, a
digest of the library modules that its script imports, directly or not.
"""

import ast
import hashlib
import json
from functools import cache
from pathlib import Path

from vigilance.project import WORKFLOW


def settings_key(*settings: object) -> str:
    """A short name for a stage's settings: equal settings share one folder."""
    # 30 and 30.0 are the same setting.
    canonical = json.loads(json.dumps(settings), parse_int=float)
    return hashlib.sha256(json.dumps(canonical, sort_keys=True).encode()).hexdigest()[:8]


@cache
def code_digest(script: str, *modules: str) -> str:
    """Digest of `scripts/<script>.py`, the `modules` it loads by name, and all they import."""
    pending = [WORKFLOW / "scripts" / f"{script}.py", *map(_module_file, modules)]
    used: set[Path] = set()
    while pending:
        path = pending.pop()
        if path not in used:
            used.add(path)
            pending.extend(_imported_files(path))
    content = b"\0".join(path.read_bytes() for path in sorted(used))
    return hashlib.sha256(content).hexdigest()[:16]


def _module_file(module: str) -> Path:
    return WORKFLOW.joinpath(*module.split(".")).with_suffix(".py")


@cache
def _imported_files(path: Path) -> list[Path]:
    modules: list[str] = []
    for node in ast.walk(ast.parse(path.read_bytes(), str(path))):
        if isinstance(node, ast.Import):
            modules += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module:
            modules += [node.module, *(f"{node.module}.{alias.name}" for alias in node.names)]
    files = (_module_file(module) for module in modules if module.startswith("vigilance."))
    return [file for file in files if file.is_file()]
