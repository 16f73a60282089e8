"""Iris centres against people's marks, speed and memory: `python -m benchmarks.iris`.

Needs the BioID faces in `$VIGILANCE_MIRROR/bioid` and two clips in `$VIGILANCE_MIRROR/video`.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import cv2
import numpy as np

from vigilance.datasets.simulation.eye_video import render_eye_video
from vigilance.features.eye_video import measure_video
from vigilance.features.iris import alignment, iris_centre, locate_irises, unit_gradients
from vigilance.seeds import rng_for


def read_face(file: Path) -> tuple[np.ndarray, np.ndarray]:
    """The image and its marked irises, the image's left one first."""
    image = np.asarray(cv2.imread(str(file), cv2.IMREAD_GRAYSCALE))
    return image, np.loadtxt(file.with_suffix(".eye")).reshape(2, 2)[::-1]


def worse_eye_error(image: np.ndarray, marked: np.ndarray) -> float:
    """In distances between the eyes; infinite for a missed face."""
    found = locate_irises(image)
    if found is None:
        return np.inf
    return float(np.hypot(*(found - marked).T).max() / np.hypot(*(marked[1] - marked[0])))


def direct_alignment(
    along_x: np.ndarray, along_y: np.ndarray, *, outward: bool = True, skip_zeros: bool = False
) -> np.ndarray:
    """The double sum over centres and gradients, a row of centres at a time."""
    y, x = np.nonzero((along_x != 0) | (along_y != 0) | (not skip_zeros))
    gx, gy = along_x[y, x], along_y[y, x]
    dx = (x - np.arange(along_x.shape[1])[:, None]).astype(np.float32)
    rows = []
    for row in range(along_x.shape[0]):
        dy = (y - row).astype(np.float32)
        dot = (dx * gx + dy * gy) / np.maximum(np.sqrt(dx**2 + dy**2), 1)
        rows.append(((dot**2 + dot) / 2 if outward else dot**2).sum(axis=1))
    return np.array(rows)


def cpu_seconds(work: Callable[[], object], repeats: int) -> float:
    work()
    started = time.process_time()
    for _ in range(repeats):
        work()
    return (time.process_time() - started) / repeats


def report_accuracy(files: list[Path]) -> None:
    errors = np.array([worse_eye_error(*read_face(file)) for file in files])
    shares = ", ".join(f"{np.mean(errors <= most):.1%} within {most}" for most in (0.05, 0.1, 0.25))
    print(f"{len(files)} faces, {np.isinf(errors).sum()} missed; the worse eye: {shares}")


def report_speed(file: Path) -> None:
    image, marked = read_face(file)
    x, y = marked[0].astype(int)
    crop = image[y - 30 : y + 30, x - 30 : x + 30]
    gradients = unit_gradients(cv2.GaussianBlur(crop.astype(np.float32), (0, 0), 1.0))
    difference = np.abs(alignment(*gradients) / direct_alignment(*gradients) - 1).max()
    search = cpu_seconds(lambda: iris_centre(crop), 1000)
    direct = cpu_seconds(lambda: direct_alignment(*gradients), 10)
    sparse = cpu_seconds(lambda: direct_alignment(*gradients, skip_zeros=True), 30)
    print(
        f"60 × 60 crop: the whole search takes {1000 * search:.2f} ms. The direct double sum takes "
        f"{direct / search:.0f} times as long, {sparse / search:.0f} if it skips zero gradients. "
        f"The sums differ by a share of {difference:.0e}."
    )


def report_clips(folder: Path) -> None:
    for file in sorted(folder.glob("*.mp4")):
        started = time.process_time()
        eye = measure_video(file)
        speed = len(eye.track) / (time.process_time() - started)
        print(
            f"{file.name}: view {eye.view}, iris seen in {eye.seen:.0%} of {len(eye.track)} "
            f"frames, {len(eye.saccades)} saccades, {speed:.0f} frames per CPU second"
        )


def report_recovery(file: Path) -> None:
    for frame_rate in (30, 60, 120, 200):
        shares = []
        for velocity in (3, 6, 9):
            rng = rng_for(0, frame_rate, velocity)
            planted = render_eye_video(
                file, rng, peak_velocity=velocity, seconds=1.5, frame_rate=frame_rate
            )
            shares.append(f"{measure_video(file).peak_velocity / planted.peak_velocity:.2f}")
        print(f"{frame_rate} frames a second: {', '.join(shares)} of a planted 3, 6, 9 widths/s")


def report_memory(file: Path) -> None:
    """The peak resident memory of a fresh process, as Linux counts it."""
    program = (
        "import sys; from vigilance.features.eye_video import measure_video; "
        "measure_video(sys.argv[1]); print(open('/proc/self/status').read())"
    )
    for seconds in (2, 20):
        frames = len(render_eye_video(file, rng_for(0, "memory"), seconds=seconds).track)
        status = subprocess.check_output([sys.executable, "-c", program, file], text=True)
        kilobytes = int(status.split("VmHWM:")[1].split()[0])
        print(f"{frames} frames: peak memory {kilobytes / 1024:.0f} MB")


def main() -> None:
    mirror = Path(os.environ.get("VIGILANCE_MIRROR", ""))
    files = sorted((mirror / "bioid").glob("*.pgm"))
    if not files:
        sys.exit(f"{mirror / 'bioid'}: no faces. Set VIGILANCE_MIRROR to the folder that holds it.")
    report_accuracy(files)
    report_speed(files[0])
    report_clips(mirror / "video")
    with tempfile.TemporaryDirectory() as folder:
        report_recovery(Path(folder) / "eye.mp4")
        if sys.platform == "linux":
            report_memory(Path(folder) / "eye.mp4")


if __name__ == "__main__":
    main()
