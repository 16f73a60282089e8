"""Sources that sum to lifelike scalp EEG. A study's simulator adds its planted effect to these.

Traits come from three generators. A person's stay the same on every day, a day's stay the same in
each of its recordings, and the rest is drawn anew for each recording.
"""

from collections.abc import Sequence

import mne
import numpy as np

from vigilance.io.events import Event
from vigilance.project import Settings
from vigilance.recording import Recording
from vigilance.seeds import rng_for

LINE_FREQUENCY = 50.0
# Amplitudes wander this fast. A slower wander would let even a null data set tell early from late.
WANDER_SECONDS = 4.0
_BACKGROUND_SITES = ["Fp1", "Fp2", "F7", "Fz", "F8", "T7", "C3", "C4", "T8", "Pz", "O1", "O2"]
_ROWS = (
    "Fp1 Fpz Fp2",
    "AF7 AF3 AF4 AF8",
    "F7 F5 F3 F1 Fz F2 F4 F6 F8",
    "FT7 FC5 FC3 FC1 FCz FC2 FC4 FC6 FT8",
    "T7 C5 C3 C1 Cz C2 C4 C6 T8",
    "TP7 CP5 CP3 CP1 CPz CP2 CP4 CP6 TP8",
    "P7 P5 P3 P1 Pz P2 P4 P6 P8",
    "PO7 PO5 PO3 POz PO4 PO6 PO8",
    "O1 Oz O2",
)
CAP = [name for row in _ROWS for name in row.split()]  # 62 electrodes

Level = float | np.ndarray  # constant, or one value per sample


class Scene:
    """One recording in the making, in microvolts. `truth` collects what was planted."""

    def __init__(
        self, seed: int, recording: Recording, channels: Sequence[str], sfreq: float, minutes: float
    ) -> None:
        self.seed, self.recording, self.channels, self.sfreq = seed, recording, channels, sfreq
        self.times = np.arange(round(60 * minutes * sfreq)) / sfreq
        self.duration = len(self.times) / sfreq
        self.signal = np.zeros((len(channels), len(self.times)))
        self.rng = rng_for(seed, "recording", recording.name)
        self.truth: Settings = {"simulated": True, "rhythms": {}}
        montage = mne.channels.make_standard_montage("colin27_1005")
        self._positions = montage.get_positions()["ch_pos"]

    def person(self, trait: str) -> np.random.Generator:
        return rng_for(self.seed, "person", self.recording.subject, trait)

    def day(self, trait: str) -> np.random.Generator:
        labels = self.recording.labels
        return rng_for(self.seed, "day", labels["subject"], labels["session"], trait)

    def by_state(self, events: Sequence[Event], values: dict[str, float]) -> np.ndarray:
        """For each sample, the value of the state that it lies in."""
        index = np.searchsorted([event.onset for event in events], self.times, side="right") - 1
        return np.array([values[event.name] for event in events])[index]

    def add_background(self, rms_uv: float = 9.0) -> None:
        """1/f activity from all over the head, with the person's own slope."""
        exponent = self.truth["background_exponent"] = self.person("slope").normal(1.3, 0.15)
        frequencies = self._frequencies()
        for site in _BACKGROUND_SITES:
            source = self._noise((frequencies**2 + 0.5**2) ** (-exponent / 4))
            self._add(f"background {site}", site, 0.05, rms_uv * source * self._wander())

    def add_rhythm(
        self, name: str, site: str, band: tuple[float, float], rms_uv: float, change_db: Level = 0.0
    ) -> None:
        """A waxing and waning rhythm. `change_db` is how its power follows the states."""
        peak = sum(band) / 2 + self.person(f"{name} peak").normal(0, 0.5)
        source = self._noise(np.exp(-(((self._frequencies() - peak) / np.ptp(band) * 2) ** 2)))
        self._add(name, site, 0.07, rms_uv * source * self._wander() * 10 ** (change_db / 20))
        self.truth["rhythms"][name] = {"site": site, "peak_hz": peak}

    def add_blinks(self, per_minute: Level) -> None:
        rate = per_minute * self.person("blink rate").lognormal(0, 0.3)
        peaks = self.times[self.rng.random(len(self.times)) < rate / 60 / self.sfreq]
        peaks = peaks[np.diff(peaks, prepend=0) > 0.6]
        source = np.zeros_like(self.times)
        for peak in peaks:
            near = slice(*np.searchsorted(self.times, [peak - 0.5, peak + 0.5]))
            lag = self.times[near] - peak
            width = np.where(lag < 0, 0.045, 0.08)  # the lid closes faster than it opens
            source[near] += self.rng.lognormal(np.log(160), 0.2) * np.exp(-0.5 * (lag / width) ** 2)
        self._add("blinks", "Fpz", 0.055, source)
        self.truth["blink_peaks_s"] = peaks.tolist()

    def add_artefacts(self) -> None:
        """Muscle, mains hum, the electrodes' slow drift, and the amplifier's own noise."""
        self._add_muscle()
        hum = np.sin(2 * np.pi * LINE_FREQUENCY * self.times + self.rng.uniform(0, 2 * np.pi))
        self.signal += np.outer(self.day("hum").lognormal(1, 0.5, len(self.channels)), hum)
        for channel in self.signal:
            channel += 40 * self._slow_noise(seconds=30) + self.rng.normal(0, 1.5, len(channel))

    def to_raw(self, events: Sequence[Event]) -> mne.io.BaseRaw:
        contact = 10 ** (self.day("contact").normal(0, 0.5, (len(self.channels), 1)) / 20)
        info = mne.create_info(list(self.channels), self.sfreq, "eeg")
        info["line_freq"] = LINE_FREQUENCY
        # Unlike a RawArray, this lets go of the samples once they are converted.
        raw = mne.io.BaseRaw(info, self.signal * contact * 1e-6, verbose="error")
        self.truth["events"] = [event._asdict() for event in events]
        return raw.set_annotations(mne.Annotations(*zip(*events, strict=True)), verbose="error")

    def _add_muscle(self, bursts_per_minute: float = 1.0) -> None:
        self.truth["muscle_bursts"] = []
        for site in ("T9", "T10"):
            active = np.zeros_like(self.times)
            count = self.rng.poisson(bursts_per_minute * self.duration / 60)
            for onset in np.sort(self.rng.uniform(0, self.duration, count)):
                length = self.rng.uniform(0.3, 2)
                active[(self.times >= onset) & (self.times < onset + length)] = 1
                self.truth["muscle_bursts"].append({"onset": onset, "duration": length})
            source = self._noise(np.clip(self._frequencies() / 30, 0, 1) ** 2)
            self._add(f"muscle {site}", site, 0.04, (1 + 25 * active) * source)

    def _add(self, name: str, site: str, width_m: float, source: np.ndarray) -> None:
        """Spread a source over the scalp. Its place and strength differ by person and by day."""
        person, day = self.person(name), self.day(name)
        centre = self._positions[site] + person.normal(0, 0.008, 3) + day.normal(0, 0.003, 3)
        gain_db = person.normal(0, 2.5) + day.normal(0, 1)
        distances = np.linalg.norm([self._positions[ch] - centre for ch in self.channels], axis=1)
        pattern = 10 ** (gain_db / 20) * np.exp(-0.5 * (distances / width_m) ** 2)
        self.signal += np.outer(pattern, source)

    def _frequencies(self) -> np.ndarray:
        return np.fft.rfftfreq(len(self.times), 1 / self.sfreq)

    def _noise(self, amplitudes: np.ndarray) -> np.ndarray:
        """Gaussian noise of unit variance with this amplitude spectrum."""
        spectrum = amplitudes * ([1, 1j] @ self.rng.normal(size=(2, len(amplitudes))))
        spectrum[0] = 0
        noise = np.fft.irfft(spectrum, len(self.times))
        return noise / noise.std()

    def _slow_noise(self, seconds: float) -> np.ndarray:
        return self._noise(np.exp(-0.5 * (2 * np.pi * self._frequencies() * seconds) ** 2))

    def _wander(self, spread_db: float = 1.5) -> np.ndarray:
        return 10 ** (spread_db * self._slow_noise(WANDER_SECONDS) / 20)
