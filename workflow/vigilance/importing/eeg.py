"""A device's EEG file as a BIDS recording."""

import filecmp
from pathlib import Path

import mne

from vigilance.errors import InputError
from vigilance.importing.registers import (
    SIGNAL_SUFFIXES,
    check_fits,
    scans_table,
    stage_registers,
    stage_scan_time,
    strangers_in,
)
from vigilance.importing.sources import Source
from vigilance.importing.tree import Staged
from vigilance.io.atomic import write_json
from vigilance.io.bids_write import as_cell, write_recording
from vigilance.io.devices.read import read_device_file
from vigilance.io.devices.reading import describe_columns
from vigilance.io.task_logs.read import read_task_log
from vigilance.io.text import read_json
from vigilance.preprocessing.task_log.events import add_trials

_SIDECARS = ("eeg.json", "channels.tsv", "events.tsv", "events.json")


def stage_eeg(source: Source, scratch: Path, root: Path) -> Staged:
    recording = source.recording
    check_fits(root, recording)
    log = source.task_log and read_task_log(source.task_log, source.details.log)
    reading = read_device_file(source.file, source.details.reading)
    if not reading.eeg_channels:
        raise InputError("holds no EEG channel. `vigilance inspect` shows what it holds.")
    raw = _signal_only(reading.raw)
    raw.info["line_freq"] = source.details.line_frequency or reading.raw.info["line_freq"]
    warnings = [*reading.warnings, *strangers_in(root)]
    start = reading.start if source.details.dates else None
    notes = [f"Columns: {describe_columns(reading.columns)}."] if reading.columns else []
    del reading  # a long recording is in memory often enough as it is
    write_recording(raw, recording, scratch)

    sidecars = [Path(f"{recording.stem}_{kind}") for kind in _SIDECARS]
    _tidy_sidecars(scratch, root, recording.stem)
    is_new = not _is_in_tree(scratch, root, Path(f"{recording.stem}_eeg.eeg"))
    amended = stage_registers(scratch, root, recording)
    warnings += stage_scan_time(scratch, root, recording, start, is_new)
    amended += [scans_table(recording)]
    if log:
        events = [Path(f"{recording.stem}_events.{suffix}") for suffix in ("tsv", "json")]
        # A log may join events that nobody has touched. It never gives way to others in silence.
        sidecars = [file for file in sidecars if file not in events]
        amended += events if _is_in_tree(scratch, root, events[0]) else []
        matched, log_warnings = add_trials(scratch / events[0], log, source.details.log)
        notes, warnings = [*notes, matched], warnings + log_warnings
    parts = (*SIGNAL_SUFFIXES, ".vmrk", ".eeg", ".fdt")
    present = (root / recording.folder).glob(f"{recording.name}_eeg.*")
    return Staged(
        Path(f"{recording.stem}_eeg.vhdr"),
        warnings,
        rivals=[file.relative_to(root) for file in present if file.suffix.lower() in parts],
        editable=sidecars,
        amended=amended,
        notes=notes,
    )


def _is_in_tree(scratch: Path, root: Path, file: Path) -> bool:
    return (root / file).is_file() and filecmp.cmp(scratch / file, root / file, shallow=False)


def _signal_only(raw: mne.io.BaseRaw) -> mne.io.RawArray:
    """Samples, channels and markers in a new header, so that no name, serial or date follows."""
    names = {name: as_cell(name) for name in raw.ch_names}
    info = mne.create_info(list(names.values()), raw.info["sfreq"], raw.get_channel_types())
    info["bads"] = [names[name] for name in raw.info["bads"]]
    clean = mne.io.RawArray(raw.get_data(), info, verbose="error")
    marks = raw.annotations
    labels = [as_cell(name) for name in marks.description]
    last = (raw.n_times - 1) / raw.info["sfreq"]  # BrainVision puts each marker on a sample
    markers = mne.Annotations((marks.onset - raw.first_time).clip(max=last), marks.duration, labels)
    return clean.set_annotations(markers, emit_warning=False, verbose="error")


def _tidy_sidecars(scratch: Path, root: Path, stem: str) -> None:
    # MNE-BIDS names the maker of the file format, who did not make the device.
    eeg = scratch / f"{stem}_eeg.json"
    write_json(read_json(eeg) | {"Manufacturer": "n/a"}, eeg)
    events = f"{stem}_events.json"
    if (root / events).is_file():  # it may describe the screen of an attached eye track
        old = read_json(root / events)
        screen = {key: old[key] for key in old if key == "StimulusPresentation"}
        write_json(read_json(scratch / events) | screen, scratch / events)
