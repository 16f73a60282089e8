"""Minus M_a over time, and the behaviour that the study's own tests and ratings give."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import xarray as xr

from vigilance.recording import Recording
from vigilance.studies.multimodal_alertness.measures import METRIC, MODALITIES, RATING, TESTS
from vigilance.studies.multimodal_alertness.prediction import AS_PUBLISHED
from vigilance.tracking import tables

_PLACE = ["subject", "recording", "stage", "start", "time"]


def places_in(recording: Recording, eeg: xr.Dataset) -> pd.DataFrame:
    """Where each stretch of a stage lies, and then each window, with its `window_alpha`."""
    spans = {"stage": "span_stage", "start": "span_start", "time": "span_stop"}
    windows = {"stage": "stage", "start": "start", "time": "stop"}
    stretches, own = (
        pd.DataFrame({column: eeg[name].values for column, name in names.items()})
        for names in (spans, windows)
    )
    own["window_alpha"] = eeg["relative_energy"].sel(band="alpha").mean("channel").values
    both = pd.concat([stretches, own.dropna(subset="window_alpha")])
    return both.assign(subject=recording.subject, recording=recording.name)


def time_course(
    measures: pd.DataFrame, places: Sequence[pd.DataFrame], stage_is_time: bool, has_trials: bool
) -> pd.DataFrame:
    """By stage. With trials, by window for those whose M_a is their measured alpha alone."""
    where = pd.concat(places) if places else pd.DataFrame(columns=[*_PLACE, "window_alpha"])
    stages = measures.dropna(subset=METRIC).astype({"subject": object, "stage": object})
    plain = (stages["modalities"] == MODALITIES["alpha"]) & (stages["ready_made"] == "none")
    finer = plain.groupby(stages["subject"]).transform("all") & has_trials
    of_window = where["window_alpha"].notna()
    coarse = stages[~finer].merge(where[~of_window], "left", ["subject", "stage"])
    coarse = coarse.assign(value=-coarse[METRIC], pooled=1)
    if stage_is_time:
        coarse["step"] = coarse["stage_number"]
    fine = stages[finer].merge(where[of_window], on=["subject", "stage"])
    fine["value"] = -fine[METRIC] * fine["window_alpha"] / fine["alpha"]
    course = pd.concat([coarse, fine]).rename(columns={"stage": "state"})
    course = course.assign(model=AS_PUBLISHED, features=METRIC, meaning="minus M_a")
    return course.reindex(columns=tables.COURSE_COLUMNS)


def own_behaviour(measures: pd.DataFrame) -> pd.DataFrame:
    """By stage. The reaction time is the geometric mean of the tests that a person always did."""
    times, people = measures[list(TESTS)].astype(float), measures["subject"]
    untested = times.isna().all(axis=1)
    always = times.notna().apply(untested.__or__).groupby(people).transform("all")
    values = {
        tables.REACTION_TIME: np.exp(np.log(times.where(always)).mean(axis=1)),
        tables.RATING: measures[RATING],
    }
    stages = measures[["subject", "stage"]].rename(columns={"stage": "state"})
    rows = pd.concat([stages.assign(measure=name, value=own) for name, own in values.items()])
    return rows.dropna(subset="value").reindex(columns=tables.BEHAVIOUR_COLUMNS)
