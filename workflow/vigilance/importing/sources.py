"""A file to import, and the recording that it is or belongs to. Light: no signal is opened."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from vigilance.errors import InputError
from vigilance.io.devices.reading import ReadOptions
from vigilance.io.task_logs.log import LogOptions
from vigilance.recording import Recording

PREFIXES = {"subject": "sub-", "session": "ses-", "task": "task-", "run": "run-"}
REQUIRED_LABELS = ("subject", "task")
ATTACHMENTS = ("eye", "video", "audio", "behaviour")
MAX_LABEL_LENGTH = 40  # four of them still fit in a file name


@dataclass(frozen=True)
class Details:
    """What a file may not say about itself."""

    reading: ReadOptions = field(default_factory=ReadOptions)
    line_frequency: float | None = None
    frame_rate: float | None = None
    screen: tuple[float, ...] | None = None  # width and height in pixels, then in m; distance in m
    log: LogOptions = field(default_factory=LogOptions)
    dates: bool = False  # whether the time of a recording goes into the tree


@dataclass(frozen=True)
class Source:
    file: Path
    recording: Recording
    kind: str | None = None  # `eeg` or one of ATTACHMENTS; None leaves it to the file
    details: Details = field(default_factory=Details)
    task_log: Path | None = None


def recording_named(labels: Mapping[str, str | None]) -> Recording:
    """From labels as a user types them, with or without prefixes such as `sub-`."""
    for word in REQUIRED_LABELS:
        if not labels.get(word):
            raise InputError(f"the {word} is not known. Give it with --{word}.")
    return Recording.of(
        **{word: _checked(word, given) for word in PREFIXES if (given := labels.get(word))}
    )


def as_label(word: str, text: str) -> str:
    """The text without what BIDS forbids in a label: `eyes_fermés` becomes `eyesfermes`."""
    letters = unicodedata.normalize("NFKD", without_prefix(word, text))
    return re.sub(r"[^A-Za-z0-9]", "", letters)


def without_prefix(word: str, text: str) -> str:
    return re.sub(f"^{PREFIXES[word]}", "", text.strip(), flags=re.IGNORECASE)


def _checked(word: str, given: str) -> str:
    label = without_prefix(word, given)
    if word == "run" and not re.fullmatch(r"[0-9]+", label):
        raise InputError(f"the run '{given}' is not a whole number. Write one, such as 2.")
    if not re.fullmatch(r"[A-Za-z0-9]+", label):
        example = as_label(word, label) or "01"
        raise InputError(
            f"the {word} '{given}' is not a BIDS label. Use only a-z, A-Z and 0-9, "
            f"as in '{example}'."
        )
    if len(label) > MAX_LABEL_LENGTH:
        raise InputError(f"the {word} '{given}' has over {MAX_LABEL_LENGTH} letters. Shorten it.")
    return label
