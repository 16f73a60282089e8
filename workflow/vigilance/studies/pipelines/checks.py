"""Check that the user's files and functions exist, without running them. Light: for planning."""

import ast
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from vigilance.config.checks import existing_path
from vigilance.config.dataset import Dataset
from vigilance.digest import local_files
from vigilance.errors import InputError, suggest
from vigilance.names import TIME_ALONE
from vigilance.project import Settings

BASELINES = ("band_power", "tangent_space")
_RESERVED = ("", "n/a", "true", "false", TIME_ALONE)  # a table would not give these back as names


def check(place: str, settings: Settings, dataset: Dataset) -> None:
    if len(dataset.states) < 2:
        raise InputError(f"{place}: needs two states or more to tell apart. Add one to `states`.")
    for name, source in settings["models"].items():
        check_name(f"{place}.models", name)
        if source not in BASELINES:
            _check_source(f"{place}.models.{name}", source)


def check_name(place: str, name: object) -> None:
    usable = isinstance(name, str) and name.strip().lower() not in _RESERVED and name.isprintable()
    with suppress(ValueError):
        float(str(name))
        usable = False
    if not usable:
        raise InputError(f"{place}: {name!r} cannot name a model. Use a word, such as 'mine'.")


def file_and_function(source: str) -> tuple[Path, str]:
    file, _, function = source.rpartition(":")
    return Path(file).expanduser(), function


def files_of(settings: Settings) -> list[Path]:
    """The user's files, and the local modules that these import."""
    own = [file_and_function(s)[0] for s in settings["models"].values() if s not in BASELINES]
    return list(dict.fromkeys(found for file in own for found in local_files(file)))


def _check_source(place: str, source: str) -> None:
    file, function = file_and_function(source)
    if file.suffix != ".py" or not function.isidentifier():
        raise InputError(
            f"{place}: '{source}' is neither a file and its function, as in my_models.py:make, "
            f"nor a baseline. {suggest(source, BASELINES)}"
        )
    existing_path(place, str(file), Path.is_file, "file")
    try:
        names = list(_names_bound(ast.parse(file.read_bytes())))
    except SyntaxError as error:
        raise InputError(f"{place}: {file}, line {error.lineno}: {error.msg}. Mend it.") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{place}: {file} cannot be read as Python ({error}).") from None
    if function not in names and "*" not in names:
        raise InputError(f"{place}: {file} defines no '{function}'. {suggest(function, names)}")


def _names_bound(node: ast.AST) -> Iterator[str]:
    """At a module's top level, which includes its `if` and `try` blocks."""
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.FunctionDef | ast.ClassDef):
            yield child.name
        elif isinstance(child, ast.alias):
            yield child.asname or child.name
        elif isinstance(child, ast.Name) and isinstance(child.ctx, ast.Store):
            yield child.id
        else:
            yield from _names_bound(child)
