"""Stretches of a sound file that the user has labelled."""

import pandas as pd

from vigilance.errors import suggest
from vigilance.io.atomic import StrPath
from vigilance.io.tables import read_table

COLUMNS = ["onset", "duration", "trial_type"]
KINDS = ("voiced", "unvoiced", "silence")


def read_voicing_labels(path: StrPath, seconds: float) -> pd.DataFrame:
    """The rows of an events table that are `voiced`, `unvoiced` or `silence`, in order of time."""
    table = read_table(path, COLUMNS)
    rows = []
    times = zip(table.numbers("onset"), table.numbers("duration"), strict=True)
    for (line, row), (onset, duration) in zip(table.rows.items(), times, strict=True):
        kind = row["trial_type"].casefold()
        if kind not in KINDS:
            if "voic" in kind or "silen" in kind:
                raise table.error(line, f"'{kind}' is no label. {suggest(kind, KINDS)}")
            continue
        if onset is None or duration is None or duration <= 0 or not 0 <= onset < seconds:
            raise table.error(
                line,
                f"needs an onset within the sound's {seconds:.2f} s and a duration above 0. "
                "Give both in seconds.",
            )
        rows.append((onset, duration, kind))
    return pd.DataFrame(sorted(rows), columns=COLUMNS)
