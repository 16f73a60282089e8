"""The user's own verdicts on ICA components. The workflow only ever reads this table."""

from collections.abc import Sequence
from pathlib import Path

from vigilance.errors import suggest
from vigilance.io.tables import read_table

ACTIONS = ("keep", "remove")


def read_overrides(path: str | Path, recordings: Sequence[str]) -> dict[str, dict[int, str]]:
    """Recording name -> component number -> action."""
    table = read_table(path, ["recording", "component", "action"])
    known = {name.casefold(): name for name in recordings}
    overrides: dict[str, dict[int, str]] = {}
    for (line, row), number in zip(table.rows.items(), table.numbers("component"), strict=True):
        name, action = known.get(row["recording"].casefold()), row["action"].casefold()
        if name is None:
            hint = suggest(row["recording"], recordings)
            raise table.error(line, f"there is no recording '{row['recording']}'. {hint}")
        if number is None or number < 0 or not number.is_integer():
            raise table.error(line, "the component must be its number on the QC page, such as 0.")
        if action not in ACTIONS:
            raise table.error(line, f"'{action}' is not an action. {suggest(action, ACTIONS)}")
        if overrides.setdefault(name, {}).setdefault(int(number), action) != action:
            raise table.error(line, f"component {number:g} is both kept and removed. Choose one.")
    return overrides
