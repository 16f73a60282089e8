"""Read a recording in any format that is known, which is recognised by the file's content."""

from pathlib import Path

import numpy as np

from vigilance.io import muse
from vigilance.io.devices import (
    edf,
    emotiv,
    eyelink,
    mind_monitor,
    mne_formats,
    openbci,
    table,
    xdf,
)
from vigilance.io.devices.assemble import assemble
from vigilance.io.devices.emotiv_markers import marker_file
from vigilance.io.devices.reading import Reading, ReadOptions
from vigilance.io.devices.samples import Samples
from vigilance.io.devices.source import Source
from vigilance.io.eyelink import is_eyelink

# Each returns None for a file that is not its own. Any table fits the last one.
_TEXT_READERS = (muse.read, mind_monitor.read, emotiv.read_csv, openbci.read, table.read)


def read_device_file(path: str | Path, options: ReadOptions | None = None) -> Reading:
    """The recording on its true timeline, in volts. A file that will not do raises InputError."""
    path, options = Path(path), options or ReadOptions()
    # Damaged files hold huge and infinite numbers, which end up as gaps or as an error.
    with np.errstate(all="ignore"):
        if path.is_dir() and (format := mne_formats.format_of(path, b"")):
            return assemble(mne_formats.read(path, format), options, path)
        source = Source(path)
        if is_eyelink(path):
            return eyelink.read(path)
        return assemble(_read_samples(source, options), options, path)


def companions(path: str | Path) -> list[Path]:
    """The other files that belong to a recording: its markers, or the samples of a header."""
    path = Path(path)
    markers = marker_file(path) if path.suffix.lower() in (".csv", ".edf", ".bdf") else None
    return [markers] if markers else mne_formats.parts_of(path)


def _read_samples(source: Source, options: ReadOptions) -> Samples:
    if source.start.startswith(xdf.MAGIC):
        return xdf.read(source, options)
    if edf.is_edf(source):
        file = edf.EdfFile(source)
        return emotiv.read_edf(file) or edf.read(file)
    if format := mne_formats.format_of(source.path, source.start):
        source.check_unpacked_size()
        return mne_formats.read(source.path, format)
    for reader in _TEXT_READERS:
        if samples := reader(source, options):
            return samples
    if '"Markers"' in "".join(source.head[:2]):
        raise source.error(
            "Emotiv's list of markers. Name the CSV or EDF file that lies beside it."
        )
    if source.start.startswith(b"SR_RESEARCH"):
        raise source.error("EyeLink's binary EDF. Convert it to ASC with SR Research's edf2asc.")
    raise source.error(
        "not a recording in a known format, or one without samples. Known are exports of "
        "muse-lsl, BlueMuse, Mind Monitor, Emotiv and the OpenBCI GUI, XDF, EDF, BDF, EyeLink ASC, "
        "tables of numbers, and what MNE reads."
    )
