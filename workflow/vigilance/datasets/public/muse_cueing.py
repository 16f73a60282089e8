"""muse-cueing: a muse-lsl CSV file for each run, and the task's log as a MATLAB file beside it."""

from pathlib import Path

import mne
import numpy as np
from scipy.io import loadmat

from vigilance.datasets.registry import SourceFile, source_files
from vigilance.errors import InputError
from vigilance.io.muse import read_muse_csv
from vigilance.io.task_logs.log import LogOptions, TaskLog
from vigilance.preprocessing.task_log.events import add_trials

TYPES = {"1": "cue", "2": "cue", "11": "invalid", "12": "invalid", "21": "valid", "22": "valid"}
COLUMNS = {
    "trial": "The trial's number in its run",
    "cue": "The side that was cued: 0 left, 1 right",
    "position": "The side of the target: 0 left, 1 right",
    "validity": "1 if the target came on the cued side, else 0",
    "tilt": "The target's stripes: 0 vertical, 1 horizontal",
    "response": "The answer: 0 vertical, 1 horizontal",
}
# The recorder was started before the instructions, so it has the task from its first trial.
# The codes alone would not show that for a recording that ended a few trials later.
FROM_THE_START = LogOptions(first_trial=1)


def read(origin: Path, file: SourceFile) -> mne.io.BaseRaw:
    return read_muse_csv(origin)


def read_log(path: Path) -> TaskLog:
    *others, correct, milliseconds = loadmat(path)["output"].T
    columns = dict(zip(COLUMNS, np.array(others, int), strict=True))
    codes = 11 + columns["position"] + 10 * columns["validity"]
    return TaskLog(
        path,
        milliseconds / 1000,
        correct,
        np.ones(len(codes)),
        codes=codes.astype(str).tolist(),
        columns={name: values.astype(str).tolist() for name, values in columns.items()},
        descriptions=COLUMNS,
    )


def amend_events(origin: Path, file: SourceFile, events: Path) -> None:
    """A run whose log is refused keeps its bare markers, and studies of trials leave it out."""
    parts = (own for own in source_files("muse-cueing").values() if own.recording == file.recording)
    log = next(Path(part.name).name for part in parts if part.name.endswith(".mat"))
    try:
        matched, _ = add_trials(events, read_log(origin.with_name(log)), FROM_THE_START, TYPES)
        print(matched)
    except InputError as error:
        print(f"{file.recording.name} has no trials, since {error}")
