"""Import many files. Each succeeds or fails on its own."""

import errno
import os
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from vigilance.errors import InputError
from vigilance.importing.behaviour import stage_behaviour
from vigilance.importing.eeg import stage_eeg
from vigilance.importing.eye import stage_eye
from vigilance.importing.media import media_suffix, stage_media
from vigilance.importing.questionnaires import stage_questionnaire
from vigilance.importing.registers import signals_in
from vigilance.importing.sources import Source
from vigilance.importing.tree import Staged, opened, place, scratch_tree
from vigilance.io.attachments import MEDIA_SUFFIXES
from vigilance.io.devices.read import companions
from vigilance.io.eyelink import is_eyelink
from vigilance.recording import Recording

FAILED = "failed"
_STAGERS = {
    "eeg": stage_eeg,
    "eye": stage_eye,
    "video": stage_media,
    "audio": stage_media,
    "behaviour": stage_behaviour,
}


@dataclass(frozen=True)
class Outcome:
    file: Path
    target: str  # what the file becomes
    status: str  # FAILED, or what `tree.place` returns
    error: str = ""
    warnings: list[str] = field(default_factory=list)
    notes: Sequence[str] = ()


def without_companions(files: Sequence[Path]) -> list[Path]:
    """Less the files that are read with another, such as a marker file or a header's data."""
    parts = {part for file in files for part in companions(file) if part != file}
    return [file for file in files if file not in parts]


def in_order(sources: Sequence[Source]) -> list[Source]:
    """With their kinds, and EEG before what attaches to it. No two may have one target."""
    known = [replace(source, kind=source.kind or _kind_of(source.file)) for source in sources]
    known = list({(os.path.realpath(s.file), target_of(s), s.task_log): s for s in known}.values())
    by_target = defaultdict(list)
    for source in known:
        by_target[target_of(source)].append(source.file)
    for target, files in by_target.items():
        if len(files) > 1:
            raise InputError(
                f"{files[0]} and {files[1]} would both be {target}. Tell them apart by session "
                "or run, or add --number-runs to a pattern."
            )
    _check_letter_case(known)
    return sorted(known, key=lambda source: source.kind != "eeg")


def _check_letter_case(sources: Sequence[Source]) -> None:
    """`Rest` for one person and `rest` for another would become two states."""
    spellings: dict[tuple[str, str], str] = {}
    for source in sources:
        for word, label in source.recording.labels.items():
            if (first := spellings.setdefault((word, label.casefold()), label)) != label:
                raise InputError(
                    f"{source.file}: its {word} is '{label}', and another file's is '{first}'. "
                    "Spell them the same way, or choose labels that clearly differ."
                )


def target_of(source: Source) -> str:
    return source.recording.name + ("" if source.kind == "eeg" else f" ({source.kind})")


def import_files(
    sources: Sequence[Source], questionnaires: Sequence[Path], root: Path, overwrite: bool = False
) -> Iterator[Outcome]:
    """Yields an outcome for each file when it is done. `sources` come from `in_order`."""
    with opened(root):
        failed: set[Recording] = set()
        for source in sources:
            stage = partial(_stage, source, source.recording in failed)
            outcome = _attempt(source.file, target_of(source), stage, root, overwrite)
            if outcome.status == FAILED and source.kind == "eeg":
                failed.add(source.recording)
            yield outcome
        for file in questionnaires:
            yield _attempt(file, "phenotype", partial(stage_questionnaire, file), root, overwrite)


def _kind_of(file: Path) -> str:
    try:
        suffix = media_suffix(file)
    except OSError:  # its turn will come, and say so
        return "eeg"
    media = (kind for kind, suffixes in MEDIA_SUFFIXES.items() if suffix in suffixes)
    return next(media, None) or ("eye" if file.is_file() and is_eyelink(file) else "eeg")


def _stage(source: Source, eeg_failed: bool, scratch: Path, root: Path) -> Staged:
    recording = source.recording
    if source.task_log and source.kind != "eeg":
        raise InputError(f"holds {source.kind} data. Give the task log with the EEG's file.")
    if source.kind not in ("eeg", "behaviour"):
        if eeg_failed:  # the tree may hold another recording of this name
            raise InputError(f"not attached, since the EEG of {recording.name} failed.")
        if all(f.stem != f"{recording.name}_eeg" for f in signals_in(root / recording.folder)):
            raise InputError(
                f"holds {source.kind} data and no EEG, and the tree has no {recording.name} to "
                "attach it to. Import the EEG first, with the same labels."
            )
    return _STAGERS[str(source.kind)](source, scratch, root)


def _attempt(
    file: Path, target: str, stage: Callable[[Path, Path], Staged], root: Path, overwrite: bool
) -> Outcome:
    try:
        if not file.exists():
            raise InputError("there is no such file. Check the path.")
        with scratch_tree(root) as scratch:
            staged = stage(scratch, root)
            _check_not_own_source(file, [root / rival for rival in staged.rivals], overwrite)
            status = place(scratch, root, staged, overwrite)
        return Outcome(file, target, status, warnings=staged.warnings, notes=staged.notes)
    except InputError as error:
        cause = str(error)
    except MemoryError:
        cause = "does not fit in this computer's memory. Split it, or use a larger computer."
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT):  # the next file would fare no better
            raise InputError(
                f"{root}: {error.strerror}. Free some space and repeat the command."
            ) from None
        where = file if error.filename == str(file) else root
        cause = f"{where}: {error.strerror or error}. Check its rights, and the free space."
    return Outcome(
        file, target, FAILED, cause if cause.startswith(str(file)) else f"{file}: {cause}"
    )


def _check_not_own_source(file: Path, replaced: list[Path], overwrite: bool) -> None:
    if overwrite and any(old.exists() and old.samefile(file) for old in replaced):
        raise InputError("is the tree's own file, which importing would replace. Leave it out.")
