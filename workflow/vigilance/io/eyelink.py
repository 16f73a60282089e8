"""EyeLink ASC files, as SR Research's edf2asc writes them.

MNE has a reader too, but version 1.13 fails on some remote-mode files and on blocks that start
with a lost eye, and it drops the saccades' amplitudes and velocities.
"""

import math
import re
from array import array
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from vigilance.errors import InputError
from vigilance.io.atomic import StrPath
from vigilance.io.events import Event
from vigilance.io.eye_track import Eye, EyeTrack, event_table, eye_of, timing_of
from vigilance.io.long_text import open_long_text, peek

_SIGNATURE = re.compile(
    r"(^|[\r\n\ufeff])(\*\* (CONVERTED FROM|TYPE: EDF_FILE|SOURCE: EYELINK|VERSION: EYELINK)"
    r"|START[ \t]+\d[\d.]*[ \t]+(LEFT|RIGHT)|MSG[ \t]+\d[\d.]*[ \t]+(DISPLAY_COORDS|RECCFG))"
)
_EYES = {"L": "left", "R": "right"}
_EVENTS = {"EFIX": "fixation", "ESACC": "saccade", "EBLINK": "blink"}
# What the tracker and its viewer write about themselves, as against the experiment's messages.
_HOUSEKEEPING = re.compile(
    r"!|(DISPLAY_COORDS|GAZE_COORDS|RECCFG|ELCLCFG|ELCL_\w+|THRESHOLDS|VALIDATE|DRIFTCORRECT"
    r"|CAMERA_LENS_FOCAL_LENGTH|PUPIL_DATA_TYPE|RETRACE_INTERVAL|FRAMERATE)\b"
)
_DELAY = re.compile(r"([+-]?\d{1,6}) (.+)")
_HREF_DISTANCE = 15_000  # head-referenced positions lie on a plane this many units from the eye
_MOST_UNREADABLE = 0.1
_LARGEST_SACCADE = 180


def is_eyelink(path: StrPath) -> bool:
    """Whether the file's content is EyeLink ASC, gzipped or not."""
    return bool(_SIGNATURE.search(peek(Path(path))))


def read_eyelink(path: StrPath) -> EyeTrack:
    path = Path(path)
    lines, warnings = open_long_text(path)
    parser = _Parser(path, warnings)
    for number, line in enumerate(lines, 1):
        parser.read(line, number)
    return parser.track()


@dataclass
class _Block:
    """The samples between a START and its END: time, then x, y and pupil for each eye."""

    eyes: list[str]
    values: array = field(default_factory=lambda: array("d"))
    coordinates: str = "GAZE"
    prescaler: float = 1.0
    rate: float | None = None

    @property
    def width(self) -> int:
        return 1 + 3 * len(self.eyes)

    def table(self) -> np.ndarray:
        return np.frombuffer(self.values).reshape(-1, self.width)

    def eye(self, name: str) -> np.ndarray:
        if name not in self.eyes:
            return np.full((len(self.table()), 3), np.nan)
        first = 1 + 3 * self.eyes.index(name)
        return self.table()[:, first : first + 3] / [self.prescaler, self.prescaler, 1]


class _Parser:
    """Takes a line at a time. Times stay in the tracker's milliseconds until the end."""

    def __init__(self, path: Path, warnings: list[str]) -> None:
        self.path = path
        self.warnings = warnings
        self.blocks: list[_Block] = []
        self.open: _Block | None = None
        self.events: list[tuple[str, str, float, float, float, float]] = []
        self.markers: list[tuple[float, str]] = []
        self.port = 0.0
        self.pupil_measures: set[str] = set()
        self.stated_scales: list[tuple[float, float]] = []
        self.saccade_scales: list[float] = []
        self.unreadable = 0
        self.first_unreadable = 0

    def read(self, line: str, number: int) -> None:
        words = line.split(maxsplit=11)
        # A last line without its end may have lost digits.
        if not words or (self.open and line[-1] != "\n" and words[0] != "END"):
            return
        try:
            if words[0][0].isdigit():
                self._sample(words)
            elif words[0] == "MSG":
                self._message(line)
            else:
                self._record(words)
        except (ValueError, LookupError):
            self.unreadable += 1
            self.first_unreadable = self.first_unreadable or number

    def _sample(self, words: list[str]) -> None:
        if not self.open:
            # Calibration reports run over several lines of numbers, none as long as a timestamp.
            if len(words) >= 4 and words[0].isdigit() and len(words[0]) > 5:
                raise ValueError("a sample outside a block")
            return
        width = self.open.width
        if len(words) < width:
            raise ValueError("too few columns")
        try:
            values = list(map(float, words[:width]))
        except ValueError:
            values = list(map(_number, words[:width]))
        self.open.values.extend(values)

    def _message(self, line: str) -> None:
        _, stamp, *words = line.split()
        time, text = _time(stamp), " ".join(words)
        # A leading number says how many milliseconds before the message its event took place.
        if delayed := _DELAY.fullmatch(text):
            time, text = time - int(delayed[1]), delayed[2]
        if text and not _HOUSEKEEPING.match(text):
            self.markers.append((time, text))

    def _record(self, words: list[str]) -> None:
        match words[0]:
            case "START":
                self.open = _Block(_eyes_named(words))
                self.blocks.append(self.open)
            case "SAMPLES":
                self._describe_samples(words)
            case "PRESCALER" if self.open:
                self.open.prescaler = max(1.0, _time(words[1]))
            case "PUPIL" if words[1] in ("AREA", "DIAMETER"):
                self.pupil_measures.add(words[1].lower())
            case "END":
                self._end(words)
            case "INPUT":
                time, code = _time(words[1]), _time(words[2])
                if code and code != self.port:
                    self.markers.append((time, f"{code:.0f}"))
                self.port = code
            case "EFIX" | "ESACC" | "EBLINK":
                self._event(words)

    def _describe_samples(self, words: list[str]) -> None:
        eyes = _eyes_named(words)
        if not self.open or self.open.values:
            self.open = _Block(eyes)
            self.blocks.append(self.open)
        self.open.eyes, self.open.coordinates = eyes, words[1]
        if "RATE" in words:
            self.open.rate = _time(words[words.index("RATE") + 1])

    def _end(self, words: list[str]) -> None:
        self.open = None
        if "RES" in words:
            x, y = map(_number, words[words.index("RES") + 1 :][:2])
            if 0.1 < x < 1e4 and 0.1 < y < 1e4:
                self.stated_scales.append((x, y))

    def _event(self, words: list[str]) -> None:
        eye, onset, duration = _EYES[words[1]], _time(words[2]), _time(words[4])
        amplitude = peak = math.nan
        if words[0] == "ESACC":
            x0, y0, x1, y1, amplitude, peak = map(_number, words[5:11])
            pixels = math.hypot(x1 - x0, y1 - y0)
            # With an end lost, the tracker writes an amplitude of millions.
            if not (math.isfinite(pixels + peak) and 0 <= amplitude <= _LARGEST_SACCADE):
                amplitude = peak = math.nan
            elif amplitude >= 1 and pixels > 0:
                self.saccade_scales.append(pixels / amplitude)
        self.events.append((eye, _EVENTS[words[0]], onset, duration, amplitude, peak))

    def track(self) -> EyeTrack:
        blocks = [block for block in self.blocks if block.values]
        self._check(blocks)
        stamps = np.concatenate([block.table()[:, 0] for block in blocks]) / 1000
        timing = timing_of(stamps, blocks[0].rate, self.path)
        zero = float(timing.times[0])
        in_degrees = blocks[0].coordinates == "HREF"
        eyes = {
            name: _joined(blocks, name, timing.kept, in_degrees)
            for name in _EYES.values()
            if any(name in block.eyes for block in blocks)
        }
        never_seen = [name for name, eye in eyes.items() if np.isnan(eye.x).all()]
        return EyeTrack(
            times=timing.times - zero,
            sfreq=timing.sfreq,
            eyes=eyes,
            events=event_table(
                (eye, kind, onset / 1000 - zero, duration / 1000, *size)
                for eye, kind, onset, duration, *size in self.events
                if eye in eyes
            ),
            markers=sorted(Event(time / 1000 - zero, 0.0, text) for time, text in self.markers),
            units="degree" if in_degrees else "pixel",
            pixels_per_degree=None if in_degrees else self._scale(),
            pupil_measure=min(self.pupil_measures, default="area"),
            warnings=[
                *self.warnings,
                *self._remarks(blocks),
                *timing.warnings,
                *(f"{self.path.name}: the {name} eye is lost throughout." for name in never_seen),
            ],
        )

    def _check(self, blocks: list[_Block]) -> None:
        samples = sum(len(block.values) // block.width for block in blocks)
        if not self.blocks:
            raise InputError(
                f"{self.path}: has no START line, so it is no EyeLink ASC recording. Convert the "
                "tracker's EDF file with edf2asc, keeping both samples and events."
            )
        if self.unreadable > max(2, _MOST_UNREADABLE * samples):
            raise InputError(
                f"{self.path}, line {self.first_unreadable}: the first of {self.unreadable} lines "
                "that cannot be read. Convert the EDF file again with edf2asc."
            )
        if not samples:
            raise InputError(
                f"{self.path}: holds no gaze samples. Convert the EDF file again with edf2asc, "
                "keeping both samples and events."
            )
        if {block.coordinates for block in blocks} not in ({"GAZE"}, {"HREF"}):
            raise InputError(
                f"{self.path}: its samples are not all gaze or all HREF positions. Convert the "
                "EDF file again with edf2asc -sg."
            )
        rates = Counter(block.rate for block in blocks if block.rate)
        if len(rates) > 1 or len(self.pupil_measures) > 1:
            raise InputError(
                f"{self.path}: the sampling rate or the pupil measure changes between its blocks. "
                "Save the blocks of each kind as a file of their own."
            )

    def _remarks(self, blocks: list[_Block]) -> list[str]:
        remarks = []
        if self.unreadable:
            remarks.append(
                f"{self.unreadable} line(s) could not be read and were skipped, the first at "
                f"line {self.first_unreadable}."
            )
        if self.open:
            remarks.append("the last block has no END line, so the file may be cut short.")
        if len({tuple(block.eyes) for block in blocks}) > 1:
            remarks.append("not every block records the same eyes. An absent eye counts as lost.")
        return [f"{self.path.name}: {remark}" for remark in remarks]

    def _scale(self) -> tuple[float, float] | None:
        """Pixels per degree as END lines state it, or as the saccades' amplitudes imply it."""
        scales = self.stated_scales or [(scale, scale) for scale in self.saccade_scales]
        if not scales:
            return None
        x, y = np.median(scales, axis=0)
        return float(x), float(y)


def _joined(blocks: list[_Block], name: str, kept: np.ndarray, in_degrees: bool) -> Eye:
    x, y, pupil = eye_of(*np.concatenate([block.eye(name) for block in blocks])[kept].T)
    if in_degrees:
        x, y = np.degrees(np.arctan2([x, y], _HREF_DISTANCE))
    return Eye(x, y, pupil)


def _eyes_named(words: list[str]) -> list[str]:
    eyes = [name for name in _EYES.values() if name.upper() in words]
    if not eyes:
        raise ValueError("no eye is named")
    return eyes


def _number(word: str) -> float:
    return math.nan if word == "." else float(word.replace(",", "."))


def _time(word: str) -> float:
    """A number that cannot be missing or negative."""
    value = _number(word)
    if not 0 <= value < 1e13:
        raise ValueError(word)
    return value
