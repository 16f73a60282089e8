"""Read one BIDS recording with MNE-BIDS."""

import json
import tempfile
import warnings
from pathlib import Path

import mne
import numpy as np
from mne_bids import BIDSPath, read_raw_bids

from vigilance.errors import InputError
from vigilance.io.events import read_events
from vigilance.io.eye_index import GAZE, PUPIL
from vigilance.io.tables import read_table
from vigilance.io.text import read_json
from vigilance.recording import Recording

# MNE reads on after these, but the user should know.
_WARNINGS_TO_KEEP = ("Number of records from the header", "Omitted", "The number of channels in")
_STAGED_CHANNELS = "sub-staged_task-staged_channels.tsv"
_PER_VOLT: dict[str | None, float] = {"µV": 1e6, "mV": 1e3}


def read_recording(recording: Recording) -> tuple[mne.io.BaseRaw, list[str]]:
    """The signal, with its events as annotations, and notes for the QC page.

    MNE-BIDS reads a scratch tree of links to the signal and tidied copies of the sidecars. Thus a
    table saved by a spreadsheet reads like a clean one, and no lock file lands in the raw data.
    """
    with tempfile.TemporaryDirectory() as root, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        raw = _read_staged(_stage(recording, Path(root)), recording)
        notes = _attach_events(raw, recording)
    messages = (str(warning.message) for warning in caught)
    return raw, notes + [text for text in messages if text.startswith(_WARNINGS_TO_KEEP)]


def read_stored_values(
    recording: Recording, names: list[str]
) -> tuple[dict[str, np.ndarray], float]:
    """Channels that are no voltages, as their file holds them, and the sampling rate.

    MNE turns into volts whatever a file calls µV or mV, and every channel of an EEGLAB file.
    """
    with tempfile.TemporaryDirectory() as root, warnings.catch_warnings(action="ignore"):
        raw = _read_staged(_stage(recording, Path(root)), recording, names)
    is_eeglab = recording.file.suffix.lower() == ".set"
    units = dict.fromkeys(names, "µV") if is_eeglab else raw._orig_units
    signals = zip(raw.ch_names, raw.get_data(), strict=True)
    values = {name: signal * _PER_VOLT.get(units.get(name), 1) for name, signal in signals}
    return values, raw.info["sfreq"]


def _read_staged(
    staged: BIDSPath, recording: Recording, names: list[str] | None = None
) -> mne.io.BaseRaw:
    try:
        raw = _open(staged)
        return (raw.pick(names) if names else raw).load_data(verbose="warning")
    except MemoryError:
        raise
    except Exception as error:  # only MNE runs here, and it raises all kinds on a damaged file
        cause = str(error).replace(str(staged.directory), str(recording.file.parent))
        raise InputError(
            f"{recording.file}: cannot be read ({' '.join(cause.split()) or type(error).__name__})."
            " Check that it is whole and that its channels.tsv fits it, or list it under "
            "`exclude.recordings`."
        ) from None


def _open(staged: BIDSPath) -> mne.io.BaseRaw:
    try:
        return read_raw_bids(staged, on_ch_mismatch="reorder", verbose="warning")
    except (RuntimeError, ValueError):
        if not _restore_spaces(staged):
            raise
        return read_raw_bids(staged, on_ch_mismatch="reorder", verbose="warning")


def _restore_spaces(staged: BIDSPath) -> bool:
    """A converter may write `vehicle_position` into the table, and leave the file's own name."""
    table = staged.directory / _STAGED_CHANNELS
    before = after = table.read_text("utf-8") if table.exists() else ""
    for name in mne.io.read_raw(staged.fpath, verbose="error").ch_names if before else []:
        after = after.replace(f"\n{name.replace(' ', '_')}\t", f"\n{name}\t")
    if after != before:
        table.write_text(after, "utf-8")
    return after != before


def _stage(recording: Recording, root: Path) -> BIDSPath:
    staged = BIDSPath(
        root=root,
        subject="staged",
        task="staged",
        datatype="eeg",
        suffix="eeg",
        extension=recording.file.suffix.lower(),
        check=False,
    ).mkdir()
    folder = staged.directory
    main = folder / staged.basename
    main.symlink_to(recording.file.absolute())
    # Headers name their other parts, sometimes as they were called before conversion to BIDS.
    for part in recording.file.parent.iterdir():
        if part.suffix.lower() in (".eeg", ".dat", ".vmrk", ".fdt"):
            (folder / part.name).symlink_to(part.absolute())
            if part.stem == recording.file.stem and part.stem != main.stem:
                main.with_suffix(part.suffix).symlink_to(part.absolute())

    sidecar = {}
    for file in recording.sidecars("eeg.json"):
        sidecar.update(read_json(file))
    main.with_suffix(".json").write_text(json.dumps(sidecar))
    for file in recording.sidecars("channels.tsv"):
        _tidy_channels(file, folder / _STAGED_CHANNELS)
    for file in recording.sidecars("electrodes.tsv"):
        _tidy_electrodes(file, folder / "sub-staged_electrodes.tsv")
    for file in recording.sidecars("coordsystem.json"):
        (folder / "sub-staged_coordsystem.json").write_text(json.dumps(read_json(file)))
    return staged


def _tidy_channels(source: Path, target: Path) -> None:
    rows = [
        (row["name"], _staged_type(row["type"].upper()), row.get("status", "").lower() or "good")
        for row in read_table(source, ["name", "type"]).rows.values()
    ]
    _write_rows(target, ("name", "type", "status"), rows)


def _staged_type(kind: str) -> str:
    """MNE-BIDS leaves eye channels half described, and then fails on the electrodes' positions."""
    return "MISC" if kind in (PUPIL, GAZE) else kind or "EEG"


def _tidy_electrodes(source: Path, target: Path) -> None:
    table = read_table(source, ["name", "x", "y", "z"])
    names = [row["name"] for row in table.rows.values()]
    rows = list(zip(names, *(table.numbers(axis) for axis in "xyz"), strict=True))
    _write_rows(target, ("name", "x", "y", "z"), rows)


def _write_rows(target: Path, header: tuple[str, ...], rows: list[tuple]) -> None:
    if rows:
        cells = (["n/a" if cell is None else str(cell) for cell in row] for row in [header, *rows])
        target.write_text("".join("\t".join(row) + "\n" for row in cells), encoding="utf-8")


def _attach_events(raw: mne.io.BaseRaw, recording: Recording) -> list[str]:
    """Put events.tsv in place of the file's own markers, but keep the file's marks of breaks."""
    raw.set_meas_date(None)
    tables = recording.sidecars("events.tsv")
    if not tables:
        return []
    events, notes = read_events(tables[-1])
    own = raw.annotations
    breaks = [name.lower().startswith(("bad", "edge", "boundary")) for name in own.description]
    annotations = own[breaks] if any(breaks) else mne.Annotations([], [], [])
    if events:
        annotations.append(*zip(*events, strict=True))
    raw.set_annotations(annotations, verbose="warning")
    return notes
