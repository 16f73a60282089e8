"""Video and audio that accompany a recording. They are copied as they are."""

import re
import shutil
from pathlib import Path

from vigilance.errors import InputError
from vigilance.importing.sources import Source
from vigilance.importing.tree import Staged, files_in
from vigilance.io.atomic import write_json
from vigilance.io.attachments import MEDIA_SUFFIXES, media_path
from vigilance.io.text import read_json
from vigilance.recording import natural_order

# By suffix, how such a file starts.
_SIGNATURES = {
    ".mp4": rb"....(ftyp(?!M4A)|moov|mdat|wide|free)",
    ".avi": rb"RIFF....AVI ",
    ".wav": rb"(RIFF|RIFX|RF64)....WAVE",
    ".flac": rb"fLaC",
}
_FRAME_SUFFIXES = (".png", ".jpg", ".jpeg", ".bmp", ".tif", ".tiff", ".pgm")


def media_suffix(file: Path) -> str | None:
    """The suffix that fits the file's content, if it is video or audio."""
    if not file.is_file():
        return None
    with file.open("rb") as stream:
        start = stream.read(12)
    matches = (s for s, signature in _SIGNATURES.items() if re.match(signature, start, re.DOTALL))
    return next(matches, None)


def stage_media(source: Source, scratch: Path, root: Path) -> Staged:
    kind = str(source.kind)

    def path(suffix: str) -> Path:
        return media_path(Path(), source.recording, kind, suffix)

    suffix = "" if source.file.is_dir() else media_suffix(source.file)
    if suffix is None or suffix not in MEDIA_SUFFIXES[kind]:
        formats = " or ".join(known[1:].upper() for known in MEDIA_SUFFIXES[kind] if known)
        raise InputError(f"is not {kind} in a format that is read. Convert it to {formats}.")
    (scratch / path(suffix)).parent.mkdir(parents=True)
    if suffix:
        main = path(suffix)
        shutil.copyfile(source.file, scratch / main)
    else:
        main = path("") / _copy_frames(source, scratch / path(""))

    sidecar = path(".json")
    if kind == "video" and source.details.frame_rate:
        old = read_json(root / sidecar) if (root / sidecar).is_file() else {}
        write_json(old | {"FrameRate": source.details.frame_rate}, scratch / sidecar)
    rivals = [path(known) for known in MEDIA_SUFFIXES[kind] if (root / path(known)).is_file()]
    rivals += [path("") / frame for frame in files_in(root / path(""))]
    return Staged(main, rivals=rivals, editable=[sidecar])


def _copy_frames(source: Source, target: Path) -> str:
    """Numbered anew, since their names may hold a person's. Returns the first one's name."""
    frames = [
        file
        for file in source.file.iterdir()
        if file.suffix.lower() in _FRAME_SUFFIXES and not file.name.startswith(".")
    ]
    if not frames:
        raise InputError("holds no frames. Name a video file, or a folder of PNG or JPEG files.")
    if not source.details.frame_rate:
        raise InputError("is a folder of frames, which has no rate. Give --frame-rate.")
    target.mkdir()
    frames.sort(key=lambda file: natural_order(file.name))
    names = [f"{number:07d}{frame.suffix.lower()}" for number, frame in enumerate(frames, 1)]
    for frame, name in zip(frames, names, strict=True):
        shutil.copyfile(frame, target / name)
    return names[0]
