"""The EDF, EDF+ and BDF container.

MNE is not used here, since it joins the records of an interrupted EDF+ file without their gaps,
takes any unit that it does not know for volts, and hides the stored integers that Emotiv needs.
"""

import math
import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np

from vigilance.io.devices import biosemi, limits
from vigilance.io.devices.channels import DROP, SIGNAL_TYPES, kind_of, volts_per
from vigilance.io.devices.headed import HeadedSamples, Kinds, numbered
from vigilance.io.devices.samples import Marker, Samples, markers_from_codes
from vigilance.io.devices.screening import shows_losses
from vigilance.io.devices.source import Source
from vigilance.io.events import Event
from vigilance.io.gaps import GAP

_VERSION = re.compile(rb"0[ \0]{7}|\xffBIOSEMI")
_DATE = re.compile(rb"[\d \0]{2}\D[\d \0]{2}\D")
_FIELD_WIDTHS = (16, 80, 8, 8, 8, 8, 8, 80, 8, 32)
_ANNOTATIONS = ("EDF Annotations", "BDF Annotations")
_TIMED_TEXTS = re.compile(rb"([+-]\d{1,12}\.?\d*)(?:\x15(\d{1,12}\.?\d*))?\x14([^\0]*)")
# Nihon Kohden leaves out the zero byte that ends a record's time, so the next list runs on.
_UNENDED_TIME = re.compile(rb"\x14\x14(?=[+-]\d{1,12}\.?\d*(?:\x15[\d.]+)?\x14[^\0])")
_FILTER = re.compile(r"([HL])P:\s*(\d{1,6}(?:[.,]\d+)?)\s*(k?)", re.IGNORECASE)
_ROUNDING_SECONDS = 0.0011  # some writers give a record's time in whole milliseconds
_FOOTER_BYTES = 2**16


def is_edf(source: Source) -> bool:
    """By two of three signs, so that one slip in the header does not hide the format."""
    start, fits = source.start, False
    with suppress(ValueError):
        fits = _number(start[184:192]) == 256 * (_number(start[252:256]) + 1)
    return bool(_VERSION.match(start)) + bool(_DATE.match(start[168:])) + fits >= 2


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
    filters: str = ""


class EdfFile:
    def __init__(self, source: Source) -> None:
        if source.packed:
            raise source.error("holds an EDF file. Unpack it first.")
        self.source = source
        self.reserved = _text(source.start[192:236])
        self.warnings: list[str] = []
        is_bdf = source.start.startswith(b"\xff") or self.reserved.startswith(("24BIT", "BDF"))
        self.sample_bytes = 3 if is_bdf or b"BIOSEMI" in source.start[:8] else 2
        if not _VERSION.match(source.start):
            self.warnings.append(
                f"Its header starts with {_text(source.start[:8])!r} in place of a version. "
                f"It was read as {'EDF' if self.sample_bytes == 2 else 'BDF'}."
            )
        try:
            self.record_seconds = _number(source.start[244:252])
            count = int(_number(source.start[252:256]))
            limits.check_values(source.path, count, 0)
            self.signals = self._read_signals(count)
        except ValueError as error:
            raise source.error(f"its EDF header is damaged ({error}). Export it again.") from None
        size = sum(signal.per_record for signal in self.signals) * self.sample_bytes
        body = source.path.stat().st_size - 256 * (count + 1)
        if body < size or not size or self.record_seconds <= 0:
            raise source.error("has an EDF header and no samples. Export it again.")
        shape = self._count_records(body, size), size
        self._records = np.memmap(source.path, np.uint8, "r", 256 * (count + 1), shape)

    def is_plain(self) -> bool:
        """One rate, no pause and no slip: any library reads such a file alike."""
        signals = [signal for signal in self.signals if signal.label not in _ANNOTATIONS]
        texts = [signal for signal in self.signals if signal.label in _ANNOTATIONS]
        eeg = [signal for signal in signals if kind_of(signal.label) == "eeg"]
        return (
            len({signal.per_record for signal in signals}) == 1
            and all(signal.unit in ("uV", "µV", "mV", "V") for signal in eeg)
            and not self._steps(self._annotations()[0]).any()
            and not any(_UNENDED_TIME.search(self._bytes(s).tobytes()) for s in texts)
            and not self.warnings
        )

    def digital(self, signal: Signal) -> np.ndarray:
        stored = self._bytes(signal)
        if self.sample_bytes == 2:
            return stored.view("<i2").ravel().astype(float)
        low, middle, high = stored.reshape(-1, 3).T
        return low + 256.0 * middle + 65536.0 * high.view(np.int8)

    def physical(self, signal: Signal) -> np.ndarray:
        return self.digital(signal) * signal.gain + signal.offset

    def samples(self, format: str, signals: list[Signal]) -> HeadedSamples:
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
        samples = HeadedSamples(format, names, data, volts, [sfreq], warnings=self.warnings)
        samples.passband = _passband(signals, sfreq)
        with suppress(ValueError):
            samples.start = datetime.strptime(_text(self.source.start[168:184]), "%d.%m.%y%H.%M.%S")
        starts, samples.timed_markers = self._annotations()
        steps = self._steps(starts)
        for record in np.flatnonzero(steps).tolist():
            if (missing := round(steps[record] * sfreq)) > 0:
                samples.pauses[record * per_record] = missing
            elif missing:  # records that overlap in time
                samples.markers.append(Marker(record * per_record, GAP))
        return samples

    def _steps(self, starts: np.ndarray) -> np.ndarray:
        """The seconds by which each record starts later than the one before it ends."""
        known = np.flatnonzero(np.isfinite(starts))
        steps = np.zeros(len(starts))
        steps[known[1:]] = np.diff(starts[known]) - np.diff(known) * self.record_seconds
        steps[np.abs(steps) < _ROUNDING_SECONDS] = 0
        # A file that claims to be continuous is believed, unless its times clearly show pauses.
        shows_pauses = (steps >= 0).all() and np.count_nonzero(steps) < len(known) / 2
        return steps if self.reserved[3:5] == "+D" or shows_pauses else np.zeros(len(starts))

    def _count_records(self, body: int, size: int) -> int:
        """By the file's size, since a recorder that crashed has not updated the header."""
        present, promised = body // size, -1
        with suppress(ValueError):
            promised = int(_number(self.source.start[236:244]))
        extra = body - promised * size
        if present < promised:
            self.warnings.append(f"The file is cut short: {present} of {promised} records.")
        elif promised > 0 and extra % size and extra <= _FOOTER_BYTES:
            self.warnings.append(f"{extra} bytes after the last record were left out.")
            return promised
        elif present > promised:
            stated = _text(self.source.start[236:244])
            self.warnings.append(f"It holds {present} records, though its header says {stated!r}.")
        return present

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
        for label, transducer, unit, *ranges, filters, per_record, _ in zip(*fields, strict=True):
            is_text = _text(label) in _ANNOTATIONS  # its ranges mean nothing
            low, high, digital_low, digital_high = (0, 1, 0, 1) if is_text else map(_number, ranges)
            gain = (high - low) / ((digital_high - digital_low) or 1) or 1.0
            if (n := int(_number(per_record))) < 0:
                raise ValueError(f"{n} samples in a record")
            texts = _text(label), _text(transducer), _text(unit)
            offset = low - digital_low * gain
            signals.append(
                Signal(*texts, gain, offset, digital_high, n, first_byte, _text(filters))
            )
            first_byte += n * self.sample_bytes
        return signals

    def _annotations(self) -> tuple[np.ndarray, list[Event]]:
        """When each record starts, or NaN, and the annotations, from the first record's start."""
        starts, events = np.full(len(self._records), np.nan), []
        for number, signal in enumerate(s for s in self.signals if s.label in _ANNOTATIONS):
            for index, record in enumerate(self._bytes(signal)):
                found = _TIMED_TEXTS.findall(_UNENDED_TIME.sub(b"\x14\x14\0", record.tobytes()))
                if found and number == 0 and found[0][2][:1] in (b"\x14", b""):
                    starts[index] = float(found[0][0])
                for onset, duration, texts in found:
                    names = filter(None, map(_text, texts.split(b"\x14")))
                    events += [Event(float(onset), float(duration or 0), name) for name in names]
        zero = float(np.nan_to_num(starts[0]))
        return starts - zero, [event._replace(onset=event.onset - zero) for event in events]


def read(file: EdfFile, kinds: Kinds | None = None) -> Samples:
    """Any EDF or BDF file: the channels that have the EEG's rate, and the triggers."""
    types = _types(file, kinds)
    rates = Counter(signal.per_record for signal, kind in types.items() if kind == "eeg")
    if not rates:
        labels = ", ".join(signal.label for signal in file.signals[:20]) or "none"
        remedy = "Correct its channels.tsv." if kinds else "Check the file."
        raise file.source.error(f"none of its channels ({labels}) is EEG. {remedy}")
    per_record = max(rates, key=lambda count: (rates[count], count))
    wanted = [s for s in types if kinds or types[s] in SIGNAL_TYPES or shows_losses(s.label)]
    kept = [signal for signal in wanted if signal.per_record == per_record]
    samples = file.samples("edf" if file.sample_bytes == 2 else "bdf", kept)
    samples.types, samples.units = [types[s] for s in kept], [s.unit for s in kept]
    samples.keep_offset = samples.markers_count_rows = True
    if others := [s.label for s in wanted if s not in kept and types[s] in SIGNAL_TYPES]:
        samples.warnings.append(f"Left out, as their rate is not the EEG's: {', '.join(others)}.")
    for signal in (signal for signal, kind in types.items() if kind == "stim"):
        _add_triggers(samples, file, signal, per_record)
    return samples


def _types(file: EdfFile, kinds: Kinds | None) -> dict[Signal, str]:
    """Of the signals to read. Beside channels in volts, one in another unit is no EEG."""
    signals = [s for s in file.signals if s.label not in _ANNOTATIONS and s.per_record]
    if kinds:
        labels = numbered([signal.label for signal in signals])
        signals = [replace(s, label=label) for s, label in zip(signals, labels, strict=True)]
    types = {signal: kind_of(signal.label) for signal in signals}
    if any(volts_per(s.unit) for s, kind in types.items() if kind in SIGNAL_TYPES):
        types |= {s: "misc" for s in signals if types[s] in SIGNAL_TYPES and not volts_per(s.unit)}
    if kinds:
        types |= {s: kind for s, kind in zip(signals, kinds(labels), strict=True) if kind}
        # BioSemi marks its pauses there, whatever a table calls it.
        types |= {s: "stim" for s in signals if (s.label, types[s]) == ("Status", "misc")}
    return {signal: kind for signal, kind in types.items() if kind != DROP}


def _add_triggers(samples: Samples, file: EdfFile, signal: Signal, per_record: int) -> None:
    nearest = np.arange(samples.data.shape[1]) * signal.per_record // per_record
    # BioSemi stores bits. Other programs stretch the codes over the range of the stored numbers.
    if file.sample_bytes == 3 and abs(signal.offset) < abs(signal.gain) * signal.digital_max / 1000:
        status = file.digital(signal).astype(int)[nearest]
        codes, warnings = biosemi.trigger_codes(status, samples.rates[0])
        samples.warnings += warnings
        samples.markers += [Marker(row, GAP) for row in biosemi.resumptions(status)]
    else:
        codes = np.round(file.physical(signal))[nearest]
    samples.markers += markers_from_codes(codes)


def _passband(signals: list[Signal], sfreq: float) -> dict[str, float]:
    """What the recorder's filters have left in all the signals."""
    edges = {"H": [0.0], "L": [sfreq / 2]}
    for side, hertz, kilo in _FILTER.findall(" ".join(signal.filters for signal in signals)):
        if 0 < (edge := float(hertz.replace(",", ".")) * (1000 if kilo else 1)) < sfreq / 2:
            edges[side.upper()].append(edge)
    low, high = max(edges["H"]), min(edges["L"])
    return {"highpass": low, "lowpass": high} if low < high else {}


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
