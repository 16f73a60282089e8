"""Text files of the OpenBCI GUI, for Cyton, Daisy and Ganglion boards.

Each row is a counter, the channels in microvolts, other sensors, and timestamps. Version 5 began
to name the columns; version 4 gives the number of channels; before that it has to be inferred.
"""

import re

import numpy as np

from vigilance.io.devices.columns import Layout, cells, find_header, is_number, read_columns
from vigilance.io.devices.reading import ReadOptions
from vigilance.io.devices.samples import Samples, markers_from_cells
from vigilance.io.devices.source import Source
from vigilance.io.devices.timestamps import in_seconds

_BOARD_SIZES = (16, 8, 4)
_UNIX_TIME = re.compile(r"[1-3](\d{9}|\d{12})([.,]\d*)?|[1-3][.,]\d+E\+?(0?9|12)", re.IGNORECASE)


def read(source: Source, options: ReadOptions) -> Samples | None:
    comments = "\n".join(line for line in source.head if line.lstrip('" ').startswith("%"))
    layout = find_header(source, lambda keys: {"sampleindex", "exgchannel0"} <= keys)
    if layout is None:
        if "openbci" not in comments.casefold():
            return None
        layout = _unnamed_layout(source, _stated(comments, "number of channels"))
    eeg = layout.matching(r"exgchannel\d+")
    time = layout.find("timestamp", "timestampformatted")
    marked = layout.matching("marker(channel)?|annotations")
    if not marked and time is not None and time + 1 in layout.matching("other"):
        marked = [time + 1]  # where the markers were before their column had a name
    columns = read_columns(source, layout, [layout.find("sampleindex") or 0, *eeg], time, marked)
    samples = Samples(
        "openbci",
        [""] * len(eeg),
        columns.numbers[1:],
        1e-6,
        [_stated(comments, "sample rate")],
        None if columns.times is None else in_seconds(columns.times),
        counter=columns.numbers[0],
        markers=[m for found in columns.texts.values() for m in markers_from_cells(found)],
        fixed_unit=True,
        warnings=columns.warnings,
    )
    # The GUI starts a file with a row of zeros that no amplifier measured.
    samples.keep_rows(np.logical_or.accumulate(samples.data.any(axis=0)))
    return samples


def _stated(comments: str, setting: str) -> float:
    found = re.search(rf"{setting}\s*=\s*(\d{{1,6}}(\.\d+)?)", comments, re.IGNORECASE)
    return float(found[1]) if found else 0.0


def _unnamed_layout(source: Source, n_channels: float) -> Layout:
    lines = {n: line for n, line in enumerate(source.head) if re.match(r'\s*"?\d', line)}
    if not lines:
        raise source.error("has OpenBCI's header and no samples. Record it again.")
    sample = list(lines.values())[min(len(lines) - 1, 2)]
    # In some languages, old versions wrote decimal commas and told cells apart by the space.
    decimal_commas = re.match(r"\d+, -?\d+,\d+, ", sample)
    separator = ", " if decimal_commas else next((s for s in "\t;|" if s in sample), ",")
    row = max((cells(line, separator) for line in [sample, *lines.values()]), key=len)
    names = ["Sample Index"] + [_name_by_content(cell) for cell in row[1:]]
    numeric = next((i for i, name in enumerate(names[1:]) if name != "Aux"), len(row) - 1)
    count = int(n_channels) or next((size for size in _BOARD_SIZES if size <= numeric), numeric)
    if not 0 < count <= numeric:
        raise source.error("its rows have fewer columns than it has channels. Export it again.")
    names[1 : count + 1] = [f"EXG Channel {number}" for number in range(count)]
    return Layout(min(lines), separator, names)


def _name_by_content(cell: str) -> str:
    if _UNIX_TIME.fullmatch(cell):
        return "Timestamp"
    if is_number(cell):
        return "Aux"
    return "Timestamp (Formatted)" if ":" in cell else ""
