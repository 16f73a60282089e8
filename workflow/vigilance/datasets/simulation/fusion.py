"""A long, dull task before 62 electrodes and an eye tracker. Alpha grows in one region.

The sizes are round numbers, chosen so that the region can be found and not to reach the paper's
accuracy. The region and band are not those that the paper found best.
"""

import mne
import numpy as np

from vigilance.datasets.simulation.eyes import Eyes
from vigilance.datasets.simulation.scene import CAP, Scene
from vigilance.io.events import Event
from vigilance.io.eye_track import EyeTrack
from vigilance.project import Settings
from vigilance.recording import Recording

CHANNELS = CAP
PLANTED: Settings = {"region": "left_central", "band": "alpha", "site": "C3", "change_db": 6.0}
# These do not follow the state. name: site, band in Hz, RMS in µV
RHYTHMS = {
    "theta": ("Fz", (4.0, 8.0), 4.0),
    "alpha": ("POz", (8.5, 11.5), 7.0),
    "beta": ("Cz", (15.0, 25.0), 3.0),
}
SETTLING_SECONDS, STATE_SECONDS = 120.0, 300.0
MIN_TRACKER_HZ = 250.0


class _Head(Scene):
    def add_planted_rhythm(self, eyes: Eyes, effect_size: float) -> None:
        """A source narrow enough to stay within one region."""
        change_db = effect_size * PLANTED["change_db"] * self.person("response").lognormal(0, 0.2)
        level_db = change_db * eyes.decrement(self.times) - 1.5 * eyes.arousal(self.times)
        source = self._noise(1.0 * (abs(self._frequencies() - 10.5) < 2))
        self._add("planted", PLANTED["site"], 0.025, 7 * source * 10 ** (level_db / 20))
        self.truth["planted"] = PLANTED | {"change_db": change_db}

    def add_eyes(self, eyes: Eyes) -> None:
        """The cornea is positive, so a site that the eyes turn to rises, by µV per degree."""
        right, down = eyes.gaze(self.times)
        self._add("eyes to the right", "AF10", 0.045, 8 * right)
        self._add("eyes to the left", "AF9", 0.045, -8 * right)
        self._add("blinks", "Fpz", 0.055, 160 * eyes.lids(self.times) - 5 * down)
        self.truth["blinks_s"] = eyes.blinks.tolist()
        self.truth["saccades_s"] = eyes.saccades.tolist()
        self.truth["clock"] = {"offset": eyes.offset, "drift": eyes.drift}


def simulate(
    recording: Recording, seed: int, minutes: float, effect_size: float, sampling_rate: float
) -> tuple[mne.io.BaseRaw, Settings]:
    states, eyes = _task(recording, seed, minutes, effect_size)
    head = _Head(seed, recording, CHANNELS, sampling_rate, minutes)
    head.add_background()
    for name, (site, band, rms_uv) in RHYTHMS.items():
        head.add_rhythm(name, site, band, rms_uv)
    head.add_planted_rhythm(eyes, effect_size)
    head.add_eyes(eyes)
    head.add_artefacts()
    raw = head.to_raw(sorted(states + eyes.eeg_markers))
    # The file holds float32 anyway, and writing it keeps four copies of the signal at once.
    return raw.apply_function(np.asarray, dtype=np.float32, verbose="error"), head.truth


def simulate_tracker(
    recording: Recording, seed: int, minutes: float, effect_size: float, sampling_rate: float
) -> EyeTrack:
    """What the tracker saw while `simulate`, with the same arguments, recorded the EEG."""
    _, eyes = _task(recording, seed, minutes, effect_size)
    return eyes.track(max(sampling_rate, MIN_TRACKER_HZ))


def _task(
    recording: Recording, seed: int, minutes: float, effect_size: float
) -> tuple[list[Event], Eyes]:
    """The paper's two states, shortened where the recording is."""
    duration = 60 * minutes
    start = min(SETTLING_SECONDS, duration / 3)
    length = min(STATE_SECONDS, (duration - start) / 2)
    states = [Event(start, length, "alert"), Event(duration - length, length, "decrement")]
    return states, Eyes(seed, recording, duration, (start + length, duration - length), effect_size)
