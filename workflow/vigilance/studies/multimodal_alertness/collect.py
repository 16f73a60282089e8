"""The job that reads every recording's results and writes the cohort's tables."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from vigilance.errors import listing
from vigilance.io import store
from vigilance.io.tsv import with_origin, write_tsv
from vigilance.job import WARNING_PREFIX
from vigilance.left_out import reason_in
from vigilance.project import Settings
from vigilance.recording import Recording
from vigilance.studies.multimodal_alertness import tracking
from vigilance.studies.multimodal_alertness.course import own_behaviour, places_in, time_course
from vigilance.studies.multimodal_alertness.gather import Cohort

_KINDS = {"eeg": "EEG", "video": "video", "audio": "audio"}


def collect(files: Any, outputs: Any, params: Any) -> None:
    """`files` and `outputs` hold paths by name; see the rule multimodal_alertness_measures."""
    settings: Settings = params["settings"]
    cohort = Cohort(list(map(Recording, params["recordings"])), settings, params["states"])
    for file in params["stray"]:
        cohort.left_out[Path(file).name] = "its name and folder are not those of an EEG recording"
    quality, places = _add_recordings(cohort, files)
    for file in files["behaviour"]:
        cohort.add_behaviour(Path(file))
    cohort.add_ready_made(files["ready_made"])
    for warning, names in quality.groupby("warnings")["file"]:
        print(f"{WARNING_PREFIX}{listing(names, 3)}: {warning}")

    videos = _by_recording(files["video"])
    shown = {
        name: store.load(videos[_recording_name(name)]) for name in tracking.worst_tracked(quality)
    }
    measures = cohort.measures()
    tables = {
        "measures": measures,
        "media": quality,
        "course": time_course(measures, places, settings["stage_is_time"], params["has_trials"]),
        "behaviour": own_behaviour(measures),
    }
    for name, table in tables.items():
        write_tsv(with_origin(table, params["simulated"]), outputs[name])
    store.save(tracking.side_by_side(shown), outputs["tracking"], settings)
    left_out = pd.DataFrame(cohort.left_out.items(), columns=["what", "reason"])
    write_tsv(left_out, outputs["left_out"])


def _add_recordings(cohort: Cohort, files: Any) -> tuple[pd.DataFrame, list[pd.DataFrame]]:
    """Returns a row of quality control for each video and audio file, and where the stages lie."""
    paths = {key: _by_recording(files[key]) for key in (*_KINDS, "video_tables", "audio_tables")}

    def load(kind: str, name: str) -> xr.Dataset | None:
        if name not in paths[kind]:
            return None
        if reason := reason_in(paths[kind][name]):
            cohort.left_out[f"{name}, {_KINDS[kind]}"] = reason
            return None
        return store.load(paths[kind][name])

    rows, places = [], []
    for recording in cohort.recordings:
        if (eeg := load("eeg", recording.name)) is not None:
            cohort.add_eeg(recording, eeg)
            places.append(places_in(recording, eeg))
        for kind in ("video", "audio"):
            if (media := load(kind, recording.name)) is not None:
                cohort.add_media(recording, media, paths[f"{kind}_tables"].get(recording.name), eeg)
                rows.append(tracking.quality_row(media))
    return pd.DataFrame(rows, columns=tracking.COLUMNS), places


def _recording_name(file: str | Path) -> str:
    return Path(file).name.rpartition("_")[0]


def _by_recording(files: Sequence[str]) -> Mapping[str, Path]:
    return {_recording_name(file): Path(file) for file in files}
