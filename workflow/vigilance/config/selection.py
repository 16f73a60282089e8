"""The people, recordings and channels that the config picks or excludes."""

from collections.abc import Collection
from typing import TYPE_CHECKING

from vigilance.errors import InputError, suggest
from vigilance.io.channel_names import standard_name
from vigilance.labels.states import selects
from vigilance.project import Settings
from vigilance.recording import Recording

if TYPE_CHECKING:
    from vigilance.config.dataset import Dataset


def narrow(place: str, dataset: "Dataset", settings: Settings) -> None:
    """Keep the chosen recordings. One that is not fetched is missed only if it would be used."""
    found, awaited = dataset.recordings, {own.stem: own for own in dataset.unfetched}
    chosen = choose_recordings(place, found | awaited, settings)
    dataset.recordings = {stem: own for stem, own in found.items() if stem in chosen}
    dataset.unchosen = [own for stem, own in found.items() if stem not in chosen]
    if not dataset.recordings:
        why = dataset.misfiled[next(iter(chosen.values())).file.name]
        raise InputError(f"{place}: none of the chosen recordings is fetched. {why}")
    states = list(dataset.states.values()) or [{}]
    for stem, own in awaited.items():
        if stem not in chosen or not any(selects(state, own.labels) for state in states):
            del dataset.misfiled[own.file.name]


def choose_recordings(
    place: str, recordings: dict[str, Recording], settings: Settings
) -> dict[str, Recording]:
    people = dict.fromkeys(recording.subject for recording in recordings.values())
    names = [recording.name for recording in recordings.values()]
    exclude = settings["exclude"]
    wanted = set(people)
    if settings["subjects"] != "all":
        wanted = _known(f"{place}.subjects", _labels(settings["subjects"]), people)
    wanted -= _known(f"{place}.exclude.subjects", _labels(exclude["subjects"]), people)
    unwanted = _known(f"{place}.exclude.recordings", exclude["recordings"], names)
    chosen = {
        stem: recording
        for stem, recording in recordings.items()
        if recording.subject in wanted and recording.name not in unwanted
    }
    if not chosen:
        raise InputError(f"{place}.exclude: no recording is left. Exclude fewer.")
    return chosen


def without_excluded(place: str, channels: list[str] | str, excluded: list[str]) -> list[str] | str:
    """A study's `channels` setting, less those that the data set excludes."""
    if isinstance(channels, str):
        return channels
    unwanted = {standard_name(name).casefold() for name in excluded}
    kept = [name for name in channels if standard_name(name).casefold() not in unwanted]
    if not kept:
        raise InputError(f"{place}.channels: all of them are excluded. Name others.")
    return kept


def _labels(subjects: list[str]) -> list[str]:
    return [subject.removeprefix("sub-") for subject in subjects]


def _known(place: str, names: list[str], present: Collection[str]) -> set[str]:
    for name in names:
        if name not in present:
            raise InputError(f"{place}: there is no '{name}'. {suggest(name, present)}")
    return set(names)
