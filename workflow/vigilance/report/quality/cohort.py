"""A data set's quality page, and its tables."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from vigilance.io.text import read_json
from vigilance.io.tsv import with_origin, write_tsv
from vigilance.preprocessing.status import BAD, DOUBTFUL, GOOD
from vigilance.project import Settings
from vigilance.report.html import write_page
from vigilance.report.quality import states
from vigilance.report.quality.exclusions import suggest_exclusions
from vigilance.report.quality.summary import SUMMARY_FILE

_CHANNEL_COLUMNS = ["recording", "channel", "status", "reason"]
_RECORDING_COLUMNS = ["subject", "recording", "minutes", "gap_minutes", "usable_minutes"]


def write_cohort_page(
    folders: Sequence[str], exclusion: Settings, context: Settings, paths: Any
) -> None:
    """`folders` are the people's, and `exclusion` is from `exclusion_rules`.

    `context` has the `dataset`, the `limits`, the `states`' names, the `misfiled` and the
    `command`; `paths` has the outputs by name.
    """
    people = [read_json(Path(folder, SUMMARY_FILE)) for folder in folders]
    recordings = [own | {"subject": p["subject"]} for p in people for own in p["recordings"]]
    by_state = states.by_person(recordings)
    _write_tables(recordings, by_state, context["dataset"]["simulated"], paths)

    rows = [row for own in recordings for row in own["channels"]]
    counts = Counter((row["channel"], row["status"]) for row in rows)
    names = list(dict.fromkeys(row["channel"] for row in rows))
    means = by_state.groupby("state")[list(states.MEASURES)].mean()
    means["people"] = by_state.groupby("state").size()
    write_page(
        "qc_cohort",
        paths["page"],
        **context,
        people=len(people),
        recordings=[own | {"marks": _marks(own["channels"], names)} for own in recordings],
        channels={name: [counts[name, s] for s in (GOOD, DOUBTFUL, BAD)] for name in names},
        totals=Counter(row["status"] for row in rows),
        means=means.to_dict("index"),
        differences=states.differences(by_state, context["states"]),
        folder_of={own["person"]: own["subject"] for own in recordings[::-1] if "person" in own},
        excluded=exclusion["present"],
        suggested=suggest_exclusions(recordings, exclusion),
    )


def _marks(channels: Sequence[Settings], names: Sequence[str]) -> list[Settings]:
    """Only what is not good gets an element, or 1,000 recordings of 128 channels would be slow."""
    own = {row["channel"]: row for row in channels}
    marks: list[Settings] = []
    for column, name in enumerate(names):
        if name in own:
            if own[name]["status"] != GOOD:
                marks.append(own[name] | {"column": column, "span": 1})
        elif column and names[column - 1] not in own:
            marks[-1]["span"] += 1
        else:
            marks.append({"status": "absent", "column": column, "span": 1})
    return marks


def _write_tables(
    recordings: Sequence[Settings], by_state: pd.DataFrame, simulated: bool, paths: Any
) -> None:
    rows = [row | {"recording": own["recording"]} for own in recordings for row in own["channels"]]
    channels = pd.DataFrame(rows, columns=_CHANNEL_COLUMNS)
    # Scripts rely on these four columns, so only simulated data gets the one that labels it.
    write_tsv(with_origin(channels, True) if simulated else channels, paths["channels"])
    table = pd.DataFrame(list(recordings), columns=[*_RECORDING_COLUMNS, "not_good"])
    table["left_out"] = [" ".join(own["omissions"]) for own in recordings]
    write_tsv(with_origin(table.round(3), simulated), paths["recordings"])
    write_tsv(with_origin(by_state.drop(columns="by_channel").round(2), simulated), paths["states"])
