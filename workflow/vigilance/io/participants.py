"""participants.tsv beside the folders. Its faults only warn, unless labels need it. Light."""

from pathlib import Path

from vigilance.errors import InputError, listing
from vigilance.io.tables import read_table
from vigilance.io.text import read_json
from vigilance.io.unfetched import is_fetched


def participant_warnings(root: Path) -> list[str]:
    file = root / "participants.tsv"
    if not (is_fetched(file) and file.exists()):
        return []
    try:
        rows = list(read_table(file, ["participant_id"]).rows.values())
    except InputError as error:
        return [str(error)]
    if not rows:
        return [f"{file}: has a header and no rows. Add a row for each person."]
    listed = {_label(row["participant_id"]) for row in rows} - {""}
    folders = {_label(folder.name) for folder in root.glob("sub-*") if folder.is_dir()}
    warnings = []
    if listed != folders:
        warnings.append(
            f"{file}: its IDs differ from the folders, which are what counts. Without a folder: "
            f"{listing(sorted(listed - folders))}. Not listed: {listing(sorted(folders - listed))}."
        )
    if len(rows[0]) == 1 and not _written_by_us(root):
        warnings.append(f"{file}: has one column. That is fine, unless others were lost in saving.")
    return warnings


def _written_by_us(root: Path) -> bool:
    """We know nothing about people but their labels, so our table has one column."""
    try:
        return "vigilance" in str(read_json(root / "dataset_description.json").get("GeneratedBy"))
    except InputError:
        return False


def _label(participant_id: str) -> str:
    return participant_id.casefold().removeprefix("sub-")
