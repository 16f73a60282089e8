"""The job that reads every recording's results and writes the cohort's tables."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from vigilance.errors import listing
from vigilance.io import store
from vigilance.io.tsv import with_origin, write_tsv
from vigilance.job import WARNING_PREFIX
from vigilance.left_out import reason_in
from vigilance.project import Settings
from vigilance.recording import Recording
from vigilance.studies.multimodal_alertness import tracking
from vigilance.studies.multimodal_alertness.gather import Cohort

_KINDS = {"eeg": "EEG", "video": "video", "audio": "audio"}


def collect(files: Any, outputs: Any, params: Any) -> None:
    """`files` and `outputs` hold paths by name; see the rule multimodal_alertness_measures."""
    recordings = [Recording(name) for name in params["recordings"]]
    settings: Settings = params["settings"]
    cohort = Cohort(recordings, settings, params["states"])
    for file in params["stray"]:
        cohort.left_out[Path(file).name] = "its name and folder are not those of an EEG recording"
    results = {}
    for kind, word in _KINDS.items():
        results[kind] = _by_recording([file for file in files[kind] if not reason_in(file)])
        cohort.left_out |= {
            f"{_recording_name(file)}, {word}": reason
            for file in files[kind]
            if (reason := reason_in(file))
        }
    rows, videos = [], {}
    for recording in recordings:
        eeg = (
            store.load(results["eeg"][recording.name]) if recording.name in results["eeg"] else None
        )
        if eeg is not None:
            cohort.add_eeg(recording, eeg)
        for kind in ("video", "audio"):
            if file := results[kind].get(recording.name):
                media = store.load(file)
                table = _by_recording(files[f"{kind}_tables"]).get(recording.name)
                cohort.add_media(recording, media, table, eeg)
                rows.append(tracking.quality_row(media))
                videos[rows[-1]["file"]] = file
    for file in files["behaviour"]:
        cohort.add_behaviour(Path(file))
    cohort.add_ready_made(files["ready_made"])

    quality = pd.DataFrame(rows, columns=tracking.COLUMNS)
    for warning, names in quality.groupby("warnings")["file"]:
        print(f"{WARNING_PREFIX}{listing(names, 3)}: {warning}")
    shown = {name: store.load(videos[name]) for name in tracking.worst_tracked(quality)}
    write_tsv(with_origin(cohort.measures(), params["simulated"]), outputs["measures"])
    write_tsv(with_origin(quality, params["simulated"]), outputs["media"])
    store.save(tracking.side_by_side(shown), outputs["tracking"], settings)
    write_tsv(
        pd.DataFrame(cohort.left_out.items(), columns=["what", "reason"]), outputs["left_out"]
    )


def _recording_name(file: str | Path) -> str:
    return Path(file).name.rpartition("_")[0]


def _by_recording(files: Sequence[str]) -> Mapping[str, Path]:
    return {_recording_name(file): Path(file) for file in files}
