"""An archive's real tables with simulated signal, since its own signals are not at hand.

The signal is noise that knows nothing of the labels. It exercises the workflow, and no score from
it says anything about the data set.
"""

import tarfile
from pathlib import Path

import edfio
import numpy as np
from scipy import signal
from scipy.io import savemat

from vigilance.datasets.archives import Archive
from vigilance.io.tables import read_table
from vigilance.io.text import read_json
from vigilance.recording import Recording
from vigilance.seeds import rng_for

_BLOCK_SECONDS = 601  # the noise repeats after this, which makes hours of it cheap


def unpack_tables(mirror: Path, source: str, folder: Path) -> Archive:
    with tarfile.open(mirror / "archives" / f"{source}.tar.gz") as tables:
        tables.extractall(folder, filter="data")
    return Archive(source, folder / source)


def stated_seconds(recording: Recording) -> float:
    return float(read_json(recording.sidecars("eeg.json")[-1])["RecordingDuration"])


def write_signal(recording: Recording, rate: int, seconds: float) -> None:
    """In the format of the archive's own file, with the channels of its table."""
    rows = list(read_table(recording.sidecars("channels.tsv")[-1], ["name"]).rows.values())
    rng, length = rng_for(0, recording.name), int(seconds) * rate
    data = _noise(rng, len(rows), min(length, _BLOCK_SECONDS * rate), rate)
    data[[row["type"] == "PUPIL" for row in rows]] = _pupil(rng, data.shape[1], rate)
    data = np.pad(data, ((0, 0), (0, length - data.shape[1])), "wrap")
    names = [row["name"] for row in rows]
    if recording.file.suffix == ".edf":
        signals = zip(data.astype(float), names, strict=True)
        edfio.Edf(
            [edfio.EdfSignal(x, rate, label=n, physical_dimension="uV") for x, n in signals]
        ).write(recording.file)
    else:
        _write_eeglab(recording, data, names, rate)


def _noise(rng: np.random.Generator, channels: int, length: int, rate: int) -> np.ndarray:
    """In µV: mixed sources that wax and wane, so that ICA has something to find."""
    swell = rng.lognormal(0, 0.5, (channels, length // rate + 1)).repeat(rate, axis=1)
    sources = signal.lfilter([1], [1, -0.9], rng.normal(size=(channels, length)))
    mixing = np.eye(channels) + rng.normal(0, 0.15, (channels, channels))
    return (4 * mixing @ (sources * swell[:, :length])).astype(np.float32)


def _pupil(rng: np.random.Generator, length: int, rate: int) -> np.ndarray:
    """In mm, and zero during a blink."""
    size = 4 + signal.lfilter([0.005], [1, -0.999], rng.normal(size=length))
    for start in rng.integers(length, size=length // rate // 4):
        size[start : start + rate // 5] = 0
    return size


def _write_eeglab(recording: Recording, data: np.ndarray, names: list[str], rate: int) -> None:
    header = {"nbchan": len(names), "pnts": data.shape[1], "trials": 1, "srate": float(rate)}
    fields = header | {
        "xmin": 0.0,
        "event": [],
        "chanlocs": np.array([(name,) for name in names], [("labels", object)]),
    }
    samples = recording.file.with_suffix(".fdt")
    if samples in recording.files:
        data.T.tofile(samples)
    stored = samples.name if samples in recording.files else data
    savemat(recording.file, {"EEG": fields | {"data": stored}}, appendmat=False)
