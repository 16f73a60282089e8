"""What a person's job hands on to the cohort's, so that this need not read a signal."""

from typing import TYPE_CHECKING

from vigilance.preprocessing.status import GOOD
from vigilance.project import Settings

if TYPE_CHECKING:
    from vigilance.preprocessing.assessment import Assessment

SUMMARY_FILE = "summary.json"


def summarise(name: str, found: "Assessment | str", left_out: dict[str, list[str]]) -> Settings:
    """`found` may be why the recording has no assessment. `left_out` has the studies by reason."""
    omissions = [
        f"Left out of {', '.join(studies)}: {reason}" for reason, studies in left_out.items()
    ]
    if isinstance(found, str):
        own = [f"Left out: {found}"] if found and not omissions else []
        return {"recording": name, "omissions": own + omissions, "channels": [], "states": {}}
    minutes = found.levels.length / found.sfreq / 60  # of one second, as it was cut
    keys = ("channel", "status", "reason")
    return {
        "recording": name,
        "omissions": omissions,
        "channels": [{key: row[key] for key in keys} for row in found.channels],
        "states": found.states,
        "person": found.person,
        "minutes": found.duration / 60,
        "gap_minutes": int((~found.levels.valid).sum()) * minutes,
        "usable_minutes": int(found.usable.sum()) * minutes,
        "usable_share": float(found.usable.mean()),
        "not_good": sum(row["status"] != GOOD for row in found.channels),
    }
