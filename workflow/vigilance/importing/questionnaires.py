"""A typed questionnaire table as a BIDS phenotype table.

Only the ratings of the tree's own people are taken, so names and remarks stay behind.
"""

from pathlib import Path

from vigilance.errors import InputError, listing
from vigilance.importing.tree import Staged
from vigilance.io.atomic import write_json, write_text
from vigilance.io.phenotype import (
    SCALES,
    WEIGHT,
    Ratings,
    Row,
    Scale,
    find_tables,
    load_scale,
    read_ratings,
)
from vigilance.io.tables import read_table
from vigilance.recording import natural_order


def stage_questionnaire(file: Path, scratch: Path, root: Path) -> Staged:
    """New people are added to a table that the tree already has. Other ratings are a conflict."""
    subjects = [path.name.removeprefix("sub-") for path in root.glob("sub-*") if path.is_dir()]
    scale = _scale_of(file)
    new = read_ratings(file, scale, subjects)
    if not new.rows:
        raise InputError(
            f"no row is of a person in the tree, which has {listing(subjects, 10)}. "
            "Import the EEG first, and put the same labels under participant_id."
        )
    table, sidecar = (Path("phenotype", scale.name + suffix) for suffix in (".tsv", ".json"))
    old = Ratings([], {}, [])
    if present := find_tables(root.glob("phenotype/*")).get(scale.name):
        old = read_ratings(present, scale, subjects)
        if present != root / table or not _is_as_written(present, old):
            if all(_as_text(old.rows.get(s, {})) == _as_text(new.rows[s]) for s in new.rows):
                return Staged(table, new.warnings)
            raise InputError(
                f"{present} is a table of your own, and rewriting it could lose some of it. "
                "Add the ratings there, or move it away and import both."
            )
    columns = list(dict.fromkeys(old.columns + new.columns))
    write_text(_table_text(columns, old.rows | new.rows), scratch / table)
    write_json(_description(scale, columns), scratch / sidecar)
    only_adds = all(
        _as_text(row).items() <= _as_text(new.rows[subject]).items()
        for subject, row in old.rows.items()
        if subject in new.rows
    )
    return Staged(table, new.warnings, amended=[table, sidecar] if only_adds else [sidecar])


def _scale_of(file: Path) -> Scale:
    """By the file's name, else the scale whose columns it has."""
    if named := find_tables([file]):
        return load_scale(next(iter(named)))
    scales = [load_scale(name) for name in SCALES]
    fitting = [scale for scale in scales if _has_columns(file, scale)]
    if len(fitting) == 1:
        return fitting[0]
    known = "; ".join(f"{scale.name}: {listing(scale.items)}" for scale in scales)
    raise InputError(
        "does not show which one questionnaire it holds. Name the file after it, as in "
        f"gva{file.suffix}, and give it participant_id and these columns. {known}."
    )


def _has_columns(file: Path, scale: Scale) -> bool:
    try:
        read_table(file, scale.items, lambda name: scale.other_names.get(name, name))
    except InputError:
        return False
    return True


def _is_as_written(file: Path, ratings: Ratings) -> bool:
    return file.read_bytes() == _table_text(ratings.columns, ratings.rows).encode()


def _as_text(row: Row) -> dict[str, str]:
    return {column: f"{value:.10g}" for column, value in row.items() if value is not None}


def _table_text(columns: list[str], rows: dict[str, Row]) -> str:
    lines = [["participant_id", *columns]]
    for subject in sorted(rows, key=natural_order):
        cells = _as_text(rows[subject])
        lines.append([f"sub-{subject}", *(cells.get(column, "n/a") for column in columns)])
    return "".join("\t".join(line) + "\n" for line in lines)


def _description(scale: Scale, columns: list[str]) -> dict[str, object]:
    described: dict[str, object] = {"MeasurementToolMetadata": {"Description": scale.title}}
    for column in columns:
        item = column.removesuffix(WEIGHT).replace("_", " ")
        described[column] = (
            {"Description": f"Weight of {item}"}
            if column.endswith(WEIGHT)
            else {"Description": f"Rating of {item}", "Minimum": scale.low, "Maximum": scale.high}
        )
    return described
