"""Where video, audio and behaviour tables sit in a BIDS tree. Light: planning imports this.

BIDS 1.10 has no place for video or audio, so they go under sourcedata/, named after the EEG
recording that they accompany. Behaviour tables are ordinary BIDS files in beh/.
"""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from vigilance.recording import Recording, entities_of

MEDIA_FOLDER = "sourcedata"
# By kind, the suffixes that are read. A video without a suffix is a folder of frames.
MEDIA_SUFFIXES = {"video": (".mp4", ".avi", ""), "audio": (".wav", ".flac")}
# The task labels of the behaviour tables: Stroop, the two auditory response tests, the visual
# one, letter counting and the subjective score.
BEHAVIOUR_TASKS = ("stroop", "art1", "art2", "vrt", "letters", "rating")
TABLE_SUFFIXES = (".tsv", ".csv", ".txt", ".xlsx")


def media_path(root: Path, recording: Recording, kind: str, suffix: str) -> Path:
    """A recording's video or audio, or with .json or .tsv the file that describes it."""
    return root / MEDIA_FOLDER / f"{recording.stem}_{kind}{suffix.lower()}"


def media_kind(file: Path) -> str | None:
    """`video` or `audio` by the suffix, in any letter case; None for any other file."""
    suffix = file.suffix.lower()
    return next(
        (kind for kind, known in MEDIA_SUFFIXES.items() if suffix and suffix in known), None
    )


def media_glob(recording: Recording, kind: str) -> str:
    """Matches, from the root, a recording's video or audio and the files that describe it."""
    return f"{MEDIA_FOLDER}/{recording.stem}_{kind}*"


def behaviour_path(root: Path, subject: str, task: str, session: str = "") -> Path:
    recording = Recording.of(subject=subject, session=session, task=task)
    return root / recording.folder.parent / "beh" / f"{recording.name}_beh.tsv"


def behaviour_globs(subject: str) -> list[str]:
    """Match, from the root, a person's behaviour tables of every session and task."""
    return [f"sub-{subject}/{level}beh/*_beh.*" for level in ("", "ses-*/")]


def behaviour_files(
    find: Callable[[str], list[Path]], subjects: Iterable[str], tasks: Sequence[str]
) -> list[str]:
    """These people's tables of these tasks. `find` gives the files that match a glob."""
    return [
        str(file)
        for subject in subjects
        for glob in behaviour_globs(subject)
        for file in find(glob)
        if entities_of(file.name).get("task", "").casefold() in tasks
        and file.suffix.lower() in TABLE_SUFFIXES
        and file.name.startswith("sub-")
    ]


def with_suffix(files: Iterable[str | Path], *suffixes: str) -> list[Path]:
    return [Path(file) for file in files if Path(file).suffix.lower() in suffixes]
