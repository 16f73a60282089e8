"""Time and memory of importing a 1-hour and a 10-hour muse-lsl file into BIDS.

Each import runs in a fresh process. What that process costs before it reads is left out, so that
linear growth shows as a ratio of 10.
"""

import resource
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np

from vigilance.io.bids_write import write_recording
from vigilance.io.devices.read import read_device_file
from vigilance.recording import Recording

HOURS = (1, 10)
SFREQ = 256
START = 1_700_000_000  # Unix time


def write_export(path: Path, hours: int) -> None:
    """In every minute, a marker each two seconds and half a second lost."""
    noise = np.random.default_rng(0).normal(0, 20, (60 * SFREQ - SFREQ // 2, 5))
    after_the_second = [
        f".{i % SFREQ * 1000 // SFREQ:03},"
        + ",".join(f"{value:.3f}" for value in values)
        + f",{int(i % (2 * SFREQ) == SFREQ)}\n"
        for i, values in enumerate(noise)
    ]
    with path.open("w") as file:
        file.write("timestamps,TP9,AF7,AF8,TP10,Right AUX,Marker0\n")
        for start in range(START, START + 3600 * hours, 60):
            file.writelines(f"{start + i // SFREQ}{row}" for i, row in enumerate(after_the_second))


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def import_once(path: Path, hours: int) -> tuple[float, float]:
    """CPU seconds and growth of the peak memory, in MB."""
    start, memory = time.process_time(), peak_megabytes()
    reading = read_device_file(path)
    write_recording(reading.raw, Recording("sub-01_task-rest"), path.with_suffix(""))
    if (round(reading.duration / 3600), reading.events) != (hours, {"1": 1800 * hours}):
        raise SystemExit(f"{path.name} was misread: {reading.duration} s, {reading.events}")
    return time.process_time() - start, peak_megabytes() - memory


def main() -> None:
    costs = []
    with tempfile.TemporaryDirectory() as folder:
        for hours in HOURS:
            write_export(path := Path(folder, f"{hours}h.csv"), hours)
            with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
                costs.append(cost := fresh.submit(import_once, path, hours).result())
            size = path.stat().st_size / 2**20
            print(f"{hours:2} h, {size:4.0f} MB: {cost[0]:5.1f} s of CPU, {cost[1]:5.0f} MB")
    time_ratio, memory_ratio = np.divide(costs[1], costs[0])
    print(f"10 h against 1 h: time × {time_ratio:.1f}, memory × {memory_ratio:.1f}")


if __name__ == "__main__":
    main()
