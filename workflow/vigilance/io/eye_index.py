"""Which eye-tracking files belong to an EEG recording. Light: planning imports this."""

from pathlib import Path
from typing import NamedTuple

from vigilance.errors import InputError
from vigilance.io.inheritance import applies, folders_of, kind_of, sidecars_of
from vigilance.io.tables import read_table
from vigilance.io.text import read_json
from vigilance.io.unfetched import is_fetched
from vigilance.recording import Recording, entities_of
from vigilance.warn import warn_once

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
    """All that `read_eye_files` needs, or [] if the recording has no eye data that is fetched.

    That is BIDS eye tracking beside the EEG, or else an EyeLink file named after the recording,
    there or under sourcedata.
    """
    files = _files_around(root, recording)
    tracks = [file for file in _physio_of(recording, files) if _tracks_an_eye(file, files)]
    data = sorted([*tracks, *(events_of(file) for file in tracks if events_of(file) in files)])
    if not data:
        names = (f"{recording.name}_eyetrack.asc", f"{recording.name}_eyetrack.asc.gz")
        candidates = [*files, *_files_in(root / "sourcedata" / recording.folder)]
        data = [file for file in candidates if file.name.casefold() in map(str.casefold, names)][:1]
    sidecars = [
        file
        for file in files
        if kind_of(file) in _SIDECARS and any(applies(file, target) for target in data)
    ]
    found = [*data, *sidecars]
    return found if all(map(is_fetched, found)) else []


def events_of(samples: Path) -> Path:
    return samples.with_name(samples.name.removesuffix(SAMPLES) + EVENTS)


def eye_tracking_files(root: Path, recording: Recording) -> list[Path]:
    """The BIDS tables of its eyes, fetched or not, with the sidecars that only they use."""
    files = _files_around(root, recording)
    tracks = (file for file in _physio_of(recording, files) if _tracks_an_eye(file, files))
    starts = (f"{recording.name}_recording-eye", *(f.name.removesuffix(".tsv.gz") for f in tracks))
    return [file for file in files if file.name.startswith(starts) and "_physio" in file.name]


def _physio_of(recording: Recording, files: list[Path]) -> list[Path]:
    starts = (f"{recording.name}_recording-", f"{recording.name}_{SAMPLES}")
    return [file for file in files if kind_of(file) == SAMPLES and file.name.startswith(starts)]


def _tracks_an_eye(samples: Path, files: list[Path]) -> bool:
    """By its PhysioType, since BIDS only recommends the labels eye1, eye2 and eye3."""
    named_so = entities_of(samples.name).get("recording", "").startswith("eye")
    about: dict = {}
    for sidecar in filter(is_fetched, sidecars_of(samples, "physio.json", files)):
        try:
            about |= read_json(sidecar)
        except InputError as error:
            if not named_so:  # or else its job reports the fault
                warn_once(f"{error} Until then, {samples.name} does not count as eye tracking.")
            return named_so
    kind = str(about.get("PhysioType") or "").strip().casefold()
    has_gaze = "x_coordinate" in str(about.get("Columns")).casefold()
    if kind == "eyetrack" or (named_so and (has_gaze or not kind)):
        return True
    if has_gaze:
        warn_once(f'{samples}: if this is eye tracking, add "PhysioType": "eyetrack" to its JSON.')
    return False


def _files_around(root: Path, recording: Recording) -> list[Path]:
    return [file for folder in folders_of(root, recording) for file in _files_in(folder)]


def _files_in(folder: Path) -> list[Path]:
    try:
        return sorted(path for path in folder.iterdir() if not path.name.startswith("."))
    except (FileNotFoundError, NotADirectoryError):
        return []
    except OSError as error:
        raise InputError(f"{folder}: {error.strerror}. Check its rights.") from None
