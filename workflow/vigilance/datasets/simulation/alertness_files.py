"""What accompanies one sitting's EEG: its eye video, its speech and its behaviour tables."""

from pathlib import Path

import numpy as np
import pandas as pd

from vigilance.datasets.simulation.eye_video import render_eye_video
from vigilance.datasets.simulation.fatigue import Sitting, behaviour_tables
from vigilance.datasets.simulation.speech import render_speech
from vigilance.io.atomic import write_json
from vigilance.io.attachments import behaviour_path, media_path
from vigilance.io.tsv import write_tsv
from vigilance.project import Settings

# What the renderers draw in a lifelike way, however large the effect size.
VELOCITY_RANGE = (3.0, 10.0)  # eye widths a second
RATIO_RANGE = (5.0, 100.0)
COLUMN_MEANINGS = {
    "stage": {"Description": "The stage of the experiment, counted from 1"},
    "response_time": {"Description": "Time to respond, or to finish the task", "Units": "s"},
    "correct": {"Description": "1 for a right response, 0 for a wrong one"},
    "rating": {"Description": "Subjective fatigue, from 1 (none) to 10"},
}


def write_sitting(sitting: Sitting, root: Path, clip_seconds: float) -> Settings:
    """Each media file holds one clip for each stage. Returns what was planted, by stage."""
    recording = sitting.recording
    velocity = sitting.following("velocity", 7.0, change=-0.25, noise=0.04).clip(*VELOCITY_RANGE)
    ratio = sitting.following("ratio", 30.0, change=-0.35, noise=0.08).clip(*RATIO_RANGE)
    render_eye_video(
        media_path(root, recording, "video", ".mp4"),
        sitting.rng("video"),
        peak_velocity=velocity.tolist(),
        seconds=clip_seconds,
    )
    render_speech(
        media_path(root, recording, "audio", ".wav"),
        sitting.rng("audio"),
        ratio=ratio.tolist(),
        seconds=clip_seconds,
    )
    index = np.arange(len(velocity))
    clips = pd.DataFrame(
        {"onset": index * clip_seconds, "duration": clip_seconds, "stage": index + 1}
    )
    for kind in ("video", "audio"):
        write_tsv(clips, media_path(root, recording, kind, ".tsv"))
    for task, table in behaviour_tables(sitting).items():
        path = behaviour_path(root, recording.subject, task, recording.labels["session"])
        write_tsv(table, path)
        sidecar = {"TaskName": task} | {column: COLUMN_MEANINGS[column] for column in table}
        write_json(sidecar, path.with_suffix(".json"))
    planted = {"fatigue": sitting.fatigue, "psv": velocity, "vur": ratio}
    return {"simulated": True} | {name: values.tolist() for name, values in planted.items()}
