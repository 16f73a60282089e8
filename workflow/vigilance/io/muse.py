"""CSV files of muse-lsl and BlueMuse: a timestamp, channels in microvolts, then markers."""

from pathlib import Path

import mne
import numpy as np
import pandas as pd

from vigilance.io.channel_names import is_site
from vigilance.io.devices.assemble import assemble
from vigilance.io.devices.columns import Layout, find_header, key, read_columns
from vigilance.io.devices.reading import ReadOptions
from vigilance.io.devices.samples import Samples, markers_from_cells
from vigilance.io.devices.screening import FLAG_NAMES, add_flag
from vigilance.io.devices.source import Source
from vigilance.io.devices.timeline import CATCH_UP_SECONDS, JUMP_SECONDS, mend_times
from vigilance.io.devices.timestamps import in_seconds
from vigilance.io.gaps import runs

CHANNELS = ["TP9", "AF7", "AF8", "TP10"]  # AUX is not EEG
RATES = (256, 220, 500)  # the last two are those of the 2014 model
_BLUEMUSE_TIMES = ("lslunixts", "unixms")
_TIMES = ("timestamps", "timestamp", *_BLUEMUSE_TIMES)
_MARKERS = r"markers?\d*|stim"


def read_muse_csv(path: str | Path) -> mne.io.BaseRaw:
    """The EEG on its true timeline. Markers are annotations named by their code, as gaps are."""
    source = Source(path)
    samples = read(source, ReadOptions())
    if samples is None:
        raise source.error(
            f"not a muse-lsl CSV, which has the columns timestamps, {', '.join(CHANNELS)}. "
            "Export it again."
        )
    return assemble(samples, ReadOptions(), source.path).raw


def read(source: Source, options: ReadOptions) -> Samples | None:
    layout = find_header(source, _is_header)
    if layout is None:
        return None
    eeg = [layout.matching(key(name))[0] for name in CHANNELS]
    marked, flags = _marker_columns(layout, options), layout.matching(FLAG_NAMES)
    columns = read_columns(source, layout, eeg, layout.find(*_TIMES), marked + flags)
    assert columns.times is not None
    samples = Samples(
        "muse-lsl" if layout.find(*_BLUEMUSE_TIMES) is None else "bluemuse",
        CHANNELS,
        columns.numbers,
        1e-6,
        RATES,
        in_seconds(columns.times),
        markers=[m for column in marked for m in markers_from_cells(columns.texts[column])],
        fixed_unit=True,
        keep_offset=True,
        warnings=columns.warnings,
    )
    for column in flags:
        add_flag(samples, layout.names[column], columns.texts[column])
    samples.drop_rows_without_signal(marked_only=True)
    _drop_resent_rows(samples)
    return samples


def _is_header(keys: set[str]) -> bool:
    return not keys.isdisjoint(_TIMES) and set(filter(is_site, keys)) == set(map(key, CHANNELS))


def _marker_columns(layout: Layout, options: ReadOptions) -> list[int]:
    if options.marker_column:
        return layout.matching(key(options.marker_column))
    # muse-lsl saves as it goes, and adds its marker column, unnamed, when the first marker comes.
    named = max(i for i, name in enumerate(layout.names) if name) + 1
    return [*layout.matching(_MARKERS), named]


def _drop_resent_rows(samples: Samples) -> None:
    """Packets that were saved twice, and scraps of packets that came after their successors."""
    times = samples.times
    assert times is not None
    steps = np.diff(times)
    if not (steps <= 0).any():
        return
    mended = mend_times(times)  # all that follows a stray timestamp would seem late
    ahead = False if mended is None else times - mended > CATCH_UP_SECONDS
    lateness = np.fmax.accumulate(np.where(ahead, np.nan, times)) - times
    drop = (lateness > 0) & np.isnan(samples.data).any(axis=0)
    for start, stop in runs(lateness > JUMP_SECONDS):
        # Unlike after a reset of the clock, the timestamps leap back to where they were.
        if 1 < stop - start < RATES[0] and stop < len(times) and steps[stop - 1] > JUMP_SECONDS:
            drop[start:stop] = True
    if np.mean(steps > 0) > 0.4:  # where a burst shares one timestamp, equal rows can be real
        table = pd.DataFrame(dict(enumerate([times, *samples.data])), copy=False)
        identity, _ = pd.factorize(pd.util.hash_pandas_object(table, index=False))
        originals = np.unique(identity, return_index=True)[1][identity]
        drop |= (originals != np.arange(len(times))) & ~np.isnan(samples.data).all(axis=0)
        moved = (
            marker if marker.end else marker._replace(row=originals[int(marker.row)])
            for marker in samples.markers
        )
        samples.markers = list(dict.fromkeys(moved))
    if drop.any():
        samples.warnings.append(f"Rows left out as repeats or late scraps: {drop.sum()}.")
        samples.keep_rows(~drop)
