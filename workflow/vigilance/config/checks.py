"""Checks of the settings against each other and against the data, before any job starts."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from pathlib import Path
from typing import TypeVar

from vigilance.errors import InputError, suggest
from vigilance.io.channel_names import (
    find_channels,
    has_ribbon_labels,
    match_channels,
    standard_name,
)
from vigilance.io.tables import read_table
from vigilance.io.text import read_json
from vigilance.labels.event_names import vocabulary_of
from vigilance.labels.states import EVENT_KEYS, RECORDING_KEYS, names_in, same_label, selects
from vigilance.project import Settings
from vigilance.recording import Recording

T = TypeVar("T")


def check_selector(place: str, selector: Settings, recordings: Sequence[Recording]) -> None:
    """A state or condition must name tasks, sessions and runs that exist, and exist together."""
    for key in RECORDING_KEYS:
        present = sorted({recording.labels.get(key, "") for recording in recordings} - {""})
        for wanted in names_in(selector.get(key)):
            if not any(same_label(wanted, label) for label in present):
                raise InputError(
                    f"{place}.{key}: no recording has the {key} '{wanted}'. "
                    f"{suggest(wanted, present)}"
                )
    if not any(selects(selector, recording.labels) for recording in recordings):
        raise InputError(f"{place}: no recording has all of these at once. Remove one of them.")


def check_state(
    place: str, state: Settings, recordings: Sequence[Recording], source: Settings | None
) -> None:
    """`source` is the registry's entry, which stands in for files that are not made yet."""
    check_selector(place, state, recordings)
    chosen = [recording for recording in recordings if selects(state, recording.labels)]
    for key in EVENT_KEYS:
        if key in state:
            present = source["events"] if source else event_names(chosen)
            check_events(f"{place}.{key}", state[key], present)
    if "around" in state:
        start, stop = state.get("minutes", (None, None))
        if start is None or (stop is not None and start >= stop):
            raise InputError(
                f"{place}.minutes: with `around`, give a start and a later end, counted from the "
                "event, such as [-2, 0]."
            )
    elif "minutes" in state:
        _check_minutes(f"{place}.minutes", state["minutes"], [] if source else chosen)


def check_events(place: str, wanted: object, present: Collection[str] | None) -> None:
    for name in names_in(wanted):
        if present is not None and name not in present:
            hint = suggest(name, sorted(present))
            if not name.isascii():
                hint += " If these look garbled, save the events tables as UTF-8."
            raise InputError(f"{place}: no event is named '{name}'. {hint}")


def event_names(recordings: Sequence[Recording]) -> set[str] | None:
    """The names in the events tables; None without any, since the files may hold markers."""
    tables = {file for recording in recordings for file in recording.sidecars("events.tsv")}
    found = (own.names for own in sound_results(vocabulary_of, sorted(tables)))
    return set().union(*found) if tables else None


def sound_results(read: Callable[[Path], T], files: Iterable[Path]) -> Iterator[T]:
    """A fault in every file stops the run now. One in some is left to those recordings' jobs."""
    any_sound, faults = False, []
    for file in files:
        try:
            yield read(file)
            any_sound = True
        except InputError as fault:
            faults.append(fault)
    if faults and not any_sound:
        raise faults[0]


def _check_minutes(place: str, minutes: list, recordings: Sequence[Recording]) -> None:
    start, stop = minutes
    if stop is not None and (start < 0) == (stop < 0) and start >= stop:
        raise InputError(f"{place}: the start must come before the end. Swap them.")
    lengths = [length / 60 for length in map(stated_seconds, recordings) if length is not None]
    if lengths and len(lengths) == len(recordings) and start >= max(lengths):
        raise InputError(
            f"{place}: starts at minute {start:g}, but the longest recording lasts "
            f"{max(lengths):.1f} minutes. Choose an earlier stretch."
        )


def stated_seconds(recording: Recording) -> float | None:
    try:
        stated = [read_json(f).get("RecordingDuration") for f in recording.sidecars("eeg.json")]
    except InputError:  # the recording's own job reports it
        return None
    return stated[-1] if stated and isinstance(stated[-1], int | float) else None


def check_channels(
    place: str, wanted: list[str] | str, recordings: Sequence[Recording], montage: str = "auto"
) -> None:
    def check(file: Path) -> None:
        if rows := _channels_in_table(file):
            eeg = [row["name"] for row in rows if row["type"].upper() in ("EEG", "")]
            if montage == "auto" or not has_ribbon_labels(eeg):  # else the cap says what is where
                find_channels(wanted, eeg, f"{place}: {file}")

    list(sound_results(check, _channel_tables(recordings)))


def check_excluded_channels(place: str, names: list[str], recordings: Sequence[Recording]) -> None:
    tables = sound_results(_channels_in_table, _channel_tables(recordings) if names else [])
    present = dict.fromkeys(standard_name(row["name"]) for rows in tables for row in rows)
    for name in names if present else []:
        if standard_name(name).casefold() not in map(str.casefold, present) and not any(
            match_channels([name], list(present))
        ):
            raise InputError(f"{place}: there is no channel '{name}'. {suggest(name, present)}")


def _channel_tables(recordings: Sequence[Recording]) -> list[Path]:
    return list(dict.fromkeys(file for r in recordings for file in r.sidecars("channels.tsv")))


def _channels_in_table(file: Path) -> list[dict[str, str]]:
    return list(read_table(file, ["name", "type"]).rows.values())


def check_stages(place: str, study: Settings, states: Collection[str]) -> None:
    """What the schema cannot say about the settings that all studies share."""
    highpass, lowpass = study["preprocess"]["highpass"], study["preprocess"]["lowpass"]
    if highpass and lowpass and highpass >= lowpass:
        raise InputError(f"{place}.preprocess: highpass must be below lowpass. Swap them.")
    epochs = study["epochs"]
    first, last = epochs["offset"], epochs["offset"] + epochs["length"]
    if epochs["baseline"] and not first <= epochs["baseline"][0] < epochs["baseline"][1] <= last:
        raise InputError(
            f"{place}.epochs.baseline: must be a stretch within the epoch, {first:g} to {last:g} s."
        )
    if epochs["offset"] and not epochs["events"]:
        raise InputError(f"{place}.epochs.offset: counts from an event. Name some in `events`.")
    if study["ica"]["overrides"] and not study["ica"]["enabled"]:
        raise InputError(f"{place}.ica.overrides: ICA is off. Add `enabled: true`.")
    for key in ("sham_state", "vigilant_state"):
        check_state_name(f"{place}.evaluation.{key}", study["evaluation"][key], states)


def check_state_name(place: str, name: str | None, states: Collection[str]) -> None:
    if name is not None and name not in states:
        raise InputError(f"{place}: there is no state '{name}'. {suggest(name, states)}")


def existing_path(place: str, given: str, test: Callable[[Path], bool], kind: str) -> Path:
    """The path, or an error that names the nearest entry where the path stops existing."""
    path = Path(given).expanduser()
    if test(path):
        return path
    hint = ""
    missing = next((part for part in [*reversed(path.parents), path] if not part.exists()), None)
    if missing is not None and missing.parent.is_dir():
        entries = sorted(str(entry) for entry in missing.parent.glob("[!.]*"))
        hint = " " + suggest(missing, entries).replace("Available", "That folder holds")
    raise InputError(f"{place}: there is no {kind} '{given}'. Paths count from {Path.cwd()}.{hint}")
