"""XDF, as LabRecorder writes it: one stream of EEG, and markers from the others."""

import io
import logging
import re
import struct
from contextlib import suppress
from datetime import datetime
from itertools import pairwise
from typing import IO, Any

import numpy as np
import pyxdf

from vigilance.errors import listing
from vigilance.io.devices import limits
from vigilance.io.devices.channels import kind_of, stated_kind, volts_per
from vigilance.io.devices.reading import ReadOptions
from vigilance.io.devices.samples import Samples, markers_from_codes
from vigilance.io.devices.source import Source
from vigilance.io.devices.timeline import JUMP_SECONDS
from vigilance.io.devices.timestamps import is_unix_time
from vigilance.io.events import Event

Stream = dict[str, Any]
MAGIC = b"XDF:"
NEAR_SECONDS = 60  # a marker may come a little before or after the signal
_HEADER, _SAMPLES = 2, 3
_BOUNDARY = bytes.fromhex("43a546dccbf5410fb30ed5467383cbe4")  # the content of a boundary chunk
_SEARCH_BYTES = 2**20


def read(source: Source, options: ReadOptions) -> Samples:
    streams, warnings = _load(source)
    if empty := [stream for stream in streams if not len(stream["time_stamps"])]:
        warnings.append(f"Empty streams were skipped: {len(empty)}.")
    streams = [stream for stream in streams if len(stream["time_stamps"])]
    eeg = _eeg_stream(source, streams, options.stream)
    data = np.array(eeg["time_series"].T, float, order="C")
    described = _children(_first(_first(eeg["info"], "desc"), "channels"), "channel")
    channels = described if len(described) == len(data) else [{}] * len(data)
    names = [_field(channel, "label") or _field(channel, "name") for channel in channels]
    types = [
        stated_kind(name, _field(own, "type")) for name, own in zip(names, channels, strict=True)
    ]
    units = [volts_per(_field(channel, "unit")) for channel in channels]
    if not any(units) and options.unit is None:
        warnings.append("The stream names no unit, so microvolts were assumed. --unit sets it.")
    samples = Samples(
        "xdf",
        names,
        data,
        np.array([volts or 1e-6 for volts in units]),
        [_rate(eeg)],
        eeg["time_stamps"],
        types=types,
        warnings=warnings,
    )
    if stated := re.search(rb"<datetime>([\d:T-]{19})", source.start):
        with suppress(ValueError):
            samples.start = datetime.fromisoformat(stated[1].decode())
    if options.marker_column != "none":
        for channel in data[[kind == "stim" for kind in types]]:
            samples.markers += markers_from_codes(channel)
        others = [stream for stream in streams if stream["info"] is not eeg["info"]]
        _add_markers(source, samples, others, options.marker_column)
    return samples


def _load(source: Source) -> tuple[list[Stream], list[str]]:
    source.check_unpacked_size()
    problems: list[logging.LogRecord] = []
    note = problems.append  # as a filter it returns None, which keeps a record off the terminal
    logger = logging.getLogger("pyxdf.pyxdf")
    with source.open() as file:
        spans, whole = _sound_spans(source, file)
        content = file if whole and not source.packed else _joined(file, spans)
        content.seek(0)
        logger.addFilter(note)  # type: ignore[arg-type]
        try:
            # Its dejittering would smear every gap below a second over the samples around it.
            streams, _ = pyxdf.load_xdf(content, dejitter_timestamps=False)
        except Exception as error:  # pyxdf has no error class of its own
            raise source.error(f"the XDF file is damaged ({error!r}). Copy it again.") from None
        finally:
            logger.removeFilter(note)  # type: ignore[arg-type]
    damaged = not whole or any(problem.levelno >= logging.ERROR for problem in problems)
    return streams, ["The file is cut short or damaged; its sound part was read."] * damaged


def _sound_spans(source: Source, file: IO[bytes]) -> tuple[list[tuple[int, int]], bool]:
    """The bytes in whole, plausible chunks, and whether that is all. pyxdf trusts every count.

    Recorders write a boundary chunk every few seconds, from which to carry on after damage.
    """
    size = file.seek(0, io.SEEK_END)
    spans = [(0, _end_of_sound_chunks(source, file, len(MAGIC), size))]
    while spans[-1][1] < size and (start := _after_boundary(file, spans[-1][1])):
        spans.append((start, _end_of_sound_chunks(source, file, start, size)))
    return spans, spans == [(0, size)]


def _end_of_sound_chunks(source: Source, file: IO[bytes], start: int, size: int) -> int:
    sound = file.seek(start)
    while sound < size:
        length = _count(file)
        if length is None or not 2 <= length <= size - file.tell():
            break
        chunk = io.BytesIO(file.read(length))
        tag = struct.unpack("<H", chunk.read(6)[:2])[0]
        if tag == _SAMPLES and ((count := _count(chunk)) is None or count > length):
            break
        if tag == _HEADER:
            for channels in re.findall(rb"<channel_count>\s*(\d{1,18})", chunk.getvalue()):
                limits.check_values(source.path, int(channels), 0)
        sound = file.tell()
    return sound


def _after_boundary(file: IO[bytes], start: int) -> int | None:
    file.seek(start)
    block = b""
    while more := file.read(_SEARCH_BYTES):
        block = block[-len(_BOUNDARY) :] + more
        if (found := block.find(_BOUNDARY)) >= 0:
            return file.tell() - len(block) + found + len(_BOUNDARY)
    return None


def _joined(file: IO[bytes], spans: list[tuple[int, int]]) -> IO[bytes]:
    content = io.BytesIO()
    for start, stop in spans:
        file.seek(start)
        content.write(file.read(stop - start))
    return content


def _count(file: IO[bytes]) -> int | None:
    width = file.read(1)
    return (
        int.from_bytes(file.read(width[0]), "little") if width in (b"\1", b"\4", b"\x08") else None
    )


def _eeg_stream(source: Source, streams: list[Stream], wanted: str | None) -> Stream:
    signals = [stream for stream in streams if not _is_text(stream)]
    if wanted:
        found = [stream for stream in signals if _is_called(stream, wanted)]
    else:
        found = [s for s in signals if _field(s["info"], "type").casefold() in ("eeg", "exg")]
    if len(found) > 1 and (resumed := _resumed(found)):
        return resumed
    if len(found) != 1:
        how_many = "several streams" if found else "no stream"
        what = f"called '{wanted}'" if wanted else "of type EEG"
        raise source.error(
            f"has {how_many} {what} with samples. Streams with samples: {_described(streams)}. "
            "If one of them is the EEG, give its number or name with --stream."
        )
    return found[0]


def _resumed(streams: list[Stream]) -> Stream | None:
    """As one stream, if they are one source's, which was stopped and started again."""
    parts = sorted(streams, key=lambda stream: stream["time_stamps"][0])
    for earlier, later in pairwise(parts):
        fields = ("name", "source_id", "hostname", "channel_count", "nominal_srate", "desc")
        alike = all(earlier["info"].get(field) == later["info"].get(field) for field in fields)
        if not alike or earlier["time_stamps"][-1] >= later["time_stamps"][0]:
            return None
    rows = ("time_stamps", "time_series")
    return parts[0] | {name: np.concatenate([part[name] for part in parts]) for name in rows}


def _add_markers(
    source: Source, samples: Samples, streams: list[Stream], wanted: str | None
) -> None:
    assert samples.times is not None
    chosen = [s for s in streams if (_is_called(s, wanted) if wanted else _holds_markers(s))]
    if wanted and not chosen:
        raise source.error(f"has no stream '{wanted}'. Besides the EEG: {_described(streams)}.")
    first, last = np.nanmin(samples.times), np.nanmax(samples.times)
    for stream in chosen:
        times = stream["time_stamps"]
        distance = np.maximum(first - times, times - last).min()
        if distance > NEAR_SECONDS:
            raise source.error(
                f"the markers of stream {_described([stream])} and the EEG do not overlap: their "
                f"clocks are {distance:,.0f} s apart. {_clock_advice(samples.times)} To read this "
                "file, give --marker-column another stream, or none."
            )
        samples.timed_markers += _events(stream)


def _clock_advice(eeg_times: np.ndarray) -> str:
    if is_unix_time(np.nanmedian(eeg_times)):
        return (
            "The EEG is stamped in Unix time, not LSL's. Stream with muse-lsl's --lsltime, or set "
            "BlueMuse's primary timestamp format to the LSL local clock."
        )
    return "Stamp markers with LSL's local_clock()."


def _events(stream: Stream) -> list[Event]:
    times, values = stream["time_stamps"], stream["time_series"]
    if _is_text(stream):
        names = dict(enumerate("/".join(filter(None, texts)) for texts in values))
    elif not values.size:
        names = {}
    else:  # further channels hold details, such as a time
        codes = values[:, 0]
        rows = _onsets(codes, times, _rate(stream)) if _rate(stream) else range(len(codes))
        names = {row: f"{codes[row]:.10g}" for row in rows}
    return [Event(float(times[row]), 0.0, name) for row, name in names.items() if name]


def _onsets(codes: np.ndarray, times: np.ndarray, rate: float) -> list[int]:
    """A trigger line holds a code over its samples, and rests at 0.

    Many streams state a rate and send only when something happens, so that each sample counts.
    """
    steps = np.diff(times)
    is_new = np.r_[True, codes[1:] != codes[:-1]]
    if not len(steps) or np.median(steps) > 2 / rate:
        is_new[:] = True
    elif np.mean(codes == 0) < 0.5:
        is_new[1:] |= steps > JUMP_SECONDS
    return np.flatnonzero(is_new & np.isfinite(codes) & (codes != 0)).tolist()


def _holds_markers(stream: Stream) -> bool:
    lone_code = not _rate(stream) and np.shape(stream["time_series"][0]) == (1,)
    return _is_text(stream) or lone_code or kind_of(_field(stream["info"], "type")) == "stim"


def _is_text(stream: Stream) -> bool:
    return not isinstance(stream["time_series"], np.ndarray)


def _is_called(stream: Stream, wanted: str) -> bool:
    names = (str(stream["info"]["stream_id"]), _field(stream["info"], "name").casefold())
    return wanted.casefold() in names


def _rate(stream: Stream) -> float:
    return float(_field(stream["info"], "nominal_srate"))


def _described(streams: list[Stream]) -> str:
    infos = (stream["info"] for stream in streams)
    return listing(f"{i['stream_id']} '{_field(i, 'name')}' ({_field(i, 'type')})" for i in infos)


def _children(element: object, tag: str) -> list[Any]:
    return element.get(tag, []) if isinstance(element, dict) else []


def _first(element: object, tag: str) -> object:
    return next(iter(_children(element, tag)), None)


def _field(element: object, tag: str) -> str:
    text = _first(element, tag)
    return text.strip() if isinstance(text, str) else ""
