"""Registry entries that are BIDS already, and are read where they land. Light: planning uses this.

Such an entry's table lists every file with its size and checksum, so the recordings are known
without the network. Signals are fetched by jobs. The small tables decide what the jobs are, and
are fetched while a real run is planned.
"""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from vigilance.datasets import registry
from vigilance.errors import InputError
from vigilance.io.bids_index import listed_recordings
from vigilance.recording import Recording
from vigilance.sizing import stored_mb

TABLE_SUFFIXES = (".tsv", ".json")


@dataclass(frozen=True)
class Archive:
    source: str
    root: Path  # of its BIDS tree among the downloads

    @cached_property
    def files(self) -> dict[Path, registry.SourceFile]:
        """By where each lands."""
        return {self.root / name: file for name, file in registry.source_files(self.source).items()}

    def recordings(self) -> list[Recording]:
        """Each with its signal, and with those of its sidecars that have been fetched."""
        if not (listed := listed_recordings(self.root, self.files)):
            raise InputError(
                f"{self.source}.tsv: lists no EEG recording such as "
                "sub-01/eeg/sub-01_task-rest_eeg.edf. List the folder that holds the sub-* folders."
            )
        return [
            replace(found, files=tuple(f for f in found.files if not is_table(f) or f.exists()))
            for found in listed
        ]

    def signal_mb(self, recording: Recording) -> float:
        return stored_mb(recording.files, lambda path: self.files[path].size / 1e6)

    def missing_signals(self, recordings: Iterable[Recording]) -> list[Path]:
        return [file for own in recordings for file in own.files if not file.exists()]

    def missing_tables(self, subjects: Collection[str]) -> list[Path]:
        """Those of these people, and every file at the top, such as the README."""
        folders = {f"sub-{subject}" for subject in subjects}
        return [
            path
            for path, file in self.files.items()
            if "/" not in file.name or (is_table(path) and file.name.partition("/")[0] in folders)
            if not path.exists()
        ]


def is_table(path: Path) -> bool:
    return path.suffix in TABLE_SUFFIXES
