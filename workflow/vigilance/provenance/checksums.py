"""The checksums of everything that the results were computed from."""

import hashlib
from collections.abc import Iterable, Iterator
from pathlib import Path

import pandas as pd

from vigilance.layout import Layout
from vigilance.project import RESOURCES, ROOT, WORKFLOW

_ORIGINS = ("yours", "downloaded", "simulated or converted", "shipped")


def input_table(files: dict[str, str], layout: Layout, datasets: Iterable[str]) -> pd.DataFrame:
    """`files` are those that jobs read, each with the rule that made it, if any."""
    rows = [
        (name, origin, path.stat().st_size, sha256(path))
        for name, origin, path in _inputs(files, layout, datasets)
    ]
    # By origin first, so that the order does not depend on where the results or the project lie.
    rows.sort(key=lambda row: (_ORIGINS.index(row[1]), row[0]))
    return pd.DataFrame(rows, columns=["file", "origin", "bytes", "sha256"])


def sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _inputs(
    files: dict[str, str], layout: Layout, datasets: Iterable[str]
) -> Iterator[tuple[str, str, Path]]:
    made_trees = [layout.bids_root.format(dataset=name) for name in datasets]
    downloads = Path(layout.download).parents[1]
    for file, rule in files.items():
        path = Path(file)
        if path.is_relative_to(RESOURCES) or path.is_relative_to(WORKFLOW):
            yield path.relative_to(ROOT).as_posix(), "shipped", path
        elif path.is_relative_to(downloads):
            yield file, "downloaded", path
        elif any(map(path.is_relative_to, made_trees)):
            yield file, "simulated or converted", path
        elif not rule and path.is_file():
            yield file, "yours", path
