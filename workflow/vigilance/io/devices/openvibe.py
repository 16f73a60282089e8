"""The CSV of OpenViBE 2 and later: time, epoch, the channels, and three columns of events."""

import re

import numpy as np
import pandas as pd

from vigilance.io.devices.columns import columns_of_numbers, find_header, key, read_columns
from vigilance.io.devices.reading import ReadOptions
from vigilance.io.devices.samples import Samples
from vigilance.io.devices.source import Source
from vigilance.io.events import Event

_EVENT_COLUMNS = ("eventid", "eventdate", "eventduration")
# The acquisition server keeps pace with the clock by cutting samples, or by repeating the last.
_REMOVED, _ADDED_BEGIN, _ADDED_END = "33552", "33553", "33554"


def read(source: Source, options: ReadOptions) -> Samples | None:
    layout = find_header(source, _is_header)
    if layout is None:
        return None
    if not (time := layout.matching(r"time\d+hz")) or layout.find("endtime") is not None:
        raise source.error(
            "OpenViBE's export of spectra or features. Connect the CSV File Writer to the signal."
        )
    rate = re.findall(r"\d+(?:\.\d+)?", layout.names[time[0]])[0]
    marked = [column for name in _EVENT_COLUMNS for column in layout.matching(name)[:1]]
    others = {*time, *marked, *layout.matching("epoch")}
    signals = [column for column in columns_of_numbers(source, layout) if column not in others]
    if not signals:
        raise source.error("OpenViBE's export without channels. Export it again.")
    columns = read_columns(source, layout, signals, time[0], marked)
    assert columns.times is not None
    samples = Samples(
        "openvibe",
        [layout.names[column] for column in signals],
        columns.numbers,
        1e-6,
        [float(rate)],
        columns.times,
        warnings=columns.warnings,
    )
    if options.unit is None:
        samples.warnings.append(
            "OpenViBE names no unit, so microvolts were assumed. --unit sets it."
        )
    events = []
    if len(marked) == len(_EVENT_COLUMNS):
        events = _events(source, columns.times, *columns.texts.values())
    elif marked:
        samples.warnings.append("One of the three Event columns is missing, so none was read.")
    samples.drop_rows_without_signal(marked_only=True)
    _drop_overlap(samples)
    _mark_corrections(samples, events)
    if options.marker_column != "none":
        samples.timed_markers = [
            event for event in events if event.name not in (_REMOVED, _ADDED_BEGIN, _ADDED_END)
        ]
    return samples


def _is_header(keys: set[str]) -> bool:
    timed = any(re.fullmatch(r"time\d[\dx]*(hz)?", name) for name in keys)
    return timed and not keys.isdisjoint(map(key, ("Epoch", "End Time")))


def _events(
    source: Source, times: np.ndarray, codes: pd.Series, dates: pd.Series, durations: pd.Series
) -> list[Event]:
    """Several on one row are joined by colons."""
    events = []
    for row, cell in codes.items():
        names = [name.strip() for name in cell.split(":")]
        try:
            onsets = _numbers(dates.get(row)) or [times[row]] * len(names)
            lengths = _numbers(durations.get(row)) or [0.0] * len(names)
            events += [Event(*event) for event in zip(onsets, lengths, names, strict=True)]
        except ValueError:
            raise source.error(
                f"the events '{cell[:40]}' at {times[row]:g} s do not each have a date and a "
                "duration in seconds. Use the file as OpenViBE wrote it."
            ) from None
    return list(dict.fromkeys(events))


def _numbers(cell: str | None) -> list[float]:
    numbers = [float(part.replace(",", ".")) for part in cell.split(":")] if cell else []
    if not all(0 <= number < np.inf for number in numbers):
        raise ValueError(cell)
    return numbers


def _drop_overlap(samples: Samples) -> None:
    """Epochs that overlap hold the same samples several times."""
    assert samples.times is not None
    if (np.diff(samples.times) <= 0).any():
        rows = pd.DataFrame(dict(enumerate([samples.times, *samples.data])), copy=False)
        if (again := rows.duplicated().to_numpy()).any():
            samples.warnings.append(f"Rows left out, as epochs overlap: {again.sum()}.")
            samples.keep_rows(~again)


def _mark_corrections(samples: Samples, events: list[Event]) -> None:
    assert samples.times is not None
    samples.lost = np.zeros(len(samples.times), bool)
    ends = [event.onset for event in events if event.name == _ADDED_END]
    half = 0.5 / max(samples.rates[0], 1)
    for onset, duration, name in events:
        if name == _ADDED_BEGIN:  # dated at the last real sample
            end = onset + duration if duration else next((t for t in ends if t >= onset), onset)
            first, stop = np.searchsorted(samples.times, [onset + half, end + half])
            samples.lost[first:stop] = True
    if cuts := sum(event.name == _REMOVED for event in events):
        samples.warnings.append(
            f"Places where OpenViBE's drift correction cut samples, not marked as gaps: {cuts}."
        )
