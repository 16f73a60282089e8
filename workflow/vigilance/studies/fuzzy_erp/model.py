"""The fuzzy model's vigilance for each segment, and the rules that gave it."""

import pandas as pd

from vigilance.features.erp import SIGNS
from vigilance.models.fuzzy import infer
from vigilance.models.fuzzy_system import FuzzySystem
from vigilance.project import Settings
from vigilance.studies.fuzzy_erp.stored import PHASE
from vigilance.studies.fuzzy_erp.validation import FEATURES, MODEL
from vigilance.tracking.tables import COURSE_COLUMNS

SEGMENT = [*PHASE, "segment", "start_min", "stop_min"]


def estimate(
    segments: pd.DataFrame, system: FuzzySystem, erp: Settings
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A row for each segment, and a row for each rule that fired in one."""
    sizes = {
        name: SIGNS[erp[name]["polarity"]] * segments[f"{name}_amplitude_uv"]
        for name in ("n100", "p300")
    }
    inputs = pd.DataFrame(
        {
            # The model takes a magnitude, which would hide that a peak has the wrong sign.
            "n100_amplitude": sizes["n100"].clip(lower=0),
            "n100_latency": segments["n100_latency_ms"],
            "p300_amplitude": sizes["p300"],
            "p300_latency": segments["p300_latency_ms"],
            "blink_interval": segments["blink_interval_s"],
        },
        dtype=float,
    )
    found = infer(system, inputs)
    fired = segments.loc[found.fired["segment"], SEGMENT].reset_index(drop=True)
    return (
        segments[SEGMENT].join([inputs, found.values]),
        fired.join(found.fired.drop(columns="segment").reset_index(drop=True)),
    )


def time_course(segments: pd.DataFrame, vigilance: pd.DataFrame) -> pd.DataFrame:
    """Each segment's vigilance, in the time of its recording."""
    course = segments.rename(columns={"start_s": "start", "stop_s": "time"})
    course = course.assign(value=vigilance["vigilance"], pooled=1, meaning="vigilance")
    course = course.assign(model=MODEL, features=FEATURES)
    return course.dropna(subset="value").reindex(columns=COURSE_COLUMNS)
