"""Trials of a reaction test, and subjective ratings, from BIDS behaviour tables."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from vigilance.errors import InputError
from vigilance.io.tables import Table, read_table

TRUTH = {
    **dict.fromkeys(
        ("1", "1.0", "1,0", "1.00", "1,00", "true", "wahr", "vrai", "yes", "correct"), 1.0
    ),
    **dict.fromkeys(
        ("0", "0.0", "0,0", "0.00", "0,00", "false", "falsch", "faux", "no", "wrong", "incorrect"),
        0.0,
    ),
    **dict.fromkeys(("", "na", "nan"), float("nan")),
}


def read_trials(path: Path, longest: float) -> pd.DataFrame:
    """Columns `stage` ('' without one), `response_time` in seconds and `correct` (1, 0 or NaN).

    A median time above `longest` seconds is taken for milliseconds, and refused.
    """
    table = read_table(path, ["response_time"])
    times = pd.Series(table.numbers("response_time"), list(table.rows), float)
    for line, time in times[times <= 0].items():
        raise table.error(
            line, f"response_time is {time:g}. Write a time above 0, or n/a for no response."
        )
    if times.notna().any() and times.median() > longest:
        raise InputError(
            f"{path}: the median response_time is {times.median():g}, which looks like "
            "milliseconds. Write seconds."
        )
    correct = [truth(table, line, "correct") for line in table.rows]
    return _by_stage(table, response_time=times.to_numpy(), correct=pd.Series(correct, dtype=float))


def read_ratings(path: Path, scale: Sequence[float]) -> pd.DataFrame:
    """Columns `stage` and `rating`, which rises with sleepiness."""
    table = read_table(path, ["rating"])
    return _by_stage(table, rating=rising_ratings(table, scale).to_numpy())


def rising_ratings(table: Table, scale: Sequence[float]) -> pd.Series:
    """`scale` is the most alert rating and the sleepiest. A scale that falls is mirrored."""
    ratings = pd.Series(table.numbers("rating"), list(table.rows), float)
    low, high = sorted(scale)
    for line, rating in ratings[(ratings < low) | (ratings > high)].items():
        raise table.error(
            line,
            f"the rating {rating:g} is off the scale from {low:g} to {high:g}. "
            "Correct it, or set `rating_scale`.",
        )
    return ratings if scale[0] < scale[1] else low + high - ratings


def truth(table: Table, line: int, column: str) -> float:
    """A cell that says yes or no, as 1, 0 or NaN."""
    cell = table.rows[line].get(column, "")
    if cell.casefold() not in TRUTH:
        raise table.error(line, f"{column} is '{cell}'. Write 1, 0 or n/a.")
    return TRUTH[cell.casefold()]


def _by_stage(table: Table, **columns: object) -> pd.DataFrame:
    if not table.rows:
        raise InputError(f"{table.path}: has a header and no rows. Fill it in, or remove it.")
    for line, row in table.rows.items():
        if row.get("stage") == "":
            raise table.error(line, "the stage is empty. Name it in every row.")
    stages = [row.get("stage", "") for row in table.rows.values()]
    return pd.DataFrame({"stage": stages, **columns})
