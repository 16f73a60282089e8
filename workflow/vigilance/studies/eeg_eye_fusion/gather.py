"""From feature files to the study's tables: for one person, and for the whole data set."""

from collections.abc import Sequence

import pandas as pd
import xarray as xr

from vigilance import left_out
from vigilance.features.windows import short_of_trials, without_windows
from vigilance.io import store
from vigilance.project import Settings
from vigilance.studies.eeg_eye_fusion import control
from vigilance.studies.eeg_eye_fusion.feature_sets import Cohort
from vigilance.studies.eeg_eye_fusion.schemes import within_person
from vigilance.studies.eeg_eye_fusion.scores import PERSON_COLUMNS


def load_features(files: Sequence[str]) -> list[xr.Dataset]:
    return [store.load(file) for file in left_out.usable(files)]


def one_person(
    files: Sequence[str], settings: Settings, with_eye: bool
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The scores and the control. Both are empty if all of the person's files were left out."""
    if all(map(left_out.reason_in, files)):
        return pd.DataFrame(columns=PERSON_COLUMNS), pd.DataFrame(columns=control.COLUMNS)
    cohort = Cohort(load_features(files), settings["model"])
    return within_person(cohort, settings, with_eye), control.per_state_control(cohort, settings)


def omissions(cohort: Cohort, features: Sequence[xr.Dataset], files: Sequence[str]) -> pd.DataFrame:
    """The rows of left_out.tsv."""
    empty = [part.attrs["recording"] for part in features if not part.sizes["window"]]
    reasons = left_out.reasons(files) | without_windows(cohort.pooled, empty)
    reasons |= short_of_trials(cohort.pooled)
    for name, why in cohort.lacking_channels.items():
        reasons[f"{name}, from the maps and from all that compares people"] = why
    for part in features:
        if "eye_refused" in part.attrs:
            reasons[f"the eye data of {part.attrs['recording']}"] = part.attrs["eye_refused"]
    return pd.DataFrame(reasons.items(), columns=["what", "reason"])
