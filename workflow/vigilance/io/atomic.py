"""Outputs appear whole or not at all."""

import json
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

StrPath = str | Path
SCRATCH_PREFIX = ".partial-"


@contextmanager
def atomic(target: StrPath) -> Iterator[Path]:
    """Yield a scratch path with the target's name; on success, move it into place.

    Files written beside it move too, and first, since some formats split into several.
    """
    target = Path(target)
    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=SCRATCH_PREFIX, dir=target.parent) as folder:
        yield Path(folder) / target.name
        files = [path for path in Path(folder).iterdir() if path.is_file()]
        for path in sorted(files, key=lambda file: file.name == target.name):
            path.replace(target.parent / path.name)


def write_text(text: str, target: StrPath) -> None:
    with atomic(target) as path:
        path.write_text(text, encoding="utf-8", newline="\n")


def write_json(content: object, target: StrPath) -> None:
    write_text(json.dumps(content, indent=2, ensure_ascii=False, allow_nan=False) + "\n", target)
