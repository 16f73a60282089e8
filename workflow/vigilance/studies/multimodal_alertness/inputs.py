"""Which video, audio and behaviour files a data set has. Light: the Snakefile imports this."""

from pathlib import Path

from vigilance.config.dataset import Dataset
from vigilance.io.attachments import (
    BEHAVIOUR_TASKS,
    MEDIA_FOLDER,
    TABLE_SUFFIXES,
    behaviour_files,
    media_glob,
)
from vigilance.recording import Recording

STUDY = "multimodal_alertness"
# One table of measures for the whole data set, computed elsewhere.
READY_MADE = "alertness_features"
_DESCRIPTIONS = (".json", ".tsv")


def media_files(dataset: Dataset, recording: Recording, kind: str) -> list[str]:
    """A recording's video or audio. A file of a wrong format is among them, to be reported."""
    return [
        f for f in _named(dataset, recording, kind) if Path(f).suffix.lower() not in _DESCRIPTIONS
    ]


def description(dataset: Dataset, recording: Recording, kind: str, suffix: str) -> list[str]:
    """The .json or .tsv file beside a video or audio file, if there is one."""
    return [
        file for file in _named(dataset, recording, kind) if Path(file).suffix.lower() == suffix
    ]


def with_media(dataset: Dataset, kind: str) -> list[Recording]:
    return [r for r in dataset.all_analysed if media_files(dataset, r, kind)]


def stray_media(dataset: Dataset) -> list[str]:
    """Files of the people analysed that are named as video or audio, but after no recording."""
    names = {f"{r.stem}_{kind}" for r in dataset.recordings.values() for kind in ("video", "audio")}
    return [
        str(file)
        for subject in dataset.analysed
        for depth in ("", "*/", "*/*/")
        for kind in ("video", "audio")
        for file in dataset.find(f"{MEDIA_FOLDER}/sub-{subject}/{depth}*_{kind}.*")
        if Path(file).relative_to(Path(dataset.root, MEDIA_FOLDER)).with_suffix("").as_posix()
        not in names
    ]


def tables(dataset: Dataset) -> dict[str, list[str]]:
    """Every table that the measures are read from or cut by."""
    clips = {
        f"{kind}_tables": [
            file
            for r in with_media(dataset, kind)
            for file in description(dataset, r, kind, ".tsv")
        ]
        for kind in ("video", "audio")
    }
    return clips | {
        "behaviour": behaviour_files(dataset.find, dataset.analysed, BEHAVIOUR_TASKS),
        "ready_made": _ready_made_files(dataset),
    }


def _ready_made_files(dataset: Dataset) -> list[str]:
    if "table" in dataset.about:
        return [dataset.about["table"]]
    files = dataset.find(f"{MEDIA_FOLDER}/{READY_MADE}.*")
    return [str(file) for file in files if Path(file).suffix.lower() in TABLE_SUFFIXES]


def _named(dataset: Dataset, recording: Recording, kind: str) -> list[str]:
    files = dataset.find(media_glob(recording, kind))
    return [str(file) for file in files if Path(file).stem == f"{recording.name}_{kind}"]
