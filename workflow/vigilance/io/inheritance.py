"""Which sidecars apply to a file, by the inheritance principle of BIDS. Light: planning uses it."""

from collections.abc import Iterable
from pathlib import Path

from vigilance.recording import Recording, entities_of


def folders_of(root: Path, recording: Recording) -> list[Path]:
    """Where its sidecars may lie, from the root down."""
    return [root / folder for folder in (*reversed(recording.folder.parents), recording.folder)]


def kind_of(file: Path) -> str:
    return file.name.rpartition("_")[2]


def applies(sidecar: Path, file: Path) -> bool:
    """Whether `file` inherits from `sidecar`, by the entities in their names."""
    own = entities_of(sidecar.name)
    own.pop("space", None)  # of the electrodes, and in no recording's name
    return own.items() <= entities_of(file.name).items()


def sidecars_of(file: Path, kind: str, among: Iterable[Path]) -> list[Path]:
    """Those of one kind that apply, the most specific last."""
    found = (other for other in among if kind_of(other) == kind and applies(other, file))
    return sorted(found, key=lambda other: (len(other.parts), len(other.name)))
