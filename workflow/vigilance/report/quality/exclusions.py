"""The `exclude` lines that the cohort's page offers. A config must still run with them."""

import json
from collections import Counter
from collections.abc import Iterable, Sequence

from vigilance.io.channel_names import standard_name
from vigilance.preprocessing.status import GOOD
from vigilance.project import Settings

MOST = 0.5  # of a recording's time, or of a channel's recordings
MANY = 0.25  # of a recording's channels: one of a headband's four


def suggest_exclusions(recordings: Sequence[Settings], rules: Settings) -> Settings:
    """`recordings` are summaries, and `rules` is from `exclusion_rules`.

    Returns the `recordings` and `channels` to add, those `spared` because a study or a state would
    have nothing left, and the config's `lines`, which keep what it excludes already.
    """
    groups = [[own["recording"] for own in recordings], *rules["recordings"]]
    unusable = [own["recording"] for own in recordings if own.get("usable_share", 0) < MOST]
    dropped = _without_emptying(unusable, groups)
    kept = {r["recording"]: r["channels"] for r in recordings if r["recording"] not in dropped}
    noisy = _mostly_poor([row for rows in kept.values() for row in rows])
    montages = {tuple(row["channel"] for row in rows) for rows in kept.values()}
    unwanted = _without_emptying(noisy, [*montages, *rules["channels"]])
    patchy = [name for name, rows in kept.items() if _has_many_poor(rows, noisy)]
    dropped += _without_emptying(patchy, [set(group) & kept.keys() for group in groups])
    poor = dict.fromkeys([*unusable, *patchy, *noisy])
    added = {"recordings": dropped, "channels": unwanted}
    merged = {key: [*names, *added.get(key, [])] for key, names in rules["present"].items()}
    # JSON's lists are YAML too, and its quotes keep a name such as 01 or NO as text.
    lines = [
        f"      {key}: {json.dumps(own, ensure_ascii=False)}" for key, own in merged.items() if own
    ]
    return added | {
        "spared": [name for name in poor if name not in dropped + unwanted],
        "lines": "\n".join(["    exclude:", *lines]) if dropped or unwanted else "",
    }


def _mostly_poor(rows: Sequence[Settings]) -> list[str]:
    seen = Counter(row["channel"] for row in rows)
    faults = Counter(row["channel"] for row in rows if row["status"] != GOOD)
    return [name for name in seen if faults[name] > MOST * seen[name]]


def _has_many_poor(rows: Sequence[Settings], ignored: Sequence[str]) -> bool:
    poor = [row["status"] != GOOD for row in rows if row["channel"] not in ignored]
    return any(poor) and sum(poor) >= MANY * len(poor)


def _without_emptying(names: list[str], groups: Iterable[Iterable[str]]) -> list[str]:
    """The names, less all those of a group that would lose every member."""
    unwanted = set(map(_folded, names))
    for members in [set(map(_folded, group)) for group in groups]:
        if members <= set(map(_folded, names)):
            unwanted -= members
    return [name for name in names if _folded(name) in unwanted]


def _folded(name: str) -> str:
    return standard_name(name).casefold()
