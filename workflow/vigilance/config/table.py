"""A data set that is only a table of ready-made features, with no recordings. Light."""

from pathlib import Path

from vigilance.config import catalog
from vigilance.config.checks import existing_path
from vigilance.errors import InputError, listing
from vigilance.io.tables import read_table
from vigilance.project import Settings
from vigilance.recording import natural_order


def describe_table(place: str, settings: Settings) -> tuple[Settings, dict[str, Settings]]:
    """What the pages say about it, and its stages as states that select nothing."""
    given: list[str] = [
        key for key in ("bids_root", "source", "states", "trials", "person") if key in settings
    ]
    given += ["subjects"] if settings["subjects"] != "all" else []
    given += ["exclude"] if any(settings["exclude"].values()) else []
    if given:
        raise InputError(f"{place}.{given[0]}: cannot be used with `table`. Remove one of them.")
    if unable := [s for s in settings["studies"] if not catalog.describe(s).get("reads_table")]:
        raise InputError(f"{place}.studies: {listing(unable)} needs recordings. Give `bids_root`.")
    path = existing_path(f"{place}.table", settings["table"], Path.is_file, "file")
    about = {
        "title": path.name,
        "description": "A table of ready-made features.",
        "credit": "",
        "licence": "",
        "caveats": [],
        "simulated": False,
        "table": str(path),
    }
    return about, {stage: {} for stage in _stages_in(path)}


def _stages_in(path: Path) -> list[str]:
    """Stages with numbers in their names go by these; others by where they first appear."""
    rows = read_table(path, ["participant_id", "stage"]).rows.values()
    spellings: dict[str, str] = {}
    for stage in filter(None, (row["stage"] for row in rows)):
        spellings.setdefault(stage.casefold().lstrip("0"), stage)
    stages = list(spellings.values())
    if len(stages) < 2:
        raise InputError(f"{path}: needs two stages, and has {listing(stages)}. Add more rows.")
    numbered = all(any(map(str.isdigit, stage)) for stage in stages)
    return sorted(stages, key=lambda stage: natural_order(stage.casefold())) if numbered else stages
