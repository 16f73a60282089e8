"""Both blink detectors against people's labels. Needs VIGILANCE_MIRROR with a `blinks` folder."""

import os
from pathlib import Path

import mne
import numpy as np
import pandas as pd
from scipy import signal

from vigilance.signals.blinks import METHODS, detect_blinks

RECORDING = Path("blinks") / "driving_raw.fif"
TOLERANCE_SECONDS = 0.1


def score(peaks: np.ndarray, blinks: np.ndarray) -> dict[str, float]:
    """`blinks` has a start and an end per row. Each takes one peak; a second one is false."""
    free = np.sort(peaks)
    for start, end in blinks[np.argsort(blinks[:, 1])]:
        near = (free >= start - TOLERANCE_SECONDS) & (free <= end + TOLERANCE_SECONDS)
        free = np.delete(free, np.flatnonzero(near)[:1])
    hits = len(peaks) - len(free)
    f1 = 2 * hits / (len(peaks) + len(blinks))
    return {"hits": hits, "false": len(free), "missed": len(blinks) - hits, "F1": f1}


def load(mirror: Path, channel: str = "EEG-E8") -> tuple[np.ndarray, float, np.ndarray]:
    raw = mne.io.read_raw_fif(mirror / RECORDING, verbose="error")
    starts = raw.annotations.onset - raw.first_time
    blinks = np.column_stack([starts, starts + raw.annotations.duration])
    return raw.get_data(channel)[0] * 1e6, raw.info["sfreq"], blinks


def altered(samples: np.ndarray, sfreq: float) -> dict[str, tuple[np.ndarray, float]]:
    """The same blinks, as other amplifiers might have recorded them."""
    rng = np.random.default_rng(0)
    times = np.arange(len(samples)) / sfreq
    rates = {
        f"at {rate} Hz": (signal.resample_poly(samples, rate, round(sfreq)), float(rate))
        for rate in (64, 128, 500)
    }
    return rates | {
        "sign reversed": (-samples, sfreq),
        "half the size": (samples / 2, sfreq),
        "three times the size": (samples * 3, sfreq),
        "4 mV offset and drift": (samples + 4000 + 300 * np.sin(2 * np.pi * times / 30), sfreq),
        "30 µV of white noise": (samples + rng.normal(0, 30, len(samples)), sfreq),
        "10 % of samples lost": (np.where(rng.random(len(times)) < 0.1, np.nan, samples), sfreq),
    }


def main() -> None:
    if not (Path(os.environ.get("VIGILANCE_MIRROR", "")) / RECORDING).is_file():
        raise SystemExit(f"Set VIGILANCE_MIRROR to a folder that holds {RECORDING}.")
    mirror = Path(os.environ.get("VIGILANCE_MIRROR", ""))
    samples, sfreq, blinks = load(mirror)
    cases = {"as recorded": (samples, sfreq)} | altered(samples, sfreq)
    cases["EOG channel"] = load(mirror, "EOG-EEG-eog_vert_left")[:2]
    rows = [
        {"method": method, "signal": name}
        | score(detect_blinks(*case, method)["peak"].to_numpy(), blinks)
        for method in METHODS
        for name, case in cases.items()
    ]
    print(f"Blinks: {len(blinks)} labelled in {len(samples) / sfreq / 60:.0f} minutes")
    print(pd.DataFrame(rows).to_string(index=False, float_format="%.3f"))


if __name__ == "__main__":
    main()
