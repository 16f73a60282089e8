"""Mind Monitor's CSV: raw EEG among band powers, with markers in rows of their own."""

import re

import numpy as np

from vigilance.io.devices.columns import find_header, read_columns
from vigilance.io.devices.reading import ReadOptions
from vigilance.io.devices.samples import Marker, Samples
from vigilance.io.devices.source import Source
from vigilance.io.devices.timestamps import in_seconds
from vigilance.io.muse import CHANNELS, RATES

POOR_FIT = 3  # the horseshoe indicator: 1 is good, 2 medium, 3 or 4 bad
NEEDS_CONSTANT = (
    'Mind Monitor saves the raw signal only when its recording interval is "Constant". '
    "Choose that in its settings and record again."
)


def read(source: Source, options: ReadOptions) -> Samples | None:
    layout = find_header(source, lambda keys: not keys.isdisjoint({"rawtp9", "alphatp9"}))
    if layout is None or (time := layout.find("timestamp", "timestamps")) is None:
        return None
    eeg = [column for name in CHANNELS for column in layout.matching(f"raw{name.lower()}")[:1]]
    if len(eeg) < len(CHANNELS):
        raise source.error(f"lacks the RAW columns of the four channels. {NEEDS_CONSTANT}")
    fit = [column for name in CHANNELS for column in layout.matching(f"hsi{name.lower()}")[:1]]
    columns = read_columns(source, layout, eeg + fit, time, layout.matching("elements|markers?"))
    assert columns.times is not None
    samples = Samples(
        "mind-monitor",
        CHANNELS,
        columns.numbers[: len(eeg)].copy(),
        1e-6,
        RATES,
        in_seconds(columns.times),
        markers=[
            Marker(row, _element_name(element))
            for elements in columns.texts.values()
            for row, element in elements.items()
        ],
        fixed_unit=True,
        low_rate_advice=NEEDS_CONSTANT,
        warnings=columns.warnings,
    )
    if len(fit) == len(eeg):
        for channel, indicator in enumerate(columns.numbers[len(eeg) :]):
            if (indicator >= POOR_FIT).sum() > np.isfinite(indicator).sum() / 2:
                samples.bad[channel] = "no contact"
    samples.drop_rows_without_signal()
    cuts = [int(marker.row) for marker in samples.markers if marker.name == "disconnected"]
    samples.break_before(cuts)
    return samples


def _element_name(element: str) -> str:
    """'/muse/elements/blink' is 'blink' and '/Marker/1' is '1'. A headband's name is cut off."""
    address = re.match(r"/[\w/]*/(\w+)", element)
    return address[1] if address else element
