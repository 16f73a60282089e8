"""Video files and folders of frames, read as grey images one frame at a time."""

import os
import re
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import chain
from pathlib import Path

import cv2
import numpy as np

from vigilance.errors import InputError, listing
from vigilance.io.atomic import StrPath, atomic

VIDEO_SUFFIXES = (".mp4", ".avi", ".mov", ".mkv")
FRAME_SUFFIXES = (".png", ".jpg", ".jpeg", ".bmp", ".pgm", ".tif", ".tiff")
MAX_FRAMES = 2_000_000  # more than an hour at 500 frames a second
MIN_SIDE = 24  # pixels
_CODECS = {".mp4": "mp4v", ".avi": "MJPG"}

# The workflow runs one job a core, and reports a damaged file in its own words.
cv2.setNumThreads(1)
os.environ.setdefault("OPENCV_FFMPEG_LOGLEVEL", "-8")


class Video:
    """Can be read any number of times. `length` is the number of frames that the file promises."""

    def __init__(self, path: StrPath, frame_rate: float | None = None) -> None:
        self.path = Path(path)
        try:
            self._files = _frame_files(self.path) if self.path.is_dir() else []
            if not self._files:
                self.path.open("rb").close()
        except OSError as error:
            raise InputError(f"{path}: {error.strerror}. Check the path and its rights.") from None
        self.length, stated_rate = len(self._files), 0.0
        if not self._files:
            with self._capture() as capture:
                self.length = max(0, int(capture.get(cv2.CAP_PROP_FRAME_COUNT)))
                stated_rate = capture.get(cv2.CAP_PROP_FPS)
        self.frame_rate = float(frame_rate or stated_rate)
        self._shape: tuple[int, ...] | None = None
        if not 0 < self.frame_rate < np.inf:
            raise InputError(f"{path}: does not state its frame rate. Set `video.frame_rate`.")
        if self.length > MAX_FRAMES:
            raise InputError(
                f"{path}: has more than {MAX_FRAMES:,} frames, the limit for a video. Split it."
            )

    def frames(self) -> Iterator[np.ndarray]:
        if self._files:
            yield from map(self._image, self._files)
            return
        with self._capture() as capture:
            while (frame := capture.read()[1]) is not None:
                yield self._checked(cv2.cvtColor(frame, cv2.COLOR_BGR2GRAY), self.path)

    def frames_at(self, indices: Iterable[int]) -> Iterator[tuple[int, np.ndarray]]:
        """The frames with these numbers, in order, as far as the file holds them."""
        wanted = sorted(set(map(int, indices)))
        if self._files:
            yield from ((i, self._image(self._files[i])) for i in wanted if i < self.length)
            return
        # Seeking lands on the wrong frame in some files, so decode from the start.
        with self._capture() as capture:
            position = -1
            for index in wanted:
                if not all(capture.grab() for _ in range(index - position)):
                    return
                position = index
                frame = cv2.cvtColor(capture.retrieve()[1], cv2.COLOR_BGR2GRAY)
                yield index, self._checked(frame, self.path)

    @contextmanager
    def _capture(self) -> Iterator[cv2.VideoCapture]:
        # Absolute, or the decoder takes what precedes a colon for a protocol.
        capture = cv2.VideoCapture(
            str(self.path.absolute()), cv2.CAP_FFMPEG, [cv2.CAP_PROP_N_THREADS, 1]
        )
        try:
            if not capture.isOpened():
                raise InputError(
                    f"{self.path}: cannot be read as video; it may be cut short. "
                    "Copy it again, or export it as MP4 (H.264) or AVI."
                )
            yield capture
        finally:
            capture.release()

    def _image(self, file: Path) -> np.ndarray:
        try:
            image = cv2.imdecode(np.fromfile(file, np.uint8), cv2.IMREAD_ANYDEPTH)
        except (OSError, cv2.error):
            image = None
        if image is None:
            raise InputError(f"{file}: cannot be read as an image. Export the frames again.")
        if image.dtype != np.uint8:  # 10 or 12 bits stored in 16 would otherwise be nearly black
            image = cv2.convertScaleAbs(image, alpha=255 / (float(image.max()) or 1))
        return self._checked(image, file)

    def _checked(self, frame: np.ndarray, source: Path) -> np.ndarray:
        self._shape = self._shape or frame.shape
        size = f"{frame.shape[1]} × {frame.shape[0]} pixels"
        if frame.shape != self._shape:
            raise InputError(f"{source}: a frame has {size}, unlike the first. Give all one size.")
        if min(frame.shape) < MIN_SIDE:
            raise InputError(f"{source}: {size} is too small. Give at least {MIN_SIDE} a side.")
        return frame


def _frame_files(folder: Path) -> list[Path]:
    """In the order of their numbers, so that frame 10 follows frame 9."""
    files = [
        file
        for file in folder.iterdir()
        if file.suffix.lower() in FRAME_SUFFIXES and not file.name.startswith(".")
    ]
    if not files:
        raise InputError(
            f"{folder}: holds no frames. Give files of type {listing(FRAME_SUFFIXES)}."
        )
    numbers = {file: [int(part) for part in re.findall(r"\d+", file.stem)] for file in files}
    files.sort(key=lambda file: (numbers[file], file.name))
    for before, file in zip([None, *files], files, strict=False):
        if not numbers[file] or (before and numbers[before] == numbers[file]):
            raise InputError(
                f"{file}: its name has no frame number of its own. Number it, or move it away."
            )
    return files


def write_video(frames: Iterable[np.ndarray], frame_rate: float, path: StrPath) -> None:
    """Grey frames to MP4, AVI, or a new folder of PNG files if the path has no suffix."""
    path = Path(path)
    if not path.suffix:
        _write_folder(frames, path)
        return
    if path.suffix.lower() not in _CODECS:
        raise ValueError(f"{path}: can write only {listing(_CODECS)} or a folder.")
    frames = iter(frames)
    first = next(frames)
    codec = cv2.VideoWriter.fourcc(*_CODECS[path.suffix.lower()])
    with atomic(path) as scratch:
        writer = cv2.VideoWriter(str(scratch.absolute()), codec, frame_rate, first.shape[::-1])
        if not writer.isOpened():
            raise OSError(f"{path}: OpenCV cannot write this kind of video.")
        try:
            for frame in chain([first], frames):
                writer.write(cv2.cvtColor(frame, cv2.COLOR_GRAY2BGR))
        finally:
            writer.release()


def _write_folder(frames: Iterable[np.ndarray], folder: Path) -> None:
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".partial-", dir=folder.parent) as parent:
        scratch = Path(parent) / folder.name
        scratch.mkdir()
        for index, frame in enumerate(frames):
            cv2.imencode(".png", frame)[1].tofile(scratch / f"frame-{index:06d}.png")
        scratch.replace(folder)
