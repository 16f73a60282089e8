"""The extra way in: a table of measures that were computed elsewhere."""

import re
from collections.abc import Collection
from pathlib import Path

import pandas as pd

from vigilance.errors import InputError, listing
from vigilance.io.behaviour_tables import rising_ratings
from vigilance.io.phenotype import match_subject
from vigilance.io.tables import Table, read_table
from vigilance.studies.multimodal_alertness.measures import MEASURES, METRIC, RATING
from vigilance.studies.multimodal_alertness.stages import Stages

COLUMNS = [name for name in MEASURES if name != METRIC]


def read_ready_made(
    path: Path, subjects: Collection[str], stages: Stages, rating_scale: list[float]
) -> tuple[pd.DataFrame, list[str]]:
    """The measures by subject and stage, and remarks on what was passed over.

    Without `subjects`, the table itself says who there is.
    """
    table = read_table(path, ["participant_id", "stage"])
    header = next(iter(table.rows.values()), {})
    given = [name for name in COLUMNS if name in header]
    if not given:
        raise InputError(f"{path}: has no rows under any of {listing(COLUMNS)}. Add some.")
    values = pd.DataFrame(
        {name: table.numbers(name) for name in given}, list(table.rows), None, float
    )
    for name in given:
        if name == RATING:
            values[name] = rising_ratings(table, rating_scale)
            continue
        for line, value in values[name][values[name] <= 0].items():
            raise table.error(line, f"{name} is {value:g}. Write a number above 0, or n/a.")

    subjects = list(subjects) or _people_in(table)
    lines: dict[tuple[str, str], int] = {}
    unknown = []
    for line, row in table.rows.items():
        subject = match_subject(row["participant_id"], subjects)
        stage = stages.match(row["stage"])
        if subject is None or stage is None:
            unknown.append(line)
        elif lines.setdefault((subject, stage), line) != line:
            raise table.error(line, f"repeats line {lines[subject, stage]}. Remove one of them.")
    remarks = []
    if unknown:
        remarks.append(f"lines {listing(unknown, 10)} name a person or stage that is not analysed")
    if other := [name for name in header if name not in ("", "participant_id", "stage", *COLUMNS)]:
        remarks.append(f"the columns {listing(other)} are not among {listing(COLUMNS)}")
    index = pd.MultiIndex.from_tuples(list(lines), names=["subject", "stage"])
    return values.loc[list(lines.values())].set_axis(index), remarks


def _people_in(table: Table) -> list[str]:
    people: list[str] = []
    for name in dict.fromkeys(row["participant_id"] for row in table.rows.values()):
        if name and match_subject(name, people) is None:
            people.append(re.sub(r"^sub[-_ ]", "", name, flags=re.IGNORECASE))
    return people
