"""Keep a tree consistent as it grows: its names, and the tables that list its content."""

import codecs
import re
from collections.abc import Iterable
from datetime import datetime
from pathlib import Path

from vigilance.errors import InputError, listing
from vigilance.importing.tree import files_in
from vigilance.io.atomic import write_json, write_text
from vigilance.io.bids_write import BIDS_VERSION
from vigilance.io.tables import read_table
from vigilance.io.text import read_text
from vigilance.recording import Recording, entities_of, natural_order

SIGNAL_SUFFIXES = (".vhdr", ".edf", ".bdf", ".set")
_README = """{name}

EEG recordings, converted to BIDS with `{command}`. Signals are stored as BrainVision
files, and markers in the events tables. Describe the people, the tasks and the equipment here.
"""


def signals_in(folder: Path) -> list[Path]:
    return [f for f in sorted(folder.glob("sub-*_eeg.*")) if f.suffix.lower() in SIGNAL_SUFFIXES]


def check_fits(root: Path, recording: Recording) -> None:
    """Refuse a name that would split a person in two, or change how other files are read."""
    subject, session = recording.subject, recording.labels["session"]
    sessions = _labels(root / f"sub-{subject}", "ses-")
    _check_spelling("subject", subject, _labels(root, "sub-"))
    _check_spelling("session", session, sessions)
    if sessions and not session:
        raise InputError(f"sub-{subject} has sessions in {root}. Give this file a --session too.")
    if session and signals_in(root / f"sub-{subject}" / "eeg"):
        raise InputError(
            f"sub-{subject} has recordings without a session in {root}, and BIDS allows no mix. "
            "Leave out --session, or import all of them with sessions into a new folder."
        )
    ours = entities_of(recording.name)
    for file in signals_in(root / recording.folder):
        theirs = entities_of(file.name)
        _check_spelling("task", ours["task"], [theirs.get("task", "")])
        if ours["task"] == theirs.get("task"):
            _check_spelling("run", ours.get("run", ""), [theirs.get("run", "")])
        if ours.items() < theirs.items() or theirs.items() < ours.items():
            raise InputError(
                f"beside {file.name}, the name {recording.name} would make one recording inherit "
                "the other's sidecars. Give each recording of this task a --run, or use another "
                "task label."
            )


def strangers_in(root: Path) -> list[str]:
    """A warning, if a tree is being started in a folder that is used for other things."""
    names = sorted(path.name for path in root.glob("[!.]*"))
    if not names or "dataset_description.json" in names or _labels(root, "sub-"):
        return []
    return [
        f"{root} also holds {listing(names, 3)}, which BIDS does not allow. "
        "A folder of its own is the better --bids-root."
    ]


def _labels(folder: Path, prefix: str) -> list[str]:
    return [path.name.removeprefix(prefix) for path in folder.glob(f"{prefix}*") if path.is_dir()]


def _check_spelling(word: str, label: str, present: list[str]) -> None:
    """Spreadsheets drop leading zeros, and some disks ignore letter case."""
    for other in [] if label in present else present:
        if label and other and label.casefold().lstrip("0") == other.casefold().lstrip("0"):
            raise InputError(
                f"the tree has the {word} '{other}', which is nearly '{label}'. "
                "Spell it the same way, or choose a label that clearly differs."
            )


def stage_registers(
    scratch: Path, root: Path, recording: Recording, command: str = "vigilance import"
) -> list[Path]:
    """Write to the scratch tree those shared files that a new recording changes or needs."""
    before = set(files_in(scratch))
    if not (root / "dataset_description.json").exists():
        _describe(scratch, root, command)
    person, session = f"sub-{recording.subject}", recording.labels["session"]
    if (root / "participants.tsv").exists():
        _add_row(scratch, root, Path("participants.tsv"), "participant_id", person)
    else:
        everyone = {person, *(f"sub-{label}" for label in _labels(root, "sub-"))}
        rows = ["participant_id", *sorted(everyone, key=natural_order)]
        write_text("\n".join(rows) + "\n", scratch / "participants.tsv")
    if session:
        _add_row(
            scratch, root, Path(person, f"{person}_sessions.tsv"), "session_id", f"ses-{session}"
        )
    names = [f"eeg/{recording.name}_eeg{suffix}" for suffix in SIGNAL_SUFFIXES]
    _add_row(scratch, root, scans_table(recording), "filename", names[0], instead_of=names[1:])
    return sorted(set(files_in(scratch)) - before)


def scans_table(recording: Recording) -> Path:
    return recording.folder.with_name("_".join([*recording.folder.parent.parts, "scans.tsv"]))


def stage_scan_time(
    scratch: Path, root: Path, recording: Recording, start: datetime | None, is_new: bool
) -> list[str]:
    """After `stage_registers`. A time that the tree has stays, unless the signal `is_new`.

    Returns warnings.
    """
    table, name = scans_table(recording), f"eeg/{recording.name}_eeg.vhdr"
    time = start.isoformat(timespec="seconds") if start else "n/a"
    current = next((top / table for top in (scratch, root) if (top / table).exists()), None)
    if current is None:
        if start:
            write_text(f"filename\tacq_time\n{name}\t{time}\n", scratch / table)
        return []
    # As bytes, so that the other rows stay exactly as they are.
    lines = current.read_bytes().splitlines(keepends=True)
    header = lines[0].removeprefix(codecs.BOM_UTF8).rstrip().split(b"\t")
    if b"acq_time" not in header:
        remedy = f"Add it, with {time} for this recording, so that their order is known."
        return [f"{root / table} has no column acq_time between tabs. {remedy}"] if start else []
    column = header.index(b"acq_time")
    for number, line in enumerate(lines):
        row = line.rstrip(b"\r\n")
        cells = row.split(b"\t")
        cells += [b"n/a"] * (len(header) - len(cells))
        if name.encode() in cells and (is_new or cells[column] in (b"", b"n/a")):
            cells[column] = time.encode()
            lines[number] = b"\t".join(cells) + line[len(row) :]
    (scratch / table).write_bytes(b"".join(lines))
    return []


def _describe(scratch: Path, root: Path, command: str) -> None:
    name = root.resolve().name
    description = {
        "Name": name,
        "BIDSVersion": BIDS_VERSION,
        "DatasetType": "raw",
        "GeneratedBy": [{"Name": "vigilance"}],
    }
    write_json(description, scratch / "dataset_description.json")
    if not any(root.glob("README*")):
        write_text(_README.format(name=name, command=command), scratch / "README")


def _add_row(
    scratch: Path, root: Path, table: Path, column: str, value: str, instead_of: Iterable[str] = ()
) -> None:
    """If the tree has this table and it lacks the value. Other rows keep their bytes."""
    if not (root / table).exists():
        return
    listed = {row[column] for row in read_table(root / table, [column]).rows.values()}
    if value in listed or value.partition("-")[2] in listed:
        return
    content, text = (root / table).read_bytes(), read_text(root / table)
    encoding = _ascii_encoding(content)
    if outdated := listed.intersection(instead_of):
        content = content.replace(outdated.pop().encode(encoding), value.encode(encoding))
    else:
        end = match[0] if (match := re.search(r"\r\n?|\n", text)) else "\n"
        start = "" if text.endswith(("\r", "\n")) else end
        content += f"{start}{_row(text, column, value)}{end}".encode(encoding)
    (scratch / table).parent.mkdir(parents=True, exist_ok=True)
    (scratch / table).write_bytes(content)


def _row(text: str, column: str, value: str) -> str:
    """The value under its column, and n/a under the others."""
    name = re.compile(column.replace("_", r"[\s_-]+"), re.IGNORECASE)
    header = next(line for line in text.splitlines() if name.search(line))
    separator = next((mark for mark in "\t;,|" if mark in header), "\t")
    cells = (cell.strip('" ') for cell in header.split(separator))
    return separator.join(value if name.fullmatch(cell) else "n/a" for cell in cells)


def _ascii_encoding(content: bytes) -> str:
    """How this file spells ASCII letters."""
    if content.startswith(codecs.BOM_UTF16_LE) or content[1:2] == b"\0":
        return "utf-16-le"
    return "utf-16-be" if content.startswith((codecs.BOM_UTF16_BE, b"\0")) else "ascii"
