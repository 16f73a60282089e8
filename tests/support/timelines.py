"""Timelines without Snakemake."""

import numpy as np
import pandas as pd

from tests.support.quality import LIMITS
from tests.support.recordings import study_settings
from vigilance.config.plan import Plan
from vigilance.io.tsv import write_tsv
from vigilance.timeline import inputs
from vigilance.timeline.measure import measure
from vigilance.timeline.person import write_timelines
from vigilance.tracking.tables import COURSE_COLUMNS


def timeline_of(raw):
    limits = study_settings()["preprocess"]["bad_channels"]
    return measure(raw, {"bad_limits": [limits], "quality": LIMITS}, "the recording")


def add_uv(raw, channel, microvolts):
    """`microvolts` is a function of the seconds."""
    raw.apply_function(lambda own: own + 1e-6 * microvolts(raw.times), picks=channel)
    return raw


def sine(hertz, amplitude):
    return lambda times: amplitude * np.sin(2 * np.pi * hertz * times)


def blinks(peaks, seconds=0.3):
    """Triangles of 200 µV."""
    corners = np.add.outer(peaks, [-seconds / 2, 0, seconds / 2]).ravel()
    return lambda times: np.interp(times, corners, [0, 200, 0] * len(peaks))


def course(recording, times, values, length=4, **columns):
    rows = {"subject": "01", "recording": recording, "time": times, "value": values}
    rows |= {"start": np.subtract(times, length), "meaning": "evidence"}
    return pd.DataFrame(rows | columns).reindex(columns=COURSE_COLUMNS)


def write_person(folder, entry, courses=None, subject="01"):
    """`entry` is a data set of a config, and `courses` are tables by study."""
    plan, listed = Plan({"datasets": {"lab": entry}}), []
    for study, table in (courses or {}).items():
        listed.append({"study": study, "title": study, "file": folder / f"{study}.tsv"})
        write_tsv(table, listed[-1]["file"])
    context = inputs.settings_of(plan, "lab") | {"dataset": "lab", "subject": subject}
    recordings = inputs.recordings_of(plan.datasets["lab"], subject)
    write_timelines(folder / f"sub-{subject}.json", recordings, listed, context | {"command": None})
