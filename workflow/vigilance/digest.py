"""Fingerprints of code and settings.

Snakemake does not see edits to imported modules. Each rule therefore carries, in its params, a
digest of the library modules that its script imports, directly or not.
"""

import ast
import hashlib
import json
import re
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

from vigilance.project import LIBRARY, WORKFLOW

# Every run reads the whole library, and parsing it would double the time that planning takes.
_IMPORT = re.compile(rb"from (vigilance[\w.]*) import (\([^)]*\)|.*)|import (vigilance[\w.]*)")


def settings_key(*settings: object) -> str:
    """A short name for a stage's settings: equal settings share one folder."""
    # 30 and 30.0 are the same setting.
    canonical = json.loads(json.dumps(settings), parse_int=float)
    return hashlib.sha256(json.dumps(canonical, sort_keys=True).encode()).hexdigest()[:8]


@cache
def code_digest(script: str, *modules: str) -> str:
    """Digest of `scripts/<script>.py`, the `modules` it loads by name, and all they import."""
    return _digest([(WORKFLOW / "scripts" / f"{script}.py").read_bytes()], modules)


def users_digest(files: Iterable[Path]) -> str:
    """Digest of a user's `local_files`, and of all that they import from the library."""
    return _digest([file.read_bytes() for file in files])


def _digest(sources: list[bytes], modules: Iterable[str] = ()) -> str:
    pending = [*modules, *(name for source in sources for name in imported_modules(source))]
    used: set[str] = set()
    while pending:
        if (module := pending.pop()) not in used:
            used.add(module)
            pending += imported_modules(_source(module))
            if "." in (package := module.rpartition(".")[0]):
                pending.append(package)  # Python runs its __init__.py first
    content = b"\0".join([*sources, *map(_source, sorted(used))])
    return hashlib.sha256(content).hexdigest()[:16]


@cache
def imported_modules(source: bytes) -> set[str]:
    """The library's modules that some code imports.

    The top package loads its names on demand, so it counts only for code that may use one of them.
    """
    names = set()
    for package, members, module in _IMPORT.findall(source):
        words = re.findall(rb"\w+", re.sub(rb"#.*|\bas \w+", b"", members))
        own = {(package + b"." + word).decode() for word in words}
        names |= own | {module.decode()}
        if package != b"vigilance" or not own <= _library().keys():
            names.add(package.decode())
    return names & _library().keys()


def local_files(file: Path) -> list[Path]:
    """A user's file, and the modules in its folder that it imports, directly or not.

    Nothing is run, so a module that is imported by a computed name is missed.
    """
    found, pending = {file: None}, [file]
    while pending:
        new = [own for own in _local_imports(pending.pop(), file.parent) if own not in found]
        found |= dict.fromkeys(new)
        pending += new
    return list(found)


def _local_imports(file: Path, top: Path) -> Iterator[Path]:
    try:
        tree = ast.parse(file.read_bytes())
    except (SyntaxError, ValueError):  # the job that imports it shows the user where
        return
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            for alias in node.names:
                yield from _files_along(top, alias.name)
        elif isinstance(node, ast.ImportFrom) and node.level <= len(file.parents):
            folder = file.parents[node.level - 1] if node.level else top
            for alias in node.names:
                yield from _files_along(folder, f"{node.module or ''}.{alias.name}")


def _files_along(folder: Path, dotted: str) -> Iterator[Path]:
    for part in filter(None, dotted.split(".")):
        yield from filter(Path.is_file, [folder / part / "__init__.py", folder / f"{part}.py"])
        folder /= part


@cache
def _library() -> dict[str, Path]:
    names = {f: ".".join(f.parts[len(LIBRARY.parts) - 1 :]) for f in LIBRARY.rglob("*.py")}
    return {name.removesuffix(".py").removesuffix(".__init__"): f for f, name in names.items()}


@cache
def _source(module: str) -> bytes:
    return _library()[module].read_bytes()
