"""Which eye-tracking files belong to an EEG recording, by name. Light: planning imports this."""

from pathlib import Path
from typing import NamedTuple

from vigilance.errors import InputError
from vigilance.io.inheritance import applies, folders_of, kind_of
from vigilance.io.tables import read_table
from vigilance.recording import Recording

SAMPLES = "physio.tsv.gz"
EVENTS = "physioevents.tsv.gz"
_SIDECARS = ("physio.json", "physioevents.json", "events.json")
PUPIL, GAZE = "PUPIL", "EYEGAZE"  # BIDS's channel types


class EyeChannel(NamedTuple):
    name: str
    kind: str  # PUPIL or GAZE
    units: str


def eye_channels(recording: Recording) -> list[EyeChannel]:
    """The tracker's channels within the EEG's own file."""
    return [
        EyeChannel(row["name"], row["type"].upper(), row.get("units", ""))
        for table in recording.sidecars("channels.tsv")
        for row in read_table(table, ["name", "type"]).rows.values()
        if row["type"].upper() in (PUPIL, GAZE) and row.get("status", "").lower() != "bad"
    ]


def has_eye_channels(recording: Recording) -> bool:
    try:
        return bool(eye_channels(recording))
    except InputError:  # the recording's own job reports a faulty table
        return False


def eye_file_suffixes(n_eyes: int) -> list[str]:
    """What follows a recording's name in each file that `write_eye_track` writes."""
    return [
        f"_recording-eye{number}_{kind}"
        for number in range(1, n_eyes + 1)
        for kind in (SAMPLES, "physio.json", EVENTS, "physioevents.json")
    ]


def find_eye_files(root: Path, recording: Recording) -> list[Path]:
    """All that `read_eye_files` needs, or [] if the recording has no eye data.

    That is BIDS eye tracking beside the EEG, or else an EyeLink file named after the recording,
    there or under sourcedata.
    """
    files = [file for folder in folders_of(root, recording) for file in _files_in(folder)]
    data = [
        file
        for file in files
        if kind_of(file) in (SAMPLES, EVENTS)
        and file.name.startswith(f"{recording.name}_recording-eye")
    ]
    if not any(kind_of(file) == SAMPLES for file in data):
        names = (f"{recording.name}_eyetrack.asc", f"{recording.name}_eyetrack.asc.gz")
        candidates = [*files, *_files_in(root / "sourcedata" / recording.folder)]
        data = [file for file in candidates if file.name.casefold() in map(str.casefold, names)][:1]
    for file in data:
        if not file.exists():
            raise InputError(f"{file}: a link to a missing file. Fetch it, as with `datalad get`.")
    sidecars = [
        file
        for file in files
        if kind_of(file) in _SIDECARS and any(applies(file, target) for target in data)
    ]
    return [*data, *sidecars]


def _files_in(folder: Path) -> list[Path]:
    try:
        return sorted(path for path in folder.iterdir() if not path.name.startswith("."))
    except (FileNotFoundError, NotADirectoryError):
        return []
    except OSError as error:
        raise InputError(f"{folder}: {error.strerror}. Check its rights.") from None
