"""Search files that jobs have yet to make, as one would search a disk. Light."""

import fnmatch
from collections.abc import Iterable, Iterator
from pathlib import Path

Tree = dict[str, "Tree"]  # a file is an empty one


def tree_of(root: Path, files: Iterable[Path]) -> Tree:
    """By folder, so that a search does not go through everybody's."""
    tree: Tree = {}
    for file in files:
        folder = tree
        for part in file.parts[len(root.parts) :]:
            folder = folder.setdefault(part, {})
    return tree


def glob_in(tree: Tree, pattern: str) -> Iterator[tuple[str, ...]]:
    first, _, rest = pattern.partition("/")
    for name in [first] if first in tree else fnmatch.filter(tree, first):
        if rest:
            yield from ((name, *parts) for parts in glob_in(tree[name], rest))
        elif not tree[name]:
            yield (name,)
