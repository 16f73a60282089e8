"""An EyeLink file as the BIDS eye-tracking files of a recording."""

import shutil
from dataclasses import replace
from pathlib import Path

from vigilance.importing.sources import Source
from vigilance.importing.tree import Staged
from vigilance.io.eye_bids import write_eye_track
from vigilance.io.eye_track import Screen
from vigilance.io.eyelink import read_eyelink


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
    write_eye_track(track, recording, scratch)
    present = (root / recording.folder).glob(f"{recording.name}_recording-eye*_physio*")
    return Staged(
        Path(f"{recording.stem}_recording-eye1_physio.tsv.gz"),
        list(track.warnings),
        rivals=[file.relative_to(root) for file in present],
        amended=[events],
    )
