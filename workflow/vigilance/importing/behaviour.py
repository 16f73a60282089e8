"""A typed table of one person's trials or ratings as a BIDS behaviour table."""

import math
from pathlib import Path

import pandas as pd

from vigilance.errors import InputError, suggest
from vigilance.importing.registers import check_fits
from vigilance.importing.sources import Source
from vigilance.importing.tree import Staged
from vigilance.io.attachments import BEHAVIOUR_TASKS, behaviour_path
from vigilance.io.behaviour_tables import read_ratings, read_trials
from vigilance.io.tsv import write_tsv


def stage_behaviour(source: Source, scratch: Path, root: Path) -> Staged:
    """Only the columns that are analysed are taken. The study checks the values' range."""
    labels = source.recording.labels
    subject, session, task = labels["subject"], labels["session"], labels["task"].casefold()
    if task not in BEHAVIOUR_TASKS:
        raise InputError(
            f"the task of a behaviour table names its test, and '{task}' is none. "
            + suggest(task, BEHAVIOUR_TASKS)
        )
    if labels["run"]:
        raise InputError("a behaviour table has no run. Put its runs in a column `stage`.")
    check_fits(root, source.recording)
    if not (root / source.recording.folder.parent).is_dir():
        raise InputError(
            f"the tree has no {source.recording.folder.parent}. Import the EEG first, with the "
            "same subject and session."
        )
    if task == "rating":
        rows = read_ratings(source.file, (-math.inf, math.inf))
    else:
        rows = read_trials(source.file, math.inf)
    unused = [name for name in ("stage", "correct") if name in rows and _is_empty(rows[name])]
    table = behaviour_path(Path(), subject, task, session)
    write_tsv(rows.drop(columns=unused), scratch / table)
    return Staged(table)


def _is_empty(column: pd.Series) -> bool:
    return bool((column.isna() | (column == "")).all())
