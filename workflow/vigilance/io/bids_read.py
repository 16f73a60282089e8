"""Read one BIDS recording: the file by its format's reader, with the sidecars laid over it."""

from contextlib import suppress

import mne
import numpy as np

from vigilance.errors import InputError, listing
from vigilance.io.bids_channels import ChannelTable, electrode_places
from vigilance.io.devices.assemble import assemble, stored_values
from vigilance.io.devices.channels import DROP, volts_per
from vigilance.io.devices.headed import HeadedSamples, Kinds
from vigilance.io.devices.mne_formats import EEGLAB_CUTS
from vigilance.io.devices.read import read_header, read_samples
from vigilance.io.devices.reading import ReadOptions
from vigilance.io.events import Event, read_events
from vigilance.io.gaps import GAP, as_break, cuts, sample_after
from vigilance.io.text import read_json
from vigilance.recording import Recording


def read_recording(recording: Recording) -> tuple[mne.io.BaseRaw, list[str]]:
    """The signal, with its events as annotations, and notes for the QC page.

    Bad channels, spikes, offsets and the amplitude are left to preprocessing, which has settings.
    """
    sidecar = {k: v for file in recording.sidecars("eeg.json") for k, v in read_json(file).items()}
    table, events = ChannelTable(recording), recording.sidecars("events.tsv")
    samples = _samples(recording, table.match)
    rows = [table.row_of.get(name, {}) for name in samples.names]
    _describe_channels(samples, rows, table)
    if (places := electrode_places(recording, samples.names)) is not None:
        samples.places = places
    if events:  # in place of the file's own markers, but not of what it marks as bad or broken
        samples.markers = [mark for mark in samples.markers if _is_bad(Event(0, 0, mark.name))]
        samples.timed_markers = list(filter(_is_bad, samples.timed_markers))
    reading = assemble(samples, ReadOptions(), recording.file, as_stored=True)
    raw, notes = reading.raw, table.notes + reading.warnings
    order = [table.rows.index(row) for row in rows if row]
    if len(order) == len(rows) and order != sorted(order):
        raw.reorder_channels([raw.ch_names[i] for i in np.argsort(order)])
    notes += _add_events(raw, recording) if events else []
    return raw, notes + _apply_sidecar(raw, sidecar)


def read_stored_values(
    recording: Recording, names: list[str]
) -> tuple[dict[str, np.ndarray], float]:
    """Channels that are no voltages, as their file holds them, and their sampling rate.

    They lie on the time line of the EEG, and are NaN where that has a pause.
    """
    table = ChannelTable(recording)

    def listed_as(name: str) -> str:
        return table.row_of.get(name, {}).get("name", name)

    def only_these(present: list[str]) -> list[str]:
        table.match(present)
        return ["eeg" if listed_as(name) in names else DROP for name in present]

    samples = _samples(recording, only_these)
    data, sfreq = stored_values(samples, recording.file)
    values = dict(zip(map(listed_as, samples.names), data, strict=True))
    if missing := [name for name in names if name not in values]:
        raise InputError(
            f"{recording.file}: has no channel {listing(missing)} at {sfreq:g} Hz. Give the eye "
            "channels one rate, or correct its channels.tsv."
        )
    return {name: values[name] for name in names}, sfreq


def duration_of(recording: Recording) -> float:
    """In seconds, pauses included; from the header alone where that tells."""
    raw = read_header(recording.file) or read_recording(recording)[0]
    return float(raw.n_times / raw.info["sfreq"])


def _samples(recording: Recording, kinds: Kinds) -> HeadedSamples:
    try:
        samples = read_samples(recording.file, ReadOptions(), kinds)
    except InputError as error:
        if not str(error).startswith(f"{recording.file}: "):
            raise
        cause = str(error).removeprefix(f"{recording.file}: ")
        raise InputError(
            f"{recording.file}: cannot be read: {cause} "
            "To go on without it, use `exclude.recordings`."
        ) from None
    samples.tables_count_rows = bool(recording.sidecars("events.tsv"))
    return samples


def _describe_channels(samples: HeadedSamples, rows: list[dict], table: ChannelTable) -> None:
    """The table's names and status. Its unit counts only where the file states none."""
    samples.names = [table.renamed.get(name, name) for name in samples.names]
    volts = np.full(len(rows), samples.volts, float)
    for i, row in enumerate(rows):
        if (status := row.get("status")) == "bad":
            samples.bad[i] = "in channels.tsv"
        elif status == "good":
            samples.bad.pop(i, None)
        if samples.units and not volts_per(samples.units[i]):
            volts[i] = volts_per(row.get("units", "")) or volts[i]
    samples.volts = volts


def _apply_sidecar(raw: mne.io.BaseRaw, sidecar: dict) -> list[str]:
    """The mains frequency, and cuts between the epochs of an epoched recording. Returns notes."""
    numbers, notes, sfreq = dict[str, float](), [], raw.info["sfreq"]
    for key in ("PowerLineFrequency", "SamplingFrequency", "EpochLength"):
        with suppress(KeyError, TypeError, ValueError):
            numbers[key] = float(sidecar[key])
    raw.info["line_freq"] = numbers.get("PowerLineFrequency")
    if abs((stated := numbers.get("SamplingFrequency", sfreq)) / sfreq - 1) > 0.001:
        notes.append(f"Its eeg.json says {stated:g} Hz, but the file's own {sfreq:g} Hz was used.")
    kind = str(sidecar.get("RecordingType")).lower()
    if kind in ("epoched", "discontinuous") and GAP not in raw.annotations.description:
        length = numbers.get("EpochLength", 0) * sfreq
        if kind == "epoched" and 2 <= length < np.inf:
            onsets = np.arange(round(length), raw.n_times, round(length)) / sfreq
            raw.annotations.append(onsets, np.zeros(len(onsets)), [GAP] * len(onsets))
            notes.append(f"Its eeg.json calls it epoched: a break every {length / sfreq:g} s.")
        else:
            notes.append(f"Its eeg.json calls it {kind}, but no break is marked; see `breaks`.")
    return notes


def _is_bad(event: Event) -> bool:
    return as_break(event).name.lower().startswith("bad")


def _add_events(raw: mne.io.BaseRaw, recording: Recording) -> list[str]:
    """Those of events.tsv. A break that the file marks too is there once."""
    events, notes = read_events(recording.sidecars("events.tsv")[-1])
    names = EEGLAB_CUTS if recording.file.suffix.lower() == ".set" else ()
    sfreq, marks, known = raw.info["sfreq"], raw.annotations.copy(), [0, *cuts(raw)]

    def is_new(event: Event) -> bool:
        if event.name != GAP or event.duration:
            return True
        return bool(np.abs(np.subtract(known, sample_after(event.onset, sfreq))).min() > 1)

    if new := [own for event in events if is_new(own := as_break(event, names))]:
        marks.append(*zip(*new, strict=True))
    raw.set_annotations(marks, emit_warning=False, verbose="error")
    if outside := len(marks) - len(raw.annotations):
        notes.append(f"Omitted {outside} event(s) of events.tsv that lie outside the signal.")
    return notes
