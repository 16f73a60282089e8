"""The facts of a recording, from its header, its sidecars and a few seconds of its signal."""

import mne
import numpy as np

from vigilance.errors import InputError, listing
from vigilance.io.bids_read import read_recording
from vigilance.io.channel_names import standard_name, standard_names, type_from_name
from vigilance.io.devices.read import read_header
from vigilance.io.events import Event, read_events
from vigilance.io.gaps import as_break, events_of
from vigilance.io.tables import read_table
from vigilance.io.text import read_json
from vigilance.preprocessing.channels import eeg_names
from vigilance.recording import Recording
from vigilance.studies.survey import Facts

_SAMPLED_SECONDS = 9  # spread over the recording, for its amplitude
_STILL_SHARE = 0.9
_BREAKS = ("bad",)
# Headsets mark blinks and clenches, which are neither states nor stimuli.
_NOT_MARKERS = (*_BREAKS, "blink", "jaw_clench", "artifact", "artefact")


def read_facts(recording: Recording) -> Facts:
    """Raises InputError for a recording that the workflow would leave out."""
    if not recording.file.stat().st_size:
        raise InputError(
            f"{recording.file}: is empty (0 bytes). Copy or download the recording again."
        )
    raw = _header(recording) or read_recording(recording)[0]
    eeg = [name for name in eeg_names(raw) if not type_from_name(name)]
    if not eeg:
        raise InputError(
            f"{recording.file}: none of its channels ({listing(raw.ch_names)}) has the type EEG. "
            "Correct the types in its channels.tsv."
        )
    if raw.n_times < 2:
        raise InputError(f"{recording.file}: holds no signal. Export the recording again.")
    events = list(map(as_break, _events(recording, raw)))
    breaks = [event for event in events if event.name.lower().startswith(_BREAKS)]
    named = dict(zip(eeg, standard_names(eeg), strict=True))
    channels = list(dict.fromkeys(map(standard_name, named.values())))
    seconds = _sampled_seconds(raw, eeg)
    return Facts(
        recording,
        float(raw.info["sfreq"]),
        float(raw.n_times / raw.info["sfreq"]),
        channels=channels,
        bad_channels=[standard_name(named.get(name, name)) for name in raw.info["bads"]],
        events=[event for event in events if not event.name.lower().startswith(_NOT_MARKERS)],
        gaps=[(event.onset, event.onset + event.duration) for event in breaks],
        line_frequency=_line_frequency(recording),
        amplitude_uv=_amplitude(seconds),
        stands_still=bool((np.diff(seconds) == 0).all(axis=1).mean() > _STILL_SHARE),
        unlisted=_unlisted(recording, channels),
    )


def _unlisted(recording: Recording, channels: list[str]) -> list[str]:
    tables = (read_table(file, ["name"]) for file in recording.sidecars("channels.tsv"))
    listed = {standard_name(row["name"]) for table in tables for row in table.rows.values()}
    listed |= set(standard_names(list(listed)))
    return [name for name in channels if listed and name not in listed]


def _header(recording: Recording) -> mne.io.BaseRaw | None:
    """Without the samples. None if anything is unusual: the workflow's reader then decides."""
    raw = read_header(recording.file)
    if raw is None or ("stim" in raw.get_channel_types() and not recording.sidecars("events.tsv")):
        return None
    for file in recording.sidecars("channels.tsv"):
        rows = list(read_table(file, ["name", "type"]).rows.values())
        if sorted(row["name"] for row in rows) != sorted(raw.ch_names):
            return None
        types = {r["name"]: "eeg" if r["type"].upper() in ("EEG", "") else "misc" for r in rows}
        raw.set_channel_types(types, on_unit_change="ignore")
        raw.info["bads"] = [row["name"] for row in rows if row.get("status", "").lower() == "bad"]
    return raw


def _events(recording: Recording, raw: mne.io.BaseRaw) -> list[Event]:
    """As the workflow sees them: the table's, or without a table the file's own."""
    own = events_of(raw)
    if not (tables := recording.sidecars("events.tsv")):
        return own
    breaks = {event for event in own if event.name.lower().startswith(_NOT_MARKERS)}
    end = raw.n_times / raw.info["sfreq"]
    return sorted([*breaks, *(e for e in read_events(tables[-1])[0] if e.onset < end)])


def _line_frequency(recording: Recording) -> float | None:
    stated = [read_json(file).get("PowerLineFrequency") for file in recording.sidecars("eeg.json")]
    numbers = [value for value in stated if isinstance(value, int | float) and 40 < value < 70]
    return numbers[-1] if numbers else None


def _sampled_seconds(raw: mne.io.BaseRaw, eeg: list[str]) -> np.ndarray:
    """Second × channel × time, in µV."""
    length = min(max(round(raw.info["sfreq"]), 2), raw.n_times)
    starts = np.linspace(0, raw.n_times - length, _SAMPLED_SECONDS).astype(int).tolist()
    picks = [raw.ch_names.index(name) for name in eeg]
    seconds = np.array([raw.get_data(picks, start, start + length) for start in starts]) * 1e6
    return np.where(np.isfinite(seconds), seconds, np.nan)


def _amplitude(seconds: np.ndarray) -> float | None:
    """The typical SD within a second, where there is any signal."""
    spreads = seconds.std(axis=-1)[np.ptp(seconds, axis=-1) > 0]
    return float(np.median(spreads)) if len(spreads) else None
