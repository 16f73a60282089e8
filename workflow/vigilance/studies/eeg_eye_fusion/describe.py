"""Tables that describe the features themselves, with no classifier."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import xarray as xr

from vigilance.evaluation.controls import drift_confound
from vigilance.models.cca import CCAFusion
from vigilance.seeds import rng_for
from vigilance.studies.eeg_eye_fusion.feature_sets import Cohort
from vigilance.studies.eeg_eye_fusion.names import SCALP

MIN_WINDOWS_TO_CORRELATE = 10
_TRACKING = {
    "clock_source": "aligned_by",
    "clock_n_matched": "markers_matched",
    "clock_n_eeg": "markers_eeg",
    "clock_n_eye": "markers_tracker",
    "clock_offset": "offset_s",
    "clock_drift": "drift",
    "clock_residual": "residual_s",
    "clock_worst": "worst_s",
    "eye_events": "events_from",
    "eye_lost": "samples_lost",
    "eye_notes": "notes",
    "eye_refused": "refused",
}


def describe(cohort: Cohort, features: Sequence[xr.Dataset], seed: int) -> dict[str, pd.DataFrame]:
    """By the name of its file."""
    return {
        "band_power": band_power(cohort),
        "channels": channels(cohort, features),
        "eye_means": eye_means(cohort),
        "pupil_counts": pupil_counts(features),
        "tracking": tracking(features),
        "correlations": correlations(cohort, seed),
        "cross_person": cross_person(cohort),
        "design": design(cohort),
    }


def design(cohort: Cohort) -> pd.DataFrame:
    """One row: how much data there is, and why drift cannot be told from vigilance, if so."""
    windows = cohort.windows
    row = {
        "people": windows["subject"].nunique(),
        "people_tracked": windows.query("tracked")["subject"].nunique(),
        "windows": len(windows),
        "windows_tracked": windows["tracked"].sum(),
        "drift_confound": drift_confound(windows),
    }
    return pd.DataFrame([row])


def band_power(cohort: Cohort) -> pd.DataFrame:
    """Each person's mean over windows, in dB; the alert state comes first."""
    power = cohort.pooled["power"].values
    rows = [
        (subject, state, cohort.bands[band], cohort.channels[channel], value)
        for subject, state, own in _by_person_and_state(cohort, cohort.windows)
        for (band, channel), value in np.ndenumerate(power[own].mean(axis=0))
    ]
    return pd.DataFrame(rows, columns=["subject", "state", "band", "channel", "power_db"])


def channels(cohort: Cohort, features: Sequence[xr.Dataset]) -> pd.DataFrame:
    """Each channel's region, and its position in the first recording, in metres."""
    first = next(f for f in features if f.attrs["recording"] not in cohort.lacking_channels)
    places = first["position"].sel(channel=cohort.channels).values
    regions = [
        ", ".join(region for region, members in cohort.regions.items() if index in members)
        for index in range(len(cohort.channels))
    ]
    table = pd.DataFrame({"channel": cohort.channels, "region": regions})
    return table.join(pd.DataFrame(places, columns=["x", "y", "z"]))


def eye_means(cohort: Cohort) -> pd.DataFrame:
    """Each person's mean in each state, also in SDs of that person's windows in both states."""
    tracked = cohort.windows.query("tracked")
    values = pd.DataFrame(cohort.pooled["eye"].values, columns=cohort.eye_features)
    people = values.loc[tracked.index].groupby(tracked["subject"])
    scores = (values - people.transform("mean")) / people.transform("std")
    rows = [
        (subject, state, name, values.loc[own, name].mean(), scores.loc[own, name].mean())
        for subject, state, own in _by_person_and_state(cohort, tracked)
        for name in cohort.eye_features
    ]
    return pd.DataFrame(rows, columns=["subject", "state", "feature", "mean", "standardised"])


def pupil_counts(features: Sequence[xr.Dataset]) -> pd.DataFrame:
    rows = [
        (part.attrs["subject"], part.attrs["recording"], *cells)
        for part in features
        if "pupil_count" in part
        for cells in zip(
            *(part[f"pupil_{n}"].values for n in ("low", "high", "count")), strict=True
        )
    ]
    return pd.DataFrame(rows, columns=["subject", "recording", "low", "high", "count"])


def tracking(features: Sequence[xr.Dataset]) -> pd.DataFrame:
    """For each recording with eye files: the fit of the clocks, or why the files were refused."""
    rows = [
        {"recording": part.attrs["recording"], "windows": part.sizes["window"]}
        | {"windows_tracked": int(part["tracked"].sum())}
        | {column: part.attrs.get(key) for key, column in _TRACKING.items()}
        for part in features
        if _TRACKING.keys() & part.attrs.keys()
    ]
    columns = ["recording", "windows", "windows_tracked", *_TRACKING.values()]
    return pd.DataFrame(rows, columns=columns)


def correlations(cohort: Cohort, seed: int) -> pd.DataFrame:
    """Canonical correlations in each person, and the same with the eye's windows shuffled."""
    rows = []
    for subject, matrix in _tracked_people(cohort).items():
        order = rng_for(seed, "correlations", subject).permutation(len(matrix))
        for own in cohort.fused_sets():
            eeg, eye = matrix[:, own.eeg], matrix[:, own.eye]
            found = [
                CCAFusion(len(own.eeg)).fit(np.hstack([eeg, other])).correlations_
                for other in (eye, eye[order])
            ]
            rows += [
                (subject, own.region, own.band, number, *pair)
                for number, pair in enumerate(zip(*found, strict=False), 1)
            ]
    columns = ["subject", "region", "band", "component", "correlation", "shuffled"]
    return pd.DataFrame(rows, columns=columns)


def cross_person(cohort: Cohort) -> pd.DataFrame:
    """The first canonical pair of one person (`fitted_to`), correlated in each `subject`."""
    people, rows = _tracked_people(cohort), []
    for own in (own for own in cohort.fused_sets() if own.region == SCALP):
        inputs = {subject: matrix[:, own.columns] for subject, matrix in people.items()}
        filled = {subject: pd.DataFrame(x).pipe(_fill) for subject, x in inputs.items()}
        for source, x in inputs.items():
            fusion = CCAFusion(len(own.eeg), n_components=1).fit(x)
            for subject, other in filled.items():
                pair = fusion.project(other)
                varies = pair.shape[1] and np.ptp(pair, axis=0).all()
                correlation = np.corrcoef(pair.T)[0, 1] if varies else np.nan
                rows.append((own.band, f"sub-{source}", subject, correlation))
    return pd.DataFrame(rows, columns=["band", "fitted_to", "subject", "correlation"])


def _fill(table: pd.DataFrame) -> np.ndarray:
    return table.fillna(table.mean()).fillna(0).to_numpy()


def _tracked_people(cohort: Cohort) -> dict[str, np.ndarray]:
    people = cohort.windows.query("tracked").groupby("subject").groups
    return {
        str(subject): cohort.matrix[rows]
        for subject, rows in people.items()
        if len(rows) >= MIN_WINDOWS_TO_CORRELATE
    }


def _by_person_and_state(cohort: Cohort, windows: pd.DataFrame) -> list[tuple[str, str, pd.Index]]:
    return [
        (str(subject), state, own.index)
        for state in cohort.states
        for subject, own in windows[windows["state"] == state].groupby("subject")
    ]
