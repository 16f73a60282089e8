"""Gaze events against people's labels, clock fits against known clocks, and the reader's speed.

Run as `python -m benchmarks.gaze`, with VIGILANCE_MIRROR set to the folder of real recordings.
"""

import os
import tempfile
import time
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd
import yaml
from scipy.io import loadmat
from sklearn.metrics import cohen_kappa_score

from vigilance.errors import InputError
from vigilance.features.gaze import Thresholds, classify_samples
from vigilance.io.events import Event
from vigilance.io.eye_track import EVENT_KINDS, Screen
from vigilance.io.eyelink import read_eyelink
from vigilance.preprocessing.clocks import fit_clock
from vigilance.seeds import rng_for

LUND_SCREEN = Screen((1024, 768), (0.38, 0.30), 0.67)
_LUND_LABELS = {1: "fixation", 2: "saccade", 5: "blink"}
_SCHEMA = Path(__file__).parents[1] / "workflow/schemas/studies/eeg_eye_fusion.yaml"


@dataclass(frozen=True)
class Trial:
    name: str
    x: np.ndarray
    y: np.ndarray
    sfreq: float
    labels: np.ndarray

    def classify(self, thresholds: Thresholds | None = None) -> np.ndarray:
        return classify_samples(self.x, self.y, self.sfreq, thresholds)


def lund_trials(mirror: Path, rater: str = "MN") -> list[Trial]:
    trials = []
    for path in sorted((mirror / "lund2013").glob(f"*_labelled_{rater}.mat")):
        data = loadmat(path, simplify_cells=True)["ETdata"]
        microseconds, _, _, x, y, codes = data["pos"].T
        x, y = LUND_SCREEN.degrees(*np.where((x == 0) & (y == 0), np.nan, [x, y]))
        # One file's header gives the wrong rate, and some files have no timestamps.
        step = np.median(np.diff(microseconds))
        sfreq = round(1e6 / step) if step > 0 else float(data["sampFreq"])
        labels = np.array([_LUND_LABELS.get(code, "other") for code in codes])
        trials.append(Trial(path.stem.partition("_labelled")[0], x, y, sfreq, labels))
    return trials


def kappas(trials: list[Trial], answers: list[np.ndarray]) -> dict[str, float]:
    """Cohen's kappa for each kind against the rest, over all trials' samples together."""
    # The two raters' files of one trial can differ by a sample or two at the end.
    pairs = [
        (trial.labels[: len(answer)], answer[: len(trial.labels)])
        for trial, answer in zip(trials, answers, strict=True)
    ]
    truth, said = (np.concatenate(side) for side in zip(*pairs, strict=True))
    return {
        kind: cohen_kappa_score(truth == kind, said == kind) if kind in truth else np.nan
        for kind in EVENT_KINDS
    }


def altered(trials: list[Trial]) -> dict[str, list[Trial]]:
    """The same trials as another tracker or task might give them."""
    rng = rng_for(0, "gaze benchmark")

    def noisy(trial: Trial, degrees: float) -> Trial:
        x, y = rng.normal([trial.x, trial.y], degrees)
        return replace(trial, x=x, y=y)

    def resampled(trial: Trial, sfreq: float) -> Trial:
        old = np.arange(len(trial.x))
        new = np.arange(0, old[-1], trial.sfreq / sfreq)
        x, y = (np.interp(new, old, axis) for axis in (trial.x, trial.y))
        return Trial(trial.name, x, y, sfreq, trial.labels[new.round().astype(int)])

    def pursuing(trial: Trial) -> Trial:
        return replace(trial, x=trial.x + 5 * np.sin(3 * np.arange(len(trial.x)) / trial.sfreq))

    return {
        "at 200 Hz": [resampled(trial, 200) for trial in trials],
        "at 1000 Hz": [noisy(resampled(trial, 1000), 0.015) for trial in trials],
        "with 0.05° of noise": [noisy(trial, 0.05) for trial in trials],
        "with pursuit of up to 15°/s": [pursuing(trial) for trial in trials],
    }


def eyelink_trials(mirror: Path) -> list[Trial]:
    """Each eye of the two long EyeLink files, labelled by the tracker's own parser."""
    trials = []
    for name in ("test_eyelink.asc", "monoRemote500.asc.gz"):
        track = read_eyelink(mirror / "eyelink" / name)
        for eye in track.eyes:
            labels = np.full(len(track.times), "other", "U8")
            events = track.events[track.events["eye"] == eye]
            edges = np.column_stack([events["onset"], events["onset"] + events["duration"]])
            spans = np.searchsorted(track.times, edges - 0.5 / track.sfreq)
            for kind, (start, stop) in zip(events["kind"], spans, strict=True):
                # The tracker wraps each blink in a saccade, which is the lid's movement.
                lid = kind == "saccade" and np.isnan(track.eyes[eye].x[start:stop]).any()
                labels[start:stop] = "blink" if lid else kind
            trials.append(Trial(f"{name} {eye}", *track.degrees(eye), track.sfreq, labels))
    return trials


def paper_thresholds() -> Thresholds:
    eye = yaml.safe_load(_SCHEMA.read_text())["properties"]["eye"]["properties"]
    return Thresholds(**{key: it["default"] for key, it in eye["thresholds"]["properties"].items()})


def agreement(mirror: Path) -> pd.DataFrame:
    trials, second, paper = lund_trials(mirror), lund_trials(mirror, "RA"), paper_thresholds()
    tracker = eyelink_trials(mirror)

    def scored(trials: list[Trial], thresholds: Thresholds | None = None) -> dict[str, float]:
        return kappas(trials, [trial.classify(thresholds) for trial in trials])

    rows = {
        "default": scored(trials),
        "paper's thresholds": scored(trials, paper),
        "paper's, with a 20 ms offset": scored(trials, replace(paper, saccade_offset=0.02)),
        "rater RA": kappas(trials, [trial.labels for trial in second]),
        "default, against rater RA": scored(second),
        "default, against EyeLink's parser": scored(tracker),
    }
    rows |= {f"default, {trial.name}": scored([trial]) for trial in trials}
    for change, changed in altered(trials).items():
        rows[f"default, {change}"] = {"saccade": scored(changed)["saccade"]}
    return pd.DataFrame(rows).T


def clock_error(seed: int, missing: float) -> float:
    """The largest error in seconds over 30 minutes of a simulated pair of clocks."""
    rng = rng_for(seed, "clocks", missing)
    offset, slope = rng.uniform(-300, 300), 1 + rng.uniform(-2e-4, 2e-4)
    onsets = np.cumsum(rng.uniform(1, 5, 600))
    labels = rng.integers(1, rng.choice([2, 5]), len(onsets)).astype(str)

    def received(times: np.ndarray, step: float) -> list[Event]:
        stamps = np.round((times + rng.normal(0, 0.001, len(times))) / step) * step
        kept = rng.random(len(times)) >= missing
        return [Event(at, 0, name) for at, name in zip(stamps[kept], labels[kept], strict=True)]

    clock = fit_clock(received(onsets, 0.001), received(offset + slope * onsets, 0.002))
    ends = np.array([0.0, 1800.0])
    return float(np.abs(clock.to_eeg(ends) - (offset + slope * ends)).max())


def _report_clocks() -> None:
    for missing in (0.0, 0.1, 0.3):
        errors = []
        for seed in range(30):
            try:
                errors.append(clock_error(seed, missing))
            except InputError as refusal:
                print(f"Refused: {refusal}")
        print(
            f"{missing:.0%} of markers missing on each side: {len(errors)} of 30 fitted, largest "
            f"error {max(errors) * 1000:.2f} ms"
        )


def _reading_seconds(minutes: int) -> float:
    samples = "".join(
        f"{1_000_000 + 2 * index}\t 988.3\t 534.7\t 3879.0\t 989.5\t 513.6\t 3785.0\t.....\n"
        for index in range(minutes * 30_000)
    )
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "long.asc")
        path.write_text(f"START\t1000000\tLEFT\tRIGHT\n{samples}END\t9000000\n")
        started = time.process_time()
        read_eyelink(path)
        return time.process_time() - started


def main() -> None:
    if mirror := os.environ.get("VIGILANCE_MIRROR"):
        print("Sample-level Cohen's kappa, against rater MN unless stated")
        print(agreement(Path(mirror)).to_string(float_format="%.2f", na_rep=""))
    else:
        print("Set VIGILANCE_MIRROR to score gaze events on labelled recordings.")
    _report_clocks()
    short, long = _reading_seconds(3), _reading_seconds(30)
    print(
        f"Reading 30 min of both eyes at 500 Hz: {long:.1f} s of CPU, {long / short:.1f} times "
        "as long as 3 min"
    )


if __name__ == "__main__":
    main()
