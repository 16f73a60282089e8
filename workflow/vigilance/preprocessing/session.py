"""Which of a session's recordings are cleaned together, and the bad channels that they share.

Where each state is a recording of its own, anything that cleaning does to only one of them tells
the states apart. So a channel that is bad in one recording is bad in all.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import mne

from vigilance.errors import listing
from vigilance.preprocessing.channels import eeg_names
from vigilance.preprocessing.preprocess import MIN_CHANNELS_TO_AVERAGE, examine
from vigilance.project import Settings
from vigilance.recording import entities_of

_RISK = "Cleaning that differs between recordings can itself tell their states apart."


@dataclass(frozen=True)
class Findings:
    """What the session needs to know of one recording."""

    name: str
    channels: frozenset[str]  # with EOG
    eeg_count: int
    sfreq: float  # after resampling
    bad: dict[str, str]  # channel -> why

    @property
    def is_mostly_bad(self) -> bool:
        """Then the fault is the recording's, and the others need not lose these channels."""
        return len(self.bad) > self.eeg_count / 2


def findings_of(raw: mne.io.BaseRaw, name: str, settings: Settings) -> Findings:
    """Changes `raw`. Raises InputError for a recording that preprocessing would refuse."""
    bad, _ = examine(raw, settings, name)
    sfreq = settings["resample"] or raw.info["sfreq"]
    return Findings(name, frozenset(raw.ch_names), len(eeg_names(raw)), sfreq, bad)


def agree(session: Sequence[Findings]) -> dict[str, Settings]:
    """By recording: those that it is cleaned `together` with, their `bad` channels, and `notes`."""
    ordered = sorted(session, key=lambda own: own.name)
    return {own.name: _agreement(own, ordered) for own in ordered}


def _agreement(own: Findings, session: Sequence[Findings]) -> Settings:
    apart = {other.name: why for other in session if (why := _obstacle(own, other))}
    group = [other for other in session if other.name not in apart]
    if own.eeg_count - len(_shared_bad(own, group)) < min(MIN_CHANNELS_TO_AVERAGE, own.eeg_count):
        why = "too few channels are good in all of them"
        apart |= {other.name: why for other in group if other is not own}
        group = [own]
    notes = [
        f"Cleaned apart from {listing([name for name in apart if apart[name] == why])}: {why}."
        for why in dict.fromkeys(apart.values())
    ]
    return {
        "together": [member.name for member in group],
        "bad": _shared_bad(own, group),
        "notes": [" ".join([*notes, _RISK])] if notes else [],
    }


def _obstacle(one: Findings, other: Findings) -> str:
    """Why the two cannot be cleaned together, or ''."""
    if one is other:
        return ""
    if entities_of(one.name).get("acq") != entities_of(other.name).get("acq"):
        return "another acq- label counts as another device"
    if unshared := sorted(one.channels ^ other.channels):
        return f"only one side has {listing(unshared)} (see `exclude.channels`)"
    if one.sfreq != other.sfreq:
        return "the sampling rates differ (see `preprocess.resample`)"
    if one.is_mostly_bad or other.is_mostly_bad:
        return f"most channels of {(one if one.is_mostly_bad else other).name} are bad"
    return ""


def _shared_bad(own: Findings, group: Sequence[Findings]) -> dict[str, str]:
    bad = dict(own.bad)
    for other in group:
        for channel, reason in other.bad.items():
            bad.setdefault(channel, f"bad in {other.name} ({reason})")
    return bad
