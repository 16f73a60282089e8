"""trials.tsv: every trial of a data set, with its reaction time and its state."""

from collections.abc import Iterable
from math import inf

import pandas as pd

from vigilance.errors import InputError
from vigilance.io.bids_read import duration_of
from vigilance.labels.tables import Tables, trial_states
from vigilance.labels.trials import is_lapse
from vigilance.project import Settings

COLUMNS = (
    *("subject", "recording", "onset", "response_time", "state"),
    *("session", "speed", "outcome", "lapse", "quiet"),
)


def trial_rows(tables: Tables, labels: Settings) -> list[tuple]:
    """`labels` is the recording's `Dataset.labels_of`."""
    recording, settings = tables.recording, labels["trials"]
    trials = tables.trials(settings)
    if not trials:
        return []
    # Only a state that counts from the end needs the signal's length.
    duration = duration_of(recording) if recording.files else inf
    states = tables.settle(labels["states"])
    names = trial_states(trials, states, tables.markers(), duration, recording.name)
    who = recording.labels | labels["identity"] | tables.identity(labels["person"])
    return [
        (
            *(who["subject"], recording.name, trial.onset, trial.response_time, state),
            *(who["session"] or None, trial.speed, trial.outcome),
            int(is_lapse(trial, settings["lapse"]["limit"])),
            None if trial.quiet == inf else round(trial.quiet, 6),
        )
        for trial, state in zip(trials, names, strict=True)
    ]


def trial_table(
    recordings: Iterable[tuple[Tables, Settings]],
) -> tuple[pd.DataFrame, dict[str, str]]:
    """Also, by recording, why its trials could not be read."""
    rows, faults = [], {}
    for tables, labels in recordings:
        try:
            rows += trial_rows(tables, labels)
        except InputError as error:
            faults[tables.recording.name] = str(error)
    return pd.DataFrame(rows, columns=COLUMNS), faults
