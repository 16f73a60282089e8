"""Everything that a run left out, in one table."""

from collections.abc import Sequence

import pandas as pd

from vigilance.errors import InputError
from vigilance.io.tsv import read_tsv
from vigilance.left_out import warn
from vigilance.project import Settings


def gather(
    analyses: Sequence[Settings], tables: Sequence[str], misfiled: Settings, strict: bool
) -> pd.DataFrame:
    """`tables` has each analysis's left_out.tsv; `misfiled` is by data set, then by file."""
    studies: dict[tuple[str, str, str], list[str]] = {
        (dataset, file, reason.rstrip(".")): ["all studies"]
        for dataset, files in misfiled.items()
        for file, reason in files.items()
    }
    for analysis, file in zip(analyses, tables, strict=True):
        for row in read_tsv(file).to_dict("records"):
            key = (analysis["dataset"], str(row["what"]), row["reason"].rstrip("."))
            studies.setdefault(key, []).append(analysis["study"])
    for dataset, what, reason in studies:
        if strict:
            raise InputError(f"{dataset}, {what}: {reason}. Mend or exclude it, or unset `strict`.")
        warn(dataset, what, reason)
    rows = [(*key, ", ".join(names)) for key, names in studies.items()]
    return pd.DataFrame(rows, columns=["dataset", "what", "reason", "studies"])
