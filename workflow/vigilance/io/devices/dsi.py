"""The CSV of DSI-Streamer, for Wearable Sensing's headsets."""

import re
from dataclasses import replace

import numpy as np

from vigilance.io.devices.channels import volts_per
from vigilance.io.devices.columns import columns_of_numbers, find_header, key, read_columns
from vigilance.io.devices.reading import ReadOptions
from vigilance.io.devices.samples import Marker, Samples, markers_from_cells
from vigilance.io.devices.source import Source

# CM is the common-mode sensor, and X1 to X3 are spare inputs until they are given a name.
_NO_SIGNAL = r"time|timeoffset|adc.*|trigger|event|comments?|cm|x\d|acc.*|a[xyz]"
_START, _STOP = "startdataacquisition", "stopdataacquisition"
_COMMAS_IN_A_COMMENT = 16


def read(source: Source, options: ReadOptions) -> Samples | None:
    layout = find_header(source, lambda keys: {"time", "adcsequence"} <= keys)
    if layout is None:
        return None
    title = "\n".join(source.head[: layout.first_row])
    rate = re.search(r"Sample.Frequency.\(Hz\)[^\w\n]*(\d{1,6})", title, re.IGNORECASE)
    unit = re.search(r"Sensor.Data.Units[^\w\n]*(\w+)", title, re.IGNORECASE)
    others = layout.matching(_NO_SIGNAL)
    signals = [column for column in columns_of_numbers(source, layout) if column not in others]
    if not signals:
        raise source.error("DSI-Streamer's export without sensors. Export it again.")
    side = layout.matching("adcsequence")[:1] + layout.matching("adcstatus")[:1]
    marked, comments = layout.matching("trigger|event"), layout.matching("comments?")
    roomy = replace(layout, names=layout.names + [""] * _COMMAS_IN_A_COMMENT * len(comments))
    columns = read_columns(source, roomy, signals + side, layout.find("time"), marked + comments)
    counter, *status = columns.numbers[len(signals) :]
    samples = Samples(
        "dsi-streamer",
        [re.sub(r"^X\d:\s*", "", layout.names[column]) for column in signals],
        columns.numbers[: len(signals)],
        volts_per(unit[1]) if unit else 1e-6,
        [float(rate[1])] if rate else (),
        columns.times,
        counter,
        warnings=columns.warnings,
    )
    notes = [Marker(*note) for column in comments for note in columns.texts[column].items()]
    if options.marker_column != "none":
        samples.markers = [
            m for column in marked for m in markers_from_cells(columns.texts[column])
        ]
        samples.markers += [note for note in notes if key(note.name) not in (_START, _STOP)]
    if flagged := np.count_nonzero(np.nan_to_num(status)):
        samples.warnings.append(f"Samples whose ADC_Status is not 0, kept as signal: {flagged}.")
    samples.break_before(int(note.row) for note in notes if key(note.name) == _START)
    samples.drop_rows_without_signal(marked_only=True)
    return samples
