"""An EyeLink file as the BIDS eye-tracking files of a recording."""

import re
import shutil
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from vigilance.errors import InputError
from vigilance.importing.sources import Source
from vigilance.importing.tree import Staged
from vigilance.io.atomic import write_json
from vigilance.io.bids_write import BIDS_VERSION
from vigilance.io.eye_bids import write_eye_track
from vigilance.io.eye_index import eye_tracking_files
from vigilance.io.eye_track import Screen
from vigilance.io.eyelink import read_eyelink
from vigilance.io.text import read_json

_FIRST_WITH_EYES = [1, 11]


def stage_eye(source: Source, scratch: Path, root: Path) -> Staged:
    recording, track = source.recording, read_eyelink(source.file)
    if source.details.screen:
        columns, rows, width, height, distance = source.details.screen
        screen = Screen((round(columns), round(rows)), (width, height), distance)
        track = replace(track, screen=screen)

    events = Path(f"{recording.stem}_events.json")  # where BIDS keeps the screen
    (scratch / recording.folder).mkdir(parents=True)
    if (root / events).is_file():
        shutil.copyfile(root / events, scratch / events)
    has_events = (root / events).with_suffix(".tsv").is_file()  # or the sidecar would be an orphan
    written = write_eye_track(track, recording, scratch, describe_screen=has_events)
    if not (track.screen and has_events):
        for sidecar in (file for file in written if file.name.endswith("_physio.json")):
            _without_screen(sidecar)
    return Staged(
        Path(f"{recording.stem}_recording-eye1_physio.tsv.gz"),
        [warning.removeprefix(f"{source.file.name}: ") for warning in track.warnings],
        rivals=[file.relative_to(root) for file in eye_tracking_files(root, recording)],
        amended=[events, *_declare_version(scratch, root)],
    )


def _declare_version(scratch: Path, root: Path) -> list[Path]:
    """Raise the BIDS version of a tree that was begun under one without eye tracking."""
    name = Path("dataset_description.json")
    with suppress(InputError):  # a new tree has no description yet
        description = read_json(root / name)
        version = re.findall(r"\d{1,9}", str(description.get("BIDSVersion")))
        if list(map(int, version)) < _FIRST_WITH_EYES:
            write_json(description | {"BIDSVersion": BIDS_VERSION}, scratch / name)
            return [name]
    return []


def _without_screen(sidecar: Path) -> None:
    """BIDS allows `gaze-on-screen` only where the events' sidecar gives the screen's geometry."""
    about = read_json(sidecar)
    if about.get("SampleCoordinateSystem") == "gaze-on-screen":
        about["SampleCoordinateSystem"] = "custom"
        about["SampleCoordinateSystemDescription"] = "Gaze in pixels from the screen's top left"
        write_json(about, sidecar)
