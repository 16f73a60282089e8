"""Any table with a sample in each row and a channel in each column."""

import re
from collections import Counter

import numpy as np
import pandas as pd

from vigilance.errors import suggest
from vigilance.io.devices import limits
from vigilance.io.devices.channels import SIGNAL_TYPES, kind_of, label_channels, volts_per
from vigilance.io.devices.columns import (
    SEPARATORS,
    Layout,
    cells,
    holds_numbers,
    is_comment,
    is_number,
    key,
    read_columns,
)
from vigilance.io.devices.reading import ReadOptions
from vigilance.io.devices.roles import CLOCK, MARKERS
from vigilance.io.devices.samples import Marker, Samples, markers_from_cells
from vigilance.io.devices.screening import FLAG, FLAG_NAMES, add_flag, is_counter, sort_out
from vigilance.io.devices.source import Source
from vigilance.io.devices.timeline import fit_clock, mend_times
from vigilance.io.devices.timestamps import in_seconds

_TIME = r"(unix|lsl|elapsed)?(time(stamp)?s?|datetime|t|sec(ond)?s?)(in)?(s|secs?|seconds|[muμn]s)?"
_STATE = r"class|labels?|state|condition|target|y|eyedetection|eyestate"
_LEFT_OUT = "left out"
_UNIT_IN_NAME = re.compile(r"(.+?)[\s_]*[(\[_ ](\w+)[)\]]?")


def read(source: Source, options: ReadOptions) -> Samples | None:
    found = find_layout(source)
    if found is None:
        return None
    layout, rows = found
    time, marked = _time_column(source, layout, options), _marker_columns(source, layout, options)
    flags = [column for column in layout.matching(FLAG_NAMES) if column not in (time, *marked)]
    kinds = {
        column: kind
        for column, name in enumerate(layout.names)
        if column not in (time, *marked, *flags, *layout.matching(_STATE))
        and holds_numbers(rows, column, bool(name))
        and (kind := _kind(name, layout))
    }
    if set(kinds.values()).isdisjoint(SIGNAL_TYPES):
        return None
    names, units = zip(*(_split_unit(layout.names[column]) for column in kinds), strict=True)
    columns = read_columns(source, layout, list(kinds), time, marked + flags)
    samples = Samples("table", list(names), columns.numbers, None, warnings=columns.warnings)
    samples.types = list(kinds.values())
    # What has no name and is no EEG goes by its column's number, as the options do.
    shown = [name or str(column + 1) for column, name in enumerate(layout.names)]
    roles = sort_out(samples, options, [shown[column] for column in kinds])

    if time is not None and columns.times is not None:
        samples.times = _seconds(columns.times, layout.names[time], options)
    elif (
        options.time_column is None and (clock := _take_clock(samples, roles, options)) is not None
    ):
        time = list(kinds)[clock]
        samples.warnings.append(
            f"Column {shown[time]} was taken as the time, by its values. --time-column names "
            "another, or none."
        )
    stated = [u for u, kind in zip(units, samples.types, strict=True) if kind in SIGNAL_TYPES]
    _ask_for_the_rest(source, options, has_time=time is not None, has_unit=all(stated))
    if all(stated):
        samples.volts = np.array([unit or next(iter(stated), 1.0) for unit in units])
    for column in marked:
        filled, is_state = columns.texts[column], column in layout.matching(_STATE)
        samples.markers += _states(filled, samples) if is_state else markers_from_cells(filled)
    for column in flags:
        add_flag(samples, layout.names[column], columns.texts[column])
    signals = [kind in SIGNAL_TYPES for kind in samples.types]
    samples.drop_rows_without_signal(marked_only=True, channels=signals)

    uses = dict(zip(kinds, _uses(source, samples, roles, options), strict=True))
    uses |= dict.fromkeys(marked, MARKERS) | dict.fromkeys(flags, FLAG)
    samples.columns = [
        (name, "time" if column == time else uses.get(column, _LEFT_OUT))
        for column, name in enumerate(shown)
        if layout.names[column] or column in uses or column == time
    ]
    return samples


def _kind(name: str, layout: Layout) -> str | None:
    """MNE's type for a column of numbers, or None if it is of no use."""
    if not name and any(layout.names):
        return "misc"  # pandas and R leave their row numbers unnamed
    kind = kind_of(name)
    may_count = kind == "misc" and is_counter(name)
    return kind if kind in SIGNAL_TYPES or may_count else None


def _take_clock(samples: Samples, roles: dict[int, str], options: ReadOptions) -> int | None:
    """Time the rows by the first clock that gives a rate of EEG, and the stated one if any."""
    for channel in (i for i, role in roles.items() if role == CLOCK):
        seconds = in_seconds(samples.data[channel].copy())
        mended = mend_times(seconds)
        clock = None if mended is None else fit_clock(mended, np.zeros(len(mended)))
        if not clock or not limits.SFREQ_RANGE[0] <= clock.rate <= limits.SFREQ_RANGE[1]:
            continue
        if options.sfreq is None or clock.agrees_with(options.sfreq):
            samples.times = seconds
            return channel
    return None


def _uses(
    source: Source, samples: Samples, roles: dict[int, str], options: ReadOptions
) -> list[str]:
    _, types = label_channels(samples.names, samples.types, options.channels, source.path)
    idle = {CLOCK} if options.marker_column is None else {CLOCK, MARKERS}
    used = {i: f"{role}, left out" if role in idle else role for i, role in roles.items()}
    return [
        used.get(i, kind.upper() if kind in SIGNAL_TYPES else _LEFT_OUT)
        for i, kind in enumerate(types)
    ]


def find_layout(source: Source) -> tuple[Layout, list[list[str]]] | None:
    """The layout and the first rows. The header is the line above the first row of numbers."""
    lines = {n: line for n, line in enumerate(source.head) if line.strip(SEPARATORS + '"')}
    ending = list(lines.values())[-10:]
    # Commas come last: beside another separator, they are decimal marks.
    fitting = (
        separator
        for separator in SEPARATORS
        if sum(_is_sample(row) and len(row) > 1 for row in (cells(x, separator) for x in ending))
        > len(ending) / 3
    )
    separator = next(fitting, ";")
    split = {n: cells(line, separator) for n, line in lines.items()}
    samples = {n: row for n, row in split.items() if _is_sample(row) and not is_comment(lines[n])}
    if not samples:
        return None
    width = Counter(map(len, samples.values())).most_common(1)[0][0]
    first = next(n for n, row in samples.items() if len(row) >= width - 1)
    rows = [row for n, row in samples.items() if n >= first]
    if numbered := _numbered_columns(rows[0]):
        return Layout(first + 1, separator, numbered), rows[1:]
    above = [n for n in split if n < first and len(split[n]) >= width - 1]
    # A line of units or the like may lie between the header and the samples.
    headers = [n for n in above if sum(map(bool, split[n])) > width / 2]
    if not headers:
        return Layout(first, separator, [""] * width), rows
    header = next((n for n in headers[::-1] if len(set(split[n])) > width / 2), headers[-1])
    names = [name.lstrip("#% ") for name in split[header]]
    if len(names) == width - 1 and all(row[0].isdigit() for row in rows):
        names.insert(0, "")
    return Layout(headers[-1] + 1, separator, names), rows


def _numbered_columns(row: list[str]) -> list[str] | None:
    """Names for a header that only counts the columns, as pandas writes it."""
    numbers = row[1:] if row[0] == "" else row
    counts = ([str(first + i) for i in range(len(numbers))] for first in (0, 1))
    if len(numbers) > 1 and numbers in counts:
        return ["index"] * (len(row) - len(numbers)) + [f"EEG{i + 1}" for i in range(len(numbers))]
    return None


def _is_sample(row: list[str]) -> bool:
    filled = [cell for cell in row if cell]
    return bool(filled) and sum(map(is_number, filled)) >= max(len(filled) / 3, 1)


def _marker_columns(source: Source, layout: Layout, options: ReadOptions) -> list[int]:
    wanted = options.marker_column
    if wanted is None:
        triggers = [i for i, name in enumerate(layout.names) if kind_of(name) == "stim"]
        return triggers + layout.matching(_STATE)
    return _named_column(source, layout, wanted)


def _time_column(source: Source, layout: Layout, options: ReadOptions) -> int | None:
    wanted = options.time_column
    found = layout.matching(_TIME) if wanted is None else _named_column(source, layout, wanted)
    return next(iter(found), None)


def _named_column(source: Source, layout: Layout, wanted: str) -> list[int]:
    """By its name or number; none for 'none'."""
    if (column := layout.find(key(wanted))) is not None:
        return [column]
    if wanted.isdecimal() and 0 < int(wanted) <= len(layout.names):
        return [int(wanted) - 1]
    if wanted == "none":
        return []
    raise source.error(f"has no column '{wanted}'. {suggest(wanted, filter(None, layout.names))}")


def _split_unit(name: str) -> tuple[str, float | None]:
    """'Fz (µV)' is Fz, in microvolts."""
    parts = _UNIT_IN_NAME.fullmatch(name)
    volts = volts_per(parts[2]) if parts else None
    return (parts[1], volts) if parts and volts else (name, None)


def _ask_for_the_rest(source: Source, options: ReadOptions, has_time: bool, has_unit: bool) -> None:
    rate = "its time column with --time-column or its sampling rate in Hz with --sfreq"
    needs = [rate] * (not has_time and options.sfreq is None)
    needs += ["its unit with --unit (V, mV, uV or nV)"] * (not has_unit and options.unit is None)
    if needs:
        raise source.error(
            "a plain table, from no device that is known. If it holds EEG, give "
            f"{' and '.join(needs)}."
        )


def _seconds(times: np.ndarray, name: str, options: ReadOptions) -> np.ndarray | None:
    steps = np.diff(times)
    counts_rows = len(steps) and np.median(steps) == 1 and not key(name).endswith("ms")
    if counts_rows:  # or milliseconds at 1000 Hz, or seconds at 1 Hz: only the user knows
        return times / options.sfreq if options.sfreq else None
    return in_seconds(times)


def _states(filled: pd.Series, samples: Samples) -> list[Marker]:
    """In a column of numbered states, 0 is a state too."""
    rows = pd.RangeIndex(samples.data.shape[1])
    numbered = len(filled) and all(map(is_number, filled.unique()))
    return markers_from_cells(filled.reindex(rows, fill_value="0") if numbered else filled)
