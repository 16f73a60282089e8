"""Read a recording in any format that is known, which is recognised by the file's content."""

from pathlib import Path

import mne
import numpy as np

from vigilance.errors import InputError
from vigilance.io import muse
from vigilance.io.channel_names import is_site
from vigilance.io.devices import (
    brainflow,
    dsi,
    edf,
    emotiv,
    eyelink,
    mind_monitor,
    mne_formats,
    openbci,
    openvibe,
    table,
    xdf,
)
from vigilance.io.devices.assemble import assemble
from vigilance.io.devices.channels import kind_of
from vigilance.io.devices.emotiv_markers import marker_file
from vigilance.io.devices.headed import HeadedSamples, Kinds, headed
from vigilance.io.devices.reading import Reading, ReadOptions
from vigilance.io.devices.roles import role_of
from vigilance.io.devices.samples import Samples
from vigilance.io.devices.screening import shows_losses
from vigilance.io.devices.source import Source
from vigilance.io.eyelink import is_eyelink

# Each returns None for a file that is not its own. Any table fits the last one.
_TEXT_READERS = (
    *(muse.read, mind_monitor.read, emotiv.read_csv, openbci.read),
    *(openvibe.read, dsi.read, brainflow.read, table.read),
)
_GLIMPSE_ROWS = 2**14  # enough to know a counter or a clock, and markers that come early


def read_device_file(path: str | Path, options: ReadOptions | None = None) -> Reading:
    """The recording on its true timeline, in volts. A file that will not do raises InputError."""
    path, options = Path(path), options or ReadOptions()
    if not path.is_dir() and is_eyelink(Source(path).path):  # Source says why a file will not open
        with np.errstate(all="ignore"):
            return eyelink.read(path)
    return assemble(read_samples(path, options), options, path)


@np.errstate(all="ignore")  # damaged files hold huge and infinite numbers
def read_samples(path: Path, options: ReadOptions, kinds: Kinds | None = None) -> HeadedSamples:
    """What a file holds, for `assemble`. `kinds` gives the types that a BIDS table states."""
    if path.is_dir() and (format := mne_formats.format_of(path, b"")):
        return headed(mne_formats.read(path, format))
    samples = headed(_read_samples(Source(path), options, kinds))
    if kinds and not samples.units:  # its reader chose the channels without asking
        own = samples.types or [kind_of(name) for name in samples.names]
        samples.types = [new or old for new, old in zip(kinds(samples.names), own, strict=True)]
    return samples


def read_header(path: Path) -> mne.io.BaseRaw | None:
    """A recording whose samples stay on disk, for a quick look.

    None unless MNE would find the same rate, length, values and EEG channels as `assemble`.
    """
    try:
        source = Source(path)
        if edf.is_edf(source):
            raw = mne_formats.open_raw(path, "edf", []) if edf.EdfFile(source).is_plain() else None
        else:
            format = mne_formats.format_of(path, source.start)
            raw = mne_formats.open_if_plain(path, format) if format else None
    except InputError:
        return None
    if raw is None or any(map(shows_losses, raw.ch_names)):
        return None
    doubtful = [i for i, n in enumerate(raw.ch_names) if kind_of(n) == "eeg" and not is_site(n)]
    start = raw.get_data(doubtful, stop=_GLIMPSE_ROWS) if doubtful else []
    return None if any(map(role_of, start)) else raw


def companions(path: str | Path) -> list[Path]:
    """The other files that belong to a recording: its markers, or the samples of a header."""
    path = Path(path)
    markers = marker_file(path) if path.suffix.lower() in (".csv", ".edf", ".bdf") else None
    return [markers] if markers else mne_formats.parts_of(path)


def _read_samples(source: Source, options: ReadOptions, kinds: Kinds | None) -> Samples:
    if source.start.startswith(xdf.MAGIC):
        return xdf.read(source, options)
    if edf.is_edf(source):
        file = edf.EdfFile(source)
        return emotiv.read_edf(file) or edf.read(file, kinds)
    if format := mne_formats.format_of(source.path, source.start):
        source.check_unpacked_size()
        return mne_formats.read(source.path, format, kinds)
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
        "muse-lsl, BlueMuse, Mind Monitor, Emotiv, the OpenBCI GUI, BrainFlow, OpenViBE and "
        "DSI-Streamer, XDF, EDF, BDF, EyeLink ASC, tables of numbers, BrainVision, EEGLAB, FIF, "
        "ANT, Neuroscan, EGI, Curry and NEDF."
    )
