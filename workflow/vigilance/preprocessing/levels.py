"""Absolute checks of each channel, second by second. docs/quality.md gives the limits' reasons.

`channels.find_bad_channels` compares a channel with the others, which says little if they are few
or all poor. These checks compare it with what a brain can produce.
"""

from dataclasses import dataclass

import mne
import numpy as np
from scipy import fft

from vigilance.io.gaps import cuts
from vigilance.preprocessing.channels import eeg_names
from vigilance.project import Settings

EEG_HZ = (1, 40)
HIGH_HZ = (20, 45)  # below both mains frequencies, and within reach of a headset's rate
MAINS_HZ = (50, 60)  # both, since a sidecar's PowerLineFrequency is often missing or wrong
ALPHA_HZ = (8, 13)
MAX_ALPHA_UV = 70  # 200 µV from peak to peak: a larger rhythm is no alpha
MAX_HZ = 100
_SECONDS_AT_ONCE = 600  # keeps the transforms' memory small beside a long recording
# By check: the level that it looks at, the setting that limits this, and how a failure reads.
CHECKS = {
    "amplitude": ("without_alpha", "amplitude_uv", "amplitude above"),
    "mains": ("mains", "mains_uv", "mains above"),
    "high_frequency": ("high_frequency", "high_frequency_uv", "high-frequency noise above"),
    "dropout": ("amplitude", "dropout_uv", "amplitude below"),
}


@dataclass(frozen=True)
class Levels:
    """A recording, cut into whole seconds."""

    channels: list[str]
    length: int  # samples in one of these seconds
    valid: np.ndarray  # by second: it touches no gap
    rms: dict[str, np.ndarray]  # by level, channel × second in µV; NaN if the rate is too low
    frequencies: np.ndarray
    density: np.ndarray  # channel × frequency in µV²/Hz, the mean over the valid seconds

    def failures(self, limits: Settings) -> dict[str, np.ndarray]:
        """By check, channel × second. No second fails in a gap."""
        return {
            check: self.valid
            & (np.less if check == "dropout" else np.greater)(self.rms[level], limits[setting])
            for check, (level, setting, _) in CHECKS.items()
        }

    def share(self, failed: np.ndarray) -> np.ndarray:
        """By channel, of the valid seconds."""
        return failed.sum(axis=1) / max(self.valid.sum(), 1)

    def typical(self, level: str) -> np.ndarray:
        """By channel, the median over the valid seconds."""
        if not self.valid.any():
            return np.full(len(self.channels), np.nan)
        return np.median(self.rms[level][:, self.valid], axis=1)


def measure(raw: mne.io.BaseRaw, valid: np.ndarray) -> Levels:
    """`valid` is by sample. Every level comes from one Fourier transform of each second."""
    names, sfreq = eeg_names(raw), raw.info["sfreq"]
    length = max(round(sfreq), 4)
    count = raw.n_times // length
    whole = np.asarray(valid[: count * length].reshape(count, length).all(axis=1))
    whole[[cut // length for cut in cuts(raw) if cut % length and cut < count * length]] = False
    step = sfreq / length
    hertz = np.arange(1, min(length // 2, MAX_HZ + 1))
    bands = _bands(hertz, [HIGH_HZ, *((mains - 1, mains + 1) for mains in MAINS_HZ)])
    plain_bands = np.hstack([_bands(hertz, [EEG_HZ]), _alpha_peak(hertz)])
    powers = np.empty((len(names), count, 2 + bands.shape[1]), np.float32)
    total = np.zeros((len(names), len(hertz)))
    for row, name in enumerate(names):
        seconds = raw.get_data(raw.ch_names.index(name))[0, : count * length].reshape(-1, length)
        for first in range(0, count, _SECONDS_AT_ONCE):
            part = slice(first, first + _SECONDS_AT_ONCE)
            plain, tapered = _powers(seconds[part], len(hertz))
            powers[row, part] = np.hstack([plain @ plain_bands, tapered @ bands])
            total[row] += tapered[whole[part]].sum(axis=0)
    eeg, alpha, high, *mains = powers.transpose(2, 0, 1)
    rms = {
        "amplitude": np.sqrt(eeg),
        "without_alpha": np.sqrt(np.maximum(eeg - np.clip(alpha, 0, MAX_ALPHA_UV**2), 0)),
        "mains": np.sqrt(np.fmax(*mains)),
        "high_frequency": np.sqrt(high),
    }
    return Levels(names, length, whole, rms, hertz * step, total / (whole.sum() or np.nan) / step)


def _bands(hertz: np.ndarray, edges: list[tuple[int, int]]) -> np.ndarray:
    """Frequency × band: 1 inside. NaN for a band that lies beyond the sampling rate's reach."""
    low, high = np.transpose(edges)
    inside = (hertz[:, None] >= low) & (hertz[:, None] <= high)
    return np.where(low < hertz[-1] + 1, inside, np.nan).astype(np.float32)


def _alpha_peak(hertz: np.ndarray) -> np.ndarray:
    """Weights for the power by which alpha stands above the 3 Hz on each side of it.

    Closed eyes can raise alpha past any limit that catches artefacts, and that is no fault.
    """
    low, high = ALPHA_HZ
    return np.nan_to_num(2 * _bands(hertz, [ALPHA_HZ]) - _bands(hertz, [(low - 3, high + 3)]))


def _powers(seconds: np.ndarray, bins: int) -> tuple[np.ndarray, np.ndarray]:
    """Second × frequency from 1 Hz on, in µV², from volts: without a taper, and with Hann's.

    The amplitude needs the first, since a taper would hide a burst near a second's edge. The weak
    bands need the second, since slow waves would leak into them.
    """
    length, means = seconds.shape[1], seconds.mean(axis=1, keepdims=True)
    pieces = (seconds - means).astype(np.float32)
    if len(means) > 1:  # drift is no fault, as any high-pass removes it, but it leaks into 1 Hz
        ramp = (np.arange(length, dtype=np.float32) - (length - 1) / 2) / length
        pieces -= np.gradient(means, axis=0).astype(np.float32) * ramp
    spectrum = fft.rfft(pieces)[:, : bins + 2] * (1e6 * 2**0.5 / length)
    plain = spectrum[:, 1:-1]
    tapered = (plain - (spectrum[:, :-2] + spectrum[:, 2:]) / 2) * (2 / 3) ** 0.5
    return plain.real**2 + plain.imag**2, tapered.real**2 + tapered.imag**2


def doubts(levels: Levels, limits: Settings) -> dict[str, str]:
    """Channel -> why it is doubtful: it fails the checks for too much of the time."""
    failures = levels.failures(limits)
    shares = {check: levels.share(failed) for check, failed in failures.items()}
    overall = levels.share(np.any(list(failures.values()), axis=0))
    return {
        name: _reason({check: own[row] for check, own in shares.items()}, limits)
        for row, name in enumerate(levels.channels)
        if overall[row] > limits["share"]
    }


def _reason(shares: dict[str, float], limits: Settings) -> str:
    """The checks that add much to the failures, the worst first."""
    worst = sorted(shares, key=lambda check: -shares[check])
    return "; ".join(
        f"{CHECKS[check][2]} {limits[CHECKS[check][1]]:g} µV for {shares[check]:.0%} of the time"
        for check in worst
        if shares[check] >= limits["share"] / len(CHECKS)
    )


def with_doubtful(
    bad: dict[str, str], raw: mne.io.BaseRaw, valid: np.ndarray, settings: Settings
) -> dict[str, str]:
    """`bad`, and the doubtful channels too if `settings`, a study's `bad_channels`, has limits."""
    if not (limits := settings.get("doubtful")):
        return bad
    found = doubts(measure(raw, valid), limits)
    return bad | {name: f"doubtful: {why}" for name, why in found.items() if name not in bad}
