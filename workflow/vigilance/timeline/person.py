"""Write one person's timelines, holding one recording at a time."""

from collections.abc import Sequence
from glob import escape
from pathlib import Path

import pandas as pd

from vigilance.errors import InputError, SettingsError, one_line
from vigilance.io.atomic import write_json
from vigilance.io.tsv import with_origin, write_tsv
from vigilance.left_out import warn
from vigilance.project import Settings
from vigilance.report.html import write_page
from vigilance.timeline import indices
from vigilance.timeline.lanes import course_lane, lanes_of
from vigilance.timeline.measure import Timeline, read_timeline, why_no_blinks
from vigilance.timeline.table import SERIES, course_in, read_course, timeline_table

Course = tuple[Settings, pd.DataFrame]  # an entry of `inputs.courses_of`, and its rows


def write_timelines(
    listed: Path, recordings: dict[str, Settings], courses: Sequence[Settings], context: Settings
) -> None:
    """The pages go beside `listed`, which names them for the overview, and is written last.

    `context` is `inputs.settings_of`, with the `dataset`, the `subject` and the `command`.
    """
    folder, subject = listed.parent, context["subject"]
    for old in folder.glob(f"sub-{escape(subject)}_*"):
        if old.suffix in (".html", ".tsv") and old.stem not in recordings:
            old.unlink()
    rows = [(own, read_course(own["file"], subject)) for own in courses]
    context = context | {"list_name": listed.name, "recordings": list(recordings)}
    written = [
        {"name": name, "summary": _write_one(folder, name, labels, rows, context)}
        for name, labels in recordings.items()
    ]
    write_json({"dataset": context["dataset"], "subject": subject, "recordings": written}, listed)


def _write_one(
    folder: Path, name: str, labels: Settings, courses: Sequence[Course], context: Settings
) -> str:
    """Returns a few words on it."""
    try:
        timeline = read_timeline(name, labels, context)
    except SettingsError:
        raise
    except InputError as error:
        reason = one_line(error)
        if not context["has_studies"]:  # they would say so themselves
            warn(context["dataset"], name, reason)
        columns = ["start", "stop", "state", *SERIES, "reaction_time", "data"]
        write_tsv(pd.DataFrame(columns=columns), folder / f"{name}.tsv")
        write_page("timeline", folder / f"{name}.html", **context, name=name, fault=reason)
        return "cannot be shown"
    write_timeline(timeline, folder, name, courses, context)
    return spoken(timeline.grid.duration)


def write_timeline(
    timeline: Timeline, folder: Path, name: str, courses: Sequence[Course], context: Settings
) -> None:
    own = [(about, course_in(rows, name)) for about, rows in courses]
    table = timeline_table(timeline, {about["study"]: rows for about, rows in own})
    write_tsv(with_origin(table, context["simulated"]), folder / f"{name}.tsv")
    lanes = [*lanes_of(timeline, context["states"])]
    lanes += [course_lane(about, rows) for about, rows in own if len(rows)]
    write_page(
        "timeline",
        folder / f"{name}.html",
        **context,
        name=name,
        fault=None,
        timeline=timeline,
        lanes=lanes,
        length=spoken(timeline.grid.duration),
        usable=float(table["usable"] @ (table["stop"] - table["start"])) / timeline.grid.duration,
        no_blinks=why_no_blinks(timeline),
        without_course=[about["title"] for about, rows in own if rows.empty],
        method=indices,
    )


def spoken(seconds: float) -> str:
    if seconds < 120:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.1f} min" if seconds < 7200 else f"{seconds / 3600:.1f} h"
