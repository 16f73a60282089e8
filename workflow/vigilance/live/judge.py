"""The theta threshold, which judges a stream unless a saved model is given."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from vigilance.errors import InputError, listing, suggest
from vigilance.io.channel_names import find_channels, is_site
from vigilance.live.layout import Layout
from vigilance.models.saved import has_channel
from vigilance.project import Settings
from vigilance.studies.judging import CALIBRATING as CALIBRATING
from vigilance.studies.judging import Judge as Judge
from vigilance.studies.judging import Verdict as Verdict
from vigilance.studies.survey import FOREHEAD
from vigilance.studies.theta_threshold.baseline import baseline_windows
from vigilance.studies.theta_threshold.features import theta_power

NO_SIGNAL = "no_signal"
VIGILANT, NON_VIGILANT = "vigilant", "non_vigilant"


class ThetaJudge(Judge):
    title = "Theta threshold"
    measure = "Theta power (µV²)"
    score = "This rule has no held-out score: it is a fixed threshold, untested on this person."
    baseline_name = "eyes_closed"
    instruction = "Close your eyes and relax."
    release = "The baseline is done. Open your eyes."

    def __init__(self, settings: Settings, layout: Layout, channels: list[str]) -> None:
        self.settings, self.channels, self._sfreq = settings, channels, layout.sfreq
        self.length = self.hop = round(settings["features"]["window"] * layout.sfreq)
        self.states, self.low = [VIGILANT, NON_VIGILANT], [NON_VIGILANT]
        self._needed = baseline_windows(settings["model"]["baseline"], self.length / layout.sfreq)
        self._baseline: list[float] = []

    @property
    def windows_to_go(self) -> int:
        return self._needed - len(self._baseline)

    def judge(self, window: np.ndarray, first: int) -> Verdict:
        power = theta_power(window[None], self._sfreq, self.settings["features"]["band"]).item()
        if self.windows_to_go:
            self._baseline.append(power)
            return Verdict(CALIBRATING, power, in_baseline=True)
        threshold = self.settings["model"]["factor"] * float(np.mean(self._baseline))
        return Verdict(VIGILANT if power > threshold else NON_VIGILANT, power, threshold)


def theta_channels(
    wanted: Sequence[str], paper: list[str], layout: Layout, warn: Callable[[str], None]
) -> list[str]:
    """The user's channels, else the paper's, else a stand-in with a warning."""
    present = layout.eeg
    for name in wanted:
        if not has_channel(present, name):
            raise InputError(f"{layout.where}: has no channel '{name}'. {suggest(name, present)}")
    if wanted or all(has_channel(present, name) for name in paper):
        return find_channels(wanted or paper, present, layout.where)
    if frontal := [name for name in FOREHEAD if has_channel(present, name)]:
        chosen, why = find_channels(frontal[:1], present, layout.where), "the next frontal channel"
    elif not any(is_site(part) for name in present for part in [name, *re.split("[- ]", name)]):
        chosen, why = present[:1], "the first channel, whose place on the head is unknown"
    else:
        raise InputError(
            f"{layout.where}: has no {listing(paper)} and no other frontal channel; it has "
            f"{listing(present)}. Choose one with --channel."
        )
    warn(
        f"{layout.where} has no {listing(paper)}, which the paper uses. {chosen[0]} stands in, "
        f"{why}. --channel chooses another."
    )
    return chosen
