"""One bad recording does not sink the cohort.

Snakemake needs every output of a job. So a job that finds its recording unusable writes, in place
of each output, a one-line mark with the reason. Later jobs of that recording pass the mark on, and
jobs that gather recordings skip it.
"""

import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from vigilance.errors import InputError, SettingsError
from vigilance.io.atomic import StrPath, write_text
from vigilance.job import WARNING_PREFIX

_MARK = "vigilance left this recording out: "


@contextmanager
def leaving_out(snakemake: Any, needs_all: bool = True) -> Iterator[None]:
    """For the script of a rule with the wildcards `dataset` and `recording`. Only an InputError
    counts as bad data; any other exception is a bug, and stops the run.

    Without `needs_all`, the job runs unless every input is a mark, and skips the marks itself.
    """
    marks = list(filter(None, map(reason_in, snakemake.input)))
    if marks and (needs_all or len(marks) == len(snakemake.input)):
        _mark(snakemake.output, marks[0])
        sys.exit(0)
    try:
        yield
    except InputError as error:
        if isinstance(error, SettingsError) or snakemake.config.get("strict"):
            raise
        reason = " ".join(str(error).split())
        _mark(snakemake.output, reason)
        warn(snakemake.wildcards.dataset, Path(snakemake.wildcards.recording).name, reason)


def warn(dataset: str, what: str, reason: str) -> None:
    print(f"{WARNING_PREFIX}{dataset}: left out {what}: {reason.rstrip('.')}.")


def reason_in(file: StrPath) -> str | None:
    """The reason, if this file is a mark."""
    try:
        with Path(file).open("rb") as opened:
            is_mark = opened.read(len(_MARK)) == _MARK.encode()
            return opened.read().decode().strip() if is_mark else None
    except OSError:  # a folder, or a fault that the file's own reader will explain
        return None


def reasons(files: Iterable[StrPath]) -> dict[str, str]:
    """By name, the recordings whose files are marks."""
    return {_recording_of(file): why for file in files if (why := reason_in(file))}


def usable(files: Iterable[str]) -> list[str]:
    """The files that are no marks. Without any, there is no cohort left to analyse."""
    given = list(files)
    kept = [file for file in given if not reason_in(file)]
    if given and not kept:
        raise InputError(f"every recording was left out. The first: {reason_in(given[0])}")
    return kept


def _recording_of(file: StrPath) -> str:
    parts = Path(file).name.split("_")
    return "_".join(part for part in parts[:-1] if "-" in part and not part.startswith("desc-"))


def _mark(outputs: Iterable[str], reason: str) -> None:
    for output in outputs:
        write_text(f"{_MARK}{reason}\n", output)
