"""The table of decisions, written as they happen."""

import os
from math import isfinite
from pathlib import Path

from vigilance.errors import InputError, one_line
from vigilance.io.tsv import MISSING, defuse
from vigilance.live.engine import Decision

COLUMNS = ("time", "value", "threshold", "state")


def check_unused(path: Path) -> None:
    if path.is_dir() or (path.is_file() and path.stat().st_size):
        raise InputError(f"{path}: exists already, and is left as it is. Give --log a new file.")
    nearest = next(own for own in (path, *path.absolute().parents) if own.exists())
    if not os.access(nearest, os.W_OK) or not (nearest == path or nearest.is_dir()):
        raise InputError(f"{path}: cannot be written in {nearest}. Give --log another place.")


class Log:
    def __init__(self, path: Path) -> None:
        check_unused(path)
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            self._file = path.open("ab", buffering=0)  # each row is one write
            self._write(*COLUMNS)
        except OSError as error:
            raise InputError(f"{path}: {error.strerror}. Give --log another place.") from None

    def add(self, decision: Decision) -> None:
        numbers = (decision.time, decision.value, decision.threshold)
        cells = (f"{number:.10g}" if isfinite(number) else MISSING for number in numbers)
        self._write(*cells, str(defuse(one_line(decision.state))))

    def close(self) -> None:
        self._file.close()

    def _write(self, *cells: str) -> None:
        self._file.write(("\t".join(cells) + "\n").encode())
