"""Write raw BIDS, a recording at a time, so that jobs never share a file."""

import re
import shutil
import tempfile
from collections.abc import Callable, Iterable
from itertools import count
from pathlib import Path

import mne
from mne_bids import BIDSPath, write_raw_bids

from vigilance.io.atomic import atomic, write_json, write_text
from vigilance.project import Settings
from vigilance.recording import Recording

BIDS_VERSION = "1.11.0"  # the first with eye tracking
# A spreadsheet would run such a cell, or take its quote for the start of a quoted one.
_UNSAFE_START = re.compile(r"""[=@"]|[+-](?![\d.]+$)""")


def write_recording(
    raw: mne.io.BaseRaw,
    recording: Recording,
    root: Path,
    amend_events: Callable[[Path], object] | None = None,
) -> None:
    """Write BrainVision files and sidecars.

    Without annotations, one event covers the task, so that every recording has the same files.
    `amend_events` may change the events table and its sidecar, before any file is in place.
    """
    labels = {word: label for word, label in recording.labels.items() if label}
    if "acq" in labels:
        labels["acquisition"] = labels.pop("acq")
    if not raw.annotations:
        raw.annotations.append(raw.first_time, raw.n_times / raw.info["sfreq"], labels["task"])
    # MNE-BIDS also rewrites files of the whole data set, so it gets a tree of its own.
    with tempfile.TemporaryDirectory() as scratch:
        written = write_raw_bids(
            raw.set_meas_date(None),
            BIDSPath(root=scratch, datatype="eeg", **labels),
            event_id=_event_codes(raw.annotations.description),
            format="BrainVision",
            allow_preload=True,
            verbose="error",
        )
        if amend_events:
            amend_events(written.directory / f"{recording.name}_events.tsv")
        with atomic(root / recording.folder / written.basename) as target:
            for file in written.directory.glob(f"{recording.name}_*"):
                shutil.copyfile(file, target.parent / file.name)


def _event_codes(names: Iterable[str]) -> dict[str, int]:
    """A marker that is a number keeps it as its `value`. The others get numbers that are free."""
    unique = sorted(set(map(str, names)))
    own = {name: int(name) for name in unique if re.fullmatch(r"0|[1-9][0-9]{0,8}", name)}
    taken = set(own.values())
    free = (code for code in count(1) if code not in taken)
    return {name: own[name] if name in own else next(free) for name in unique}


def as_cell(label: str) -> str:
    """A label that stays one cell of text in a TSV file."""
    text = " ".join("".join(c if c.isprintable() else " " for c in label).split()) or "n/a"
    return f"'{text}" if _UNSAFE_START.match(text) else text


def write_description(root: Path, about: Settings) -> None:
    """The files of a whole data set. `about` is its entry in the registry, with `subjects`."""
    generator = "vigilance simulator" if about["simulated"] else "vigilance"
    description = {
        "Name": about["title"],
        "BIDSVersion": BIDS_VERSION,
        "DatasetType": "raw",
        "License": about["licence"],
        "HowToAcknowledge": about["credit"],
        "GeneratedBy": [{"Name": generator}],
    }
    write_json(description, root / "dataset_description.json")
    participants = ["participant_id", *(f"sub-{subject}" for subject in about["subjects"])]
    write_text("\n".join(participants) + "\n", root / "participants.tsv")
    paragraphs = [about["title"], about["description"], about["credit"], about["licence"]]
    write_text("\n\n".join(paragraphs) + "\n", root / "README")
