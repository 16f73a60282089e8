"""One EEG recording, known by its BIDS name."""

import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

_ENTITIES = {"subject": "sub", "session": "ses", "task": "task", "acq": "acq", "run": "run"}


def entities_of(name: str) -> dict[str, str]:
    return dict(part.split("-", 1) for part in name.split("_") if "-" in part)


def natural_order(name: str) -> list[str | int]:
    """A sort key that puts run-2 before run-10."""
    return [int(part) if index % 2 else part for index, part in enumerate(re.split(r"(\d+)", name))]


@dataclass(frozen=True)
class Recording:
    name: str  # such as sub-01_ses-2_task-rest
    files: tuple[Path, ...] = ()  # the signal's main file, then its other parts and sidecars

    @classmethod
    def of(cls, **labels: str) -> "Recording":
        """From subject, session, task, acq and run; an empty label is left out."""
        parts = (f"{key}-{labels[word]}" for word, key in _ENTITIES.items() if labels.get(word))
        return cls("_".join(parts))

    @cached_property
    def labels(self) -> dict[str, str]:
        """Subject, session, task and run; '' for one that the name lacks. `acq` if it has one."""
        entities = entities_of(self.name)
        labels = {word: entities.get(key, "") for word, key in _ENTITIES.items()}
        return {word: label for word, label in labels.items() if label or word != "acq"}

    @property
    def subject(self) -> str:
        return self.labels["subject"]

    @property
    def folder(self) -> Path:
        session = self.labels["session"]
        return Path(f"sub-{self.subject}", f"ses-{session}" if session else "", "eeg")

    @cached_property
    def stem(self) -> str:
        """Folder and name: the `{recording}` wildcard of the rules."""
        return (self.folder / self.name).as_posix()

    @property
    def file(self) -> Path:
        return self.files[0]

    def sidecars(self, kind: str) -> list[Path]:
        """The files of one kind, such as `events.tsv`, the most specific last."""
        return [file for file in self.files if file.name.endswith(kind)]
