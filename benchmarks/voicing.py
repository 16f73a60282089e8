"""Voicing against a laryngograph, and speed: `python -m benchmarks.voicing`.

Needs the CSTR sentences in `$VIGILANCE_MIRROR/voicing`.
"""

import os
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd

from vigilance.features.speech import classify_frames
from vigilance.io.audio import read_audio

REFERENCE_STEP = 0.015
SPEAKERS = ("rl", "sb")


def joined_sentences(files: list[Path]) -> tuple[np.ndarray, float, pd.DataFrame]:
    """The sound, its rate, and the reference: columns `time voiced`."""
    sounds, references, start = [], [], 0.0
    for file in files:
        sound, sfreq = read_audio(file)
        pitch = np.loadtxt(file.with_suffix(".f0ref"))
        times = start + REFERENCE_STEP * np.arange(len(pitch))
        references.append(pd.DataFrame({"time": times, "voiced": pitch > 0}))
        sounds.append(sound[:, 0])
        start += len(sound) / sfreq
    return np.concatenate(sounds), sfreq, pd.concat(references, ignore_index=True)


def accuracy(frames: pd.DataFrame, reference: pd.DataFrame) -> float:
    """Voiced against the rest, at every time of the reference, by the nearest frame."""
    paired = pd.merge_asof(reference.sort_values("time"), frames, on="time", direction="nearest")
    return float(((paired["label"] == "voiced") == paired["voiced"]).mean())


def with_noise(sound: np.ndarray, snr_db: float) -> np.ndarray:
    return sound + np.random.default_rng(0).normal(0, sound.std() / 10 ** (snr_db / 20), len(sound))


def main() -> None:
    folder = Path(os.environ.get("VIGILANCE_MIRROR", "")) / "voicing"
    if not folder.is_dir():
        sys.exit(f"{folder}: not found. Set VIGILANCE_MIRROR to the folder that holds `voicing`.")
    for speaker in SPEAKERS:
        sound, sfreq, reference = joined_sentences(sorted(folder.glob(f"{speaker}*.wav")))
        started = time.process_time()
        frames = classify_frames(sound, sfreq)
        speed = len(sound) / sfreq / (time.process_time() - started)
        noisy = accuracy(classify_frames(with_noise(sound, 10), sfreq), reference)
        print(
            f"{speaker}: accuracy {accuracy(frames, reference):.3f} on {len(reference)} frames "
            f"({reference['voiced'].mean():.0%} voiced), {noisy:.3f} with white noise 10 dB below "
            f"the speech; {speed:.0f} times real time"
        )


if __name__ == "__main__":
    main()
