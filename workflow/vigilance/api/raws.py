"""MNE's Raw objects as a scratch BIDS tree, so that they are planned and read like any other."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from datetime import timedelta
from pathlib import Path
from typing import Any

import mne
import numpy as np

from vigilance.errors import InputError
from vigilance.io.atomic import write_text
from vigilance.io.bids_write import write_recording
from vigilance.project import Settings
from vigilance.recording import Recording

Labelled = tuple[mne.io.BaseRaw, dict[str, str]]
_KEYS = {1: ("subject",), 2: ("subject", "state"), 3: ("subject", "session", "state")}


def write_raws(given: Any, root: Path, **labels: Any) -> Settings:
    """`labels` are `load`'s subject, session and state. Returns the states that these define."""
    raws = _with_arguments(list(_unpacked(given)), labels)
    states = dict.fromkeys(own["state"] for _, own in raws if "state" in own)
    tasks = {state: _plain(state) or f"state{n + 1}" for n, state in enumerate(states)}
    if len(set(map(str.lower, tasks.values()))) < len(tasks):
        tasks = {state: f"state{n + 1}" for n, state in enumerate(states)}
    for key in ("subject", "session"):
        _check_distinct(key, {own[key] for _, own in raws if own.get(key)})
    named = [
        {key: _plain(value) for key, value in own.items()}
        | {"task": tasks.get(own.get("state", "")) or own.get("task") or "eeg"}
        for _, own in raws
    ]
    scans: dict[Path, list[str]] = {}
    for (raw, _), recording in zip(raws, _numbered(named), strict=True):
        _write(raw, recording, root)
        folder = recording.folder.parent
        scans.setdefault(root / folder / f"{'_'.join(folder.parts)}_scans.tsv", []).append(
            f"eeg/{recording.name}_eeg.vhdr\t{_start(raw)}\n"
        )
    for file, rows in scans.items():
        write_text("".join(["filename\tacq_time\n", *rows]), file)
    return {state: {"task": task} for state, task in tasks.items()}


def _unpacked(given: Any, key: tuple = ()) -> Iterator[Labelled]:
    if isinstance(given, mne.io.BaseRaw):
        yield given, _labels_in(key, given)
    elif isinstance(given, Mapping):
        for name, inner in given.items():
            yield from _unpacked(inner, (*key, *(name if isinstance(name, tuple) else [name])))
    elif isinstance(given, list | tuple):
        for inner in given:
            yield from _unpacked(inner, key)
    else:
        raise InputError(
            f"load takes a BIDS folder, a registry name or MNE Raw objects, but got "
            f"{type(given).__name__}: give arrays or Epochs to vigilance.Windows."
        )


def _labels_in(key: tuple, raw: mne.io.BaseRaw) -> dict[str, str]:
    """By its key in a dict; without one, by the BIDS name of its file."""
    if len(key) > len(_KEYS):
        raise InputError(f"the key {key} has more than a subject, a session and a state.")
    name = str(key[0]) if key else Path(raw.filenames[0] or "").name
    found = Recording(name).labels if name.startswith("sub-") else {}
    given = dict(zip(_KEYS.get(len(key), ()), map(str, key), strict=True))
    return given | {
        word: label for word, label in found.items() if label and word not in list(given)[1:]
    }


def _with_arguments(raws: list[Labelled], labels: Mapping[str, Any]) -> list[Labelled]:
    if not raws:
        raise InputError("load got no recordings: give it one Raw or more.")
    for key, given in labels.items():
        if given is None:
            continue
        values = [given] * len(raws) if np.ndim(given) == 0 else list(given)
        if len(values) != len(raws):
            raise InputError(f"`{key}` has {len(values)} entries for {len(raws)} recordings.")
        for (_, own), value in zip(raws, values, strict=True):
            own[key] = str(value).removeprefix({"subject": "sub-", "session": "ses-"}.get(key, ""))
    if len(raws) == 1:
        raws[0][1].setdefault("subject", "01")
    if not all(own.get("subject") for _, own in raws):
        raise InputError(
            "say whose each recording is, as in subject=['01', '01', '02'], or give a dict by "
            "subject: two recordings of one person must not pass for two people."
        )
    return raws


def _plain(label: str) -> str:
    return re.sub(r"[^A-Za-z0-9]", "", label)


def _check_distinct(key: str, labels: set[str]) -> None:
    counts = Counter(_plain(label).lower() for label in labels)
    for label in sorted(labels):
        if not _plain(label) or counts[_plain(label).lower()] > 1:
            raise InputError(
                f"the {key} '{label}' needs letters a-z or digits that no other has, since BIDS "
                "keeps only these."
            )


def _numbered(labels: Sequence[dict[str, str]]) -> Iterator[Recording]:
    """Recordings that would share a name become runs."""
    names = [Recording.of(**own).name for own in labels]
    runs = Counter[str]()
    for own, name in zip(labels, names, strict=True):
        runs[name] += 1
        if runs[name] > 1 and "run" in own:
            raise InputError(f"{name} is given twice: remove one.")
        yield Recording.of(**own | ({"run": str(runs[name])} if names.count(name) > 1 else {}))


def _write(raw: mne.io.BaseRaw, recording: Recording, root: Path) -> None:
    kept = mne.pick_types(raw.info, eeg=True, eog=True, ecg=True, emg=True, exclude=())
    if "eeg" not in raw.get_channel_types():
        raise InputError(f"{recording.name}: has no EEG channel; see Raw.set_channel_types.")
    # A new object, since the user's must not change and its file need not be one that BIDS takes.
    names, kinds = [raw.ch_names[row] for row in kept], raw.get_channel_types(kept)
    info = mne.create_info(names, raw.info["sfreq"], kinds)
    info["bads"] = [name for name in raw.info["bads"] if name in names]
    info["line_freq"] = raw.info["line_freq"]
    copy, marks = mne.io.RawArray(raw.get_data(kept), info, verbose="error"), raw.annotations
    shifted = mne.Annotations(marks.onset - raw.first_time, marks.duration, marks.description)
    write_recording(copy.set_annotations(shifted, verbose="error"), recording, root)


def _start(raw: mne.io.BaseRaw) -> str:
    """Pieces of one recording share its date, and differ in their first sample."""
    date = raw.info["meas_date"]
    return (date + timedelta(seconds=raw.first_time)).isoformat() if date else "n/a"
