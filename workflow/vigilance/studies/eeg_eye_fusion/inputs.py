"""Which eye files belong to a recording. Light: planning imports this."""

from pathlib import Path

from vigilance.config.plan import Analysis
from vigilance.io.eye_index import find_eye_files, has_eye_channels
from vigilance.recording import Recording

# What `describe` gives, by the name of its file.
DESCRIPTIONS = (
    "band_power",
    "channels",
    "eye_means",
    "pupil_counts",
    "tracking",
    "correlations",
    "cross_person",
    "design",
)


def eye_files(analysis: Analysis, recording: Recording) -> list[Path]:
    """The tracker's own files; or else the EEG's, if the tracker's channels are among its own."""
    dataset = analysis.dataset
    if not analysis.settings["eye"]["enabled"]:
        return []
    if not dataset.tables_are_planned:  # its files are promised, and may not exist yet
        own = dataset.find(f"{recording.stem}_recording-eye*")
        return own and [*own, *dataset.find(f"task-{recording.labels['task']}_events.json")]
    if own := find_eye_files(dataset.root, recording):
        return own
    return list(recording.files) if has_eye_channels(recording) else []


def has_eye_data(analysis: Analysis) -> bool:
    return any(eye_files(analysis, recording) for recording in analysis.dataset.all_analysed)
