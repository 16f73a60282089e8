"""CSV and EDF files of EmotivPRO and TestBench, from EPOC, Insight and Flex headsets."""

import re
from collections.abc import Sequence
from datetime import datetime

import numpy as np

from vigilance.io.channel_names import is_site
from vigilance.io.devices.columns import Layout, cells, find_header, key, read_columns
from vigilance.io.devices.edf import EdfFile, Signal
from vigilance.io.devices.emotiv_markers import add_markers
from vigilance.io.devices.reading import ReadOptions
from vigilance.io.devices.samples import Samples
from vigilance.io.devices.source import Source

RATES = (128, 256)
STEPS_PER_MICROVOLT = 1.95  # of the 14-bit EPOC's converter, whose range is 0 to 8400 µV
_RANGE_MICROVOLTS = 8400
_INT16 = 2**16
# By their keys, without the prefix "EEG." that version 2 of EmotivPRO added.
_SIDE_COLUMNS = (
    *("counter", "interpolated", "timestamps", "timestampms"),
    *("markerindex", "markervalueint", "marker", "markerhardware"),
)


def read_csv(source: Source, options: ReadOptions) -> Samples | None:
    layout = find_header(source, _is_header) or _layout_from_title(source)
    if layout is None:
        return None
    eeg, side = _sort_columns(layout.names)
    if not eeg:
        raise source.error("an Emotiv export without raw EEG. Export it with the EEG stream.")
    time = layout.find("timestamp")
    columns = read_columns(source, layout, [*eeg.values(), *side.values()], time)
    title = " ".join(source.head[: layout.first_row])
    stated = re.search(r"sampling(?: rate)?:\s*(?:eeg_)?(\d{1,5})", title, re.IGNORECASE)
    samples = Samples(
        "emotivpro-csv" if layout.find("eegcounter", "timestamp") is not None else "emotiv-csv",
        list(eeg),
        columns.numbers[: len(eeg)].copy(),
        1e-6,
        [float(stated[1])] if stated else RATES,
        columns.times,
        warnings=columns.warnings,
    )
    extras = dict(zip(side, columns.numbers[len(eeg) :], strict=True))
    _describe(samples, extras)
    add_markers(samples, extras, source.path, None if time is None else 0.0)
    samples.drop_rows_without_signal()
    return samples


def read_edf(file: EdfFile) -> Samples | None:
    keys = {key(signal.label) for signal in file.signals}
    if not {"counter", "interpolated"} <= {name.removeprefix("eeg") for name in keys}:
        return None
    eeg, side = _sort_columns([signal.label for signal in file.signals])
    signals = [file.signals[column] for column in eeg.values()]
    if len({signal.per_record for signal in signals}) != 1 or not signals[0].per_record:
        raise file.source.error("an Emotiv export without raw EEG. Export it with the EEG stream.")
    is_pro = not keys.isdisjoint({"markerindex", "cqoverall", "markerhardware"})
    samples = file.samples("emotivpro-edf" if is_pro else "emotiv-testbench-edf", signals)
    samples.names = list(eeg)
    _mend_overflow(samples, file, signals)
    extras = {
        name: file.physical(file.signals[column])
        for name, column in side.items()
        if file.signals[column].per_record == signals[0].per_record
    }
    _describe(samples, extras)
    if not samples.timed_markers:  # EDF+ has them as annotations too
        add_markers(samples, extras, file.source.path, _start_time(file))
    # The last record is filled up with zeros, which a signal around 4,000 µV never reaches.
    samples.keep_rows(np.flip(np.logical_or.accumulate(np.flip(samples.data.any(axis=0)))))
    return samples


def _is_header(keys: set[str]) -> bool:
    prefixed = any(name.startswith("eeg") and is_site(name[3:]) for name in keys)
    return (
        "eegcounter" in keys
        or (prefixed and any(name.startswith("cq") for name in keys))
        or {"counter", "interpolated", "rawcq"} <= keys
    )


def _layout_from_title(source: Source) -> Layout | None:
    """TestBench and the first EmotivPRO list the columns inside their title line."""
    for number, line in enumerate(source.head[:-1]):
        if labels := re.search(r"labels:\s*(COUNTER[\w ]+)", line):
            row = source.head[number + 1]
            separator = next((mark for mark in "\t;" if mark in row), ",")
            names = labels[1].split()
            return Layout(
                number + 1, separator, names + [""] * len(cells(row, separator)[len(names) :])
            )
    return None


def _sort_columns(names: Sequence[str]) -> tuple[dict[str, int], dict[str, int]]:
    """The EEG columns by electrode, and by key those that describe them."""
    bare = [re.sub(r"^EEG[._ ]", "", name, flags=re.IGNORECASE) for name in names]
    keys = [key(name) for name in bare]
    # A Flex sensor can have any name, but like every electrode it has a contact quality.
    eeg = {n: i for i, n in enumerate(bare) if is_site(n) or (n and f"cq{key(n)}" in keys)}
    wanted = [*_SIDE_COLUMNS, *(f"cq{key(name)}" for name in eeg)]
    return eeg, {name: keys.index(name) for name in wanted if name in keys}


def _describe(samples: Samples, side: dict[str, np.ndarray]) -> None:
    """Take the counter, the clock and the contact quality from the columns beside the EEG."""
    samples.fixed_unit = True
    samples.counter = side.get("counter")
    if "interpolated" in side:
        samples.lost = side["interpolated"] > 0.5
    if samples.times is None and "timestampms" in side and np.any(side.get("timestamps", 0)):
        samples.times = side["timestamps"] + side["timestampms"] / 1000
    for channel, name in enumerate(samples.names):
        quality = side.get(f"cq{key(name)}", np.zeros(0))
        if (quality < 0.5).sum() > np.isfinite(quality).sum() / 2:
            samples.bad[channel] = "no contact (contact quality 0)"


def _start_time(file: EdfFile) -> float | None:
    try:
        return datetime.fromisoformat(file.reserved).timestamp()
    except (ValueError, OverflowError):
        return None


def _mend_overflow(samples: Samples, file: EdfFile, signals: list[Signal]) -> None:
    """Some TestBench files scale channels past 16 bits, so that their numbers wrap around.

    Of the values that a stored number may stand for, only one is a whole step of the converter.
    """
    wrapped = [i for i, signal in enumerate(signals) if signal.digital_max >= _INT16]
    if file.sample_bytes != 2 or not wrapped:
        return
    for i in wrapped:
        period = _INT16 * signals[i].gain
        turns = np.arange(min(_RANGE_MICROVOLTS / abs(period) + 1, 32))
        stored, where = np.unique(samples.data[i], return_inverse=True)
        steps = np.add.outer(stored, turns * period) * STEPS_PER_MICROVOLT
        misfit = np.abs(steps - np.round(steps))
        if np.mean(misfit.min(axis=1)[where] <= abs(signals[i].gain) * STEPS_PER_MICROVOLT) > 0.99:
            samples.data[i] += period * misfit.argmin(axis=1)[where]
        else:
            samples.bad[i] = "its numbers overflowed in the file and cannot be restored"
    if restored := [samples.names[i] for i in wrapped if i not in samples.bad]:
        samples.warnings.append(
            f"The numbers of {', '.join(restored)} overflowed in the file and were restored."
        )
