"""The EDF, EDF+ and BDF container.

MNE is not used here, since it joins the records of an interrupted EDF+ file without their gaps,
takes any unit that it does not know for volts, and hides the stored integers that Emotiv needs.
"""

import math
import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from vigilance.io.devices import limits
from vigilance.io.devices.channels import SIGNAL_TYPES, kind_of, volts_per
from vigilance.io.devices.samples import Samples, markers_from_codes
from vigilance.io.devices.source import Source
from vigilance.io.events import Event

_START = re.compile(rb"(0[ \0]{7}|\xffBIOSEMI).{160}[\d \0]{2}\D[\d \0]{2}\D", re.DOTALL)
_FIELD_WIDTHS = (16, 80, 8, 8, 8, 8, 8, 80, 8, 32)
_ANNOTATIONS = ("EDF Annotations", "BDF Annotations")
_TIMED_TEXTS = re.compile(rb"([+-]\d{1,12}\.?\d*)(?:\x15(\d{1,12}\.?\d*))?\x14([^\0]*)")
_TRIGGER_BITS = 0xFFFF  # BioSemi keeps the amplifier's state in the bits above


def is_edf(source: Source) -> bool:
    return bool(_START.match(source.start))


@dataclass(frozen=True)
class Signal:
    label: str
    transducer: str
    unit: str
    gain: float
    offset: float
    digital_max: float
    per_record: int
    first_byte: int


class EdfFile:
    def __init__(self, source: Source) -> None:
        if source.packed:
            raise source.error("holds an EDF file. Unpack it first.")
        self.source = source
        self.sample_bytes = 3 if source.start.startswith(b"\xff") else 2
        self.reserved = _text(source.start[192:236])
        self.warnings: list[str] = []
        try:
            self.record_seconds = _number(source.start[244:252])
            promised, count = _number(source.start[236:244]), int(_number(source.start[252:256]))
            limits.check_values(source.path, count, 0)
            self.signals = self._read_signals(count)
        except ValueError as error:
            raise source.error(f"its EDF header is damaged ({error}). Export it again.") from None
        size = sum(signal.per_record for signal in self.signals) * self.sample_bytes
        present = (source.path.stat().st_size - 256 * (count + 1)) // max(size, 1)
        if present < 1 or not size or self.record_seconds <= 0:
            raise source.error("has an EDF header and no samples. Export it again.")
        if present < promised:
            self.warnings.append(f"The file is cut short: {present} of {promised:.0f} records.")
        self._records = np.memmap(source.path, np.uint8, "r", 256 * (count + 1), (present, size))

    def digital(self, signal: Signal) -> np.ndarray:
        stored = self._bytes(signal)
        if self.sample_bytes == 2:
            return stored.view("<i2").ravel().astype(float)
        low, middle, high = stored.reshape(-1, 3).T
        return low + 256.0 * middle + 65536.0 * high.view(np.int8)

    def physical(self, signal: Signal) -> np.ndarray:
        return self.digital(signal) * signal.gain + signal.offset

    def samples(self, format: str, signals: list[Signal]) -> Samples:
        """These signals, which share a rate, with the file's annotations and interruptions."""
        per_record = signals[0].per_record
        limits.check_values(self.source.path, len(signals), per_record * len(self._records))
        data = np.empty((len(signals), per_record * len(self._records)))
        for channel, signal in zip(data, signals, strict=True):
            channel[:] = self.physical(signal)
        sfreq = round(per_record / self.record_seconds, 6)
        # A file that names no unit nearly always means microvolts; the amplitude is checked later.
        volts = np.array([volts_per(signal.unit) or 1e-6 for signal in signals])
        names = [signal.label for signal in signals]
        samples = Samples(format, names, data, volts, [sfreq], warnings=self.warnings)
        with suppress(ValueError):
            samples.start = datetime.strptime(_text(self.source.start[168:184]), "%d.%m.%y%H.%M.%S")
        starts, samples.timed_markers = self._annotations()
        if self.reserved[3:5] == "+D" and len(starts) == len(self._records):
            within = np.arange(per_record) * self.record_seconds / per_record
            samples.times = np.add.outer(starts, within).ravel()
        return samples

    def _bytes(self, signal: Signal) -> np.ndarray:
        stop = signal.first_byte + signal.per_record * self.sample_bytes
        return np.array(self._records[:, signal.first_byte : stop])

    def _read_signals(self, count: int) -> list[Signal]:
        with self.source.open() as stream:
            header = stream.read(256 * (max(count, 0) + 1))
        fields, start = [], 256
        for width in _FIELD_WIDTHS:
            fields.append([header[start + width * i :][:width] for i in range(count)])
            start += width * count
        signals, first_byte = [], 0
        for label, transducer, unit, *ranges, _, per_record, _ in zip(*fields, strict=True):
            low, high, digital_low, digital_high = map(_number, ranges)
            gain = (high - low) / ((digital_high - digital_low) or 1) or 1.0
            if (n := int(_number(per_record))) < 0:
                raise ValueError(f"{n} samples in a record")
            texts = _text(label), _text(transducer), _text(unit)
            signals.append(
                Signal(*texts, gain, low - digital_low * gain, digital_high, n, first_byte)
            )
            first_byte += n * self.sample_bytes
        return signals

    def _annotations(self) -> tuple[list[float], list[Event]]:
        """When each record starts, and the annotations, from the first record's start."""
        starts, events = [], []
        for number, signal in enumerate(s for s in self.signals if s.label in _ANNOTATIONS):
            for record in self._bytes(signal):
                found = _TIMED_TEXTS.findall(record.tobytes())
                if found and number == 0:
                    starts.append(float(found[0][0]))
                for onset, duration, texts in found:
                    names = filter(None, map(_text, texts.split(b"\x14")))
                    events += [Event(float(onset), float(duration or 0), name) for name in names]
        zero = starts[0] if starts else 0.0
        return [s - zero for s in starts], [e._replace(onset=e.onset - zero) for e in events]


def read(file: EdfFile) -> Samples:
    """Any EDF or BDF file: the channels in volts that have the EEG's rate, and the triggers."""
    signals = [s for s in file.signals if s.label not in _ANNOTATIONS and s.per_record]
    wanted = [s for s in signals if kind_of(s.label) in SIGNAL_TYPES]
    wanted = [s for s in wanted if volts_per(s.unit)] or wanted
    rates = Counter(s.per_record for s in wanted if kind_of(s.label) == "eeg")
    if not rates:
        labels = ", ".join(signal.label for signal in signals[:20]) or "none"
        raise file.source.error(f"none of its channels ({labels}) is EEG. Check the file.")
    per_record = max(rates, key=lambda count: (rates[count], count))
    kept = [signal for signal in wanted if signal.per_record == per_record]
    samples = file.samples("edf" if file.sample_bytes == 2 else "bdf", kept)
    samples.keep_offset = True
    if others := [signal.label for signal in wanted if signal.per_record != per_record]:
        samples.warnings.append(f"Left out, as their rate is not the EEG's: {', '.join(others)}.")
    for signal in signals:
        if kind_of(signal.label) == "stim":
            if file.sample_bytes == 3:
                codes = file.digital(signal).astype(int) & _TRIGGER_BITS
                codes &= ~np.bitwise_and.reduce(codes)  # inputs left unconnected are always on
            else:
                codes = np.round(file.physical(signal))
            nearest = np.arange(samples.data.shape[1]) * signal.per_record // per_record
            samples.markers += markers_from_codes(codes[nearest])
    return samples


def _text(field: bytes) -> str:
    try:
        text = field.decode()
    except UnicodeDecodeError:
        text = field.decode("latin-1")
    return text.replace("\0", " ").strip()


def _number(field: bytes) -> float:
    value = float(_text(field).replace(",", "."))
    if not math.isfinite(value) or abs(value) > 1e12 or 0 < abs(value) < 1e-12:
        raise ValueError(f"{value} where a number belongs")
    return value
