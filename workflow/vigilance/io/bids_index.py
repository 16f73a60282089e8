"""What a BIDS tree holds, without opening a signal. Light: planning imports this."""

import re
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path

from vigilance.errors import InputError
from vigilance.io.inheritance import folders_of, sidecars_of
from vigilance.io.unfetched import why_unfetched
from vigilance.recording import Recording, entities_of, natural_order

# Each format's main file, and the files that come with it.
_FORMATS = {".edf": (), ".bdf": (), ".vhdr": (".vmrk", ".eeg"), ".set": (".fdt",)}
_SIDECARS = ("eeg.json", "channels.tsv", "events.tsv", "electrodes.tsv", "coordsystem.json")
_NAME = re.compile(r"sub-[A-Za-z0-9+]+(_[a-z]+-[A-Za-z0-9+]+)*_eeg")

Lister = Callable[[Path], list[Path]]


def find_recordings(
    root: Path, faults: dict[str, str] | None = None, unfetched: list[Recording] | None = None
) -> list[Recording]:
    """Every EEG recording under `root`, in the order of subject, session, task and run.

    A misnamed or misplaced file is an error, as is one with a part or sidecar that is not fetched.
    Given `faults`, it is noted there by name instead, and the latter kind is added to `unfetched`.
    """
    files_in, why_absent = cache(_visible_files), cache(why_unfetched)
    found: list[Recording] = []
    errors: dict[str, str] = {}
    for path in _signal_files(root, files_in):
        try:
            recording = _recording(root, path, files_in)
        except InputError as error:
            errors[path.name] = str(error)
            continue
        parts = (file for file in files_in(path.parent) if file.stem == path.stem)
        if absent := list(filter(None, map(why_absent, dict.fromkeys([*recording.files, *parts])))):
            others = (
                f" The same goes for {len(absent) - 1} more of its files." if absent[1:] else ""
            )
            errors[path.name] = absent[0] + others
            if unfetched is not None:
                unfetched.append(recording)
        else:
            found.append(recording)
    if errors and (faults is None or not found):
        raise InputError(next(iter(errors.values())))
    if faults is not None:
        faults |= errors
    if not found:
        raise InputError(
            f"{root}: holds no EEG recording such as sub-01/eeg/sub-01_task-rest_eeg.edf "
            "(EDF, BDF, BrainVision or EEGLAB). Set bids_root to the folder that holds the "
            "sub-* folders."
        )
    return sorted(found, key=lambda recording: natural_order(recording.name))


def listed_recordings(root: Path, files: Iterable[Path]) -> list[Recording]:
    """The same for a tree that is known by its list of files, and need not exist."""
    folders: dict[Path, list[Path]] = {}
    for file in sorted(files):
        folders.setdefault(file.parent, []).append(file)
    signals = (f for place, own in folders.items() if place.name == "eeg" for f in own)
    found = [_recording(root, f, lambda at: folders.get(at, [])) for f in signals if _is_signal(f)]
    return sorted(found, key=lambda recording: natural_order(recording.name))


def _signal_files(root: Path, files_in: Lister) -> list[Path]:
    try:
        folders = sorted([*root.glob("sub-*/eeg"), *root.glob("sub-*/ses-*/eeg")])
        return [path for folder in folders for path in files_in(folder) if _is_signal(path)]
    except OSError as error:
        raise InputError(f"{error.filename}: {error.strerror}. Check its rights.") from None


def _is_signal(path: Path) -> bool:
    return path.suffix.lower() in _FORMATS and path.stem.endswith("_eeg")


def _visible_files(folder: Path) -> list[Path]:
    return sorted(p for p in folder.iterdir() if not p.name.startswith(".") and not p.is_dir())


def _recording(root: Path, path: Path, files_in: Lister) -> Recording:
    entities = entities_of(path.name)
    if not _NAME.fullmatch(path.stem) or "task" not in entities:
        raise InputError(
            f"{path}: not a BIDS name. Rename it like sub-01_task-rest_eeg{path.suffix}, with "
            "only letters and digits in each label."
        )
    recording = Recording(path.stem.removesuffix("_eeg"))
    if root / recording.folder != path.parent:
        raise InputError(
            f"{path}: by its name it belongs in {recording.folder}. Move or rename it."
        )
    beside = files_in(path.parent)
    if sum(file.stem == path.stem and _is_signal(file) for file in beside) > 1:
        raise InputError(f"{path}: exists in two formats. Keep one of them.")
    parts = [path.with_suffix(suffix) for suffix in _FORMATS[path.suffix.lower()]]
    nearby = [file for folder in folders_of(root, recording) for file in files_in(folder)]
    sidecars = []
    for kind in _SIDECARS:  # JSON files are merged; of tables, the nearest alone counts
        sidecars += sidecars_of(path, kind, nearby)[0 if kind == "eeg.json" else -1 :]
    return Recording(recording.name, (path, *(part for part in parts if part in beside), *sidecars))
