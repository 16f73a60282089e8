"""What a pair of eyes does during a task, and what a tracker with its own clock records of it."""

import numpy as np
from scipy import ndimage

from vigilance.io.events import Event
from vigilance.io.eye_track import Eye, EyeTrack, Screen
from vigilance.recording import Recording
from vigilance.seeds import rng_for

SCREEN = Screen(resolution=(1920, 1080), size=(0.53, 0.30), distance=0.65)
MARKERS_MISSED = 0.05  # by each device, on its own
MARKER_JITTER_SECONDS = 0.0003
# At full decrement and effect size 1, as natural logarithms of the ratio to the alert state.
# They are modest, since every region is fused with the eyes and none would stand out otherwise.
CHANGES = {"pupil": -0.04, "fixation": 0.05, "saccade": 0.05, "blink": 0.2, "blink rate": 0.2}
_AROUSAL_HZ, _AROUSAL_SECONDS = 10, 1.5


class Eyes:
    """Times are on the EEG's clock. Equal arguments give equal eyes, so two jobs can share them.

    The decrement grows from 0 to `effect_size` between the two times in `ramp`.
    """

    def __init__(
        self,
        seed: int,
        recording: Recording,
        duration: float,
        ramp: tuple[float, float],
        effect_size: float,
    ) -> None:
        self.duration, self.ramp = duration, ramp
        self.rng = rng_for(seed, "eyes", recording.name)
        person = rng_for(seed, "person", recording.subject, "eyes")
        self.response = effect_size * person.lognormal(0, 0.3)
        self.traits = {name: person.lognormal(0, 0.15) for name in CHANGES}
        noise = self.rng.normal(size=round(duration * _AROUSAL_HZ) + 1)
        slow = ndimage.gaussian_filter1d(noise, _AROUSAL_SECONDS * _AROUSAL_HZ)
        self._arousal = slow / slow.std()
        self.saccades, self.targets = self._draw_saccades()
        self.blinks = self._draw_blinks()
        self.eeg_markers, self._tracker_markers = self._draw_markers()
        # EEG time = offset + (1 + drift) × tracker time. The tracker is started first.
        self.offset = -self.rng.uniform(1, 5)
        self.drift = self.rng.choice([-1, 1]) * self.rng.uniform(20e-6, 80e-6)

    def decrement(self, times: np.ndarray | float) -> np.ndarray:
        start, stop = self.ramp
        return np.clip((times - start) / max(stop - start, 1e-6), 0, 1)

    def arousal(self, times: np.ndarray) -> np.ndarray:
        """A wander of unit variance that shows in the pupil and in the EEG alike."""
        return np.interp(times * _AROUSAL_HZ, np.arange(len(self._arousal)), self._arousal)

    def gaze(self, times: np.ndarray) -> np.ndarray:
        """Degrees right of and below the screen's centre, as two rows."""
        steps = np.arange(len(self.saccades))[:, None] + [0, 1]
        share, done = np.modf(np.interp(times, self.saccades.ravel(), steps.ravel()))
        smooth = done + (1 - np.cos(np.pi * share)) / 2
        return np.array([np.interp(smooth, range(len(axis)), axis) for axis in self.targets.T])

    def lids(self, times: np.ndarray) -> np.ndarray:
        """From 0, open, to 1, shut. The pupil is hidden above one half."""
        closure = np.zeros(len(times))
        for start, stop in self.blinks:
            near = slice(*np.searchsorted(times, [2 * start - stop, 2 * stop - start]))
            closure[near] += 0.5 ** ((2 * times[near] - start - stop) / (stop - start)) ** 2
        return closure

    def track(self, sfreq: float) -> EyeTrack:
        """One eye, in pixels, with the pupil's diameter in the tracker's arbitrary unit."""
        own = np.arange(round((self.duration - self.offset + 1) * sfreq)) / sfreq
        times = self.offset + (1 + self.drift) * own
        degrees = self.gaze(times) + self.rng.normal(0, 0.01, (2, len(own)))
        metres = SCREEN.distance * np.tan(np.radians(degrees))
        pixels = (metres.T / SCREEN.size + 0.5) * SCREEN.resolution
        wander = np.exp(0.04 * self.arousal(times) + self.rng.normal(0, 0.003, len(own)))
        samples = np.vstack([pixels.T, 4000 * self._level("pupil", times) * wander])
        samples[:, self.lids(times) > 0.5] = np.nan
        markers = [
            marker._replace(onset=(marker.onset - self.offset) / (1 + self.drift))
            for marker in self._tracker_markers
        ]
        return EyeTrack(own, sfreq, {"right": Eye(*samples)}, markers=markers, screen=SCREEN)

    def _level(self, trait: str, times: np.ndarray | float) -> np.ndarray:
        return self.traits[trait] * np.exp(CHANGES[trait] * self.response * self.decrement(times))

    def _draw_saccades(self) -> tuple[np.ndarray, np.ndarray]:
        """Their starts and stops, and the points looked at. Larger ones take longer."""
        spans, targets, now = [], [np.zeros(2)], 0.0
        while now < self.duration:
            target = self.rng.uniform([-6, -4], [6, 4])
            if (amplitude := np.linalg.norm(target - targets[-1])) > 1.5:
                start = now + 0.25 + self.rng.gamma(2, 0.1) * float(self._level("fixation", now))
                usual = (0.021 + 0.0022 * amplitude) * float(self._level("saccade", now))
                now = start + usual * self.rng.lognormal(0, 0.2)
                spans.append((start, now))
                targets.append(target)
        return np.array(spans), np.array(targets)

    def _draw_blinks(self) -> np.ndarray:
        spans, now = [], 0.0
        while now < self.duration:
            start = now + 0.6 + self.rng.exponential(4) / float(self._level("blink rate", now))
            now = start + self.rng.lognormal(np.log(0.13), 0.2) * float(self._level("blink", now))
            spans.append((start, now))
        return np.array(spans)

    def _draw_markers(self) -> tuple[list[Event], list[Event]]:
        """A word appears every two or three seconds. Each device misses some."""
        onsets = np.cumsum(self.rng.uniform(2, 3, int(self.duration)))
        onsets = onsets[onsets < self.duration - 1]
        late = onsets + self.rng.normal(0, MARKER_JITTER_SECONDS, len(onsets))
        eeg, tracker = (
            [Event(float(t), 0.0, "word") for t in own if self.rng.random() > MARKERS_MISSED]
            for own in (onsets, late)
        )
        return eeg, tracker
