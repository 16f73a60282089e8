"""Neuroscan's continuous files (.cnt): a header, the samples, and a table of events."""

import struct
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

import numpy as np

from vigilance.errors import InputError
from vigilance.io.devices import checks, limits
from vigilance.io.devices.pauses import mark_break
from vigilance.io.devices.samples import Marker, Samples

REJECTED = "BAD_rejected"
_SETUP = np.dtype(
    {
        "names": ["table_high", "date", "time", "channels", "rate", "rows", "table", "block"],
        "formats": ["<u4", "S10", "S12", "<u2", "<u2", "<i4", "<u4", "<i4"],
        "offsets": [16, 225, 235, 370, 376, 864, 886, 894],
        "itemsize": 900,
    }
)
_ELECTRODE = np.dtype(
    {
        "names": ["label", "bad", "baseline", "sensitivity", "calibration"],
        "formats": ["S10", "u1", "<i2", "<f4", "<f4"],
        "offsets": [0, 14, 47, 59, 71],
        "itemsize": 75,
    }
)
_COUNTS_PER_SENSITIVITY = 204.8
_EVENT_BYTES = {1: 8, 2: 19, 3: 19}  # by the table's type
_DC_RESET, _REJECT, _ACCEPT, _PAUSE = 0xB, 0xC, 0xD, 0xE
_SECONDS_JUDGED = 60


def read(path: Path) -> Samples:
    file = np.memmap(path, "u1", "r")
    setup = np.frombuffer(file, _SETUP, 1)[0]
    first = _SETUP.itemsize + int(setup["channels"]) * _ELECTRODE.itemsize
    if not (setup["channels"] and setup["rate"] and first < len(file)):
        raise InputError(f"{path}: not a .cnt file of Neuroscan or ANT. Export it again.")
    electrodes = np.frombuffer(file, _ELECTRODE, setup["channels"], _SETUP.itemsize)
    microvolts = electrodes["sensitivity"] * electrodes["calibration"] / _COUNTS_PER_SENSITIVITY
    table = int(setup["table"]) + (int(setup["table_high"]) << 32 if len(file) >> 32 else 0)
    finished = first < table <= len(file)
    body = file[first : table if finished else None]

    width = _sample_bytes(body, setup, microvolts)
    limits.check_values(path, len(electrodes), len(body) // width // len(electrodes))
    counts, warnings = _counts(body, setup, width), []
    if 0 < setup["rows"] != counts.shape[1]:
        warnings.append(f"Its header says {setup['rows']:,} samples, not {counts.shape[1]:,}.")
        if 0.9 * counts.shape[1] < setup["rows"]:  # some versions put other things after them
            counts = counts[:, : setup["rows"]]
    data = counts.astype(float)
    data -= electrodes["baseline"][:, np.newaxis]
    data *= microvolts[:, np.newaxis]

    names = [_text(label) for label in electrodes["label"]]
    samples = Samples("cnt", names, data, 1e-6, [float(setup["rate"])], warnings=warnings)
    samples.bad = dict.fromkeys(np.flatnonzero(electrodes["bad"]).tolist(), "as in the file")
    with suppress(ValueError):
        stated = f"{_text(setup['date'])} {_text(setup['time'])}"
        samples.start = datetime.strptime(stated, "%m/%d/%y %H:%M:%S").replace(tzinfo=UTC)
    _add_events(samples, bytes(file[table:]) if finished else b"", first, width)
    return samples


def _text(field: bytes) -> str:
    return field.partition(b"\0")[0].decode("latin-1").strip()


def _counts(body: np.ndarray, setup: np.void, width: int) -> np.ndarray:
    """Channels × rows. SynAmps wrote each channel in blocks, and later amplifiers a row a time."""
    channels, block = int(setup["channels"]), max(int(setup["block"]) // width, 1)
    blocks = len(body) // (width * channels * block)
    values = np.frombuffer(body, f"<i{width}", blocks * channels * block)
    return values.reshape(blocks, channels, block).transpose(1, 0, 2).reshape(channels, -1)


def _sample_bytes(body: np.ndarray, setup: np.void, microvolts: np.ndarray) -> int:
    """No field states it, but 16-bit samples read as 32-bit are 65,536 times too large."""
    row_bytes = 4 * int(setup["channels"])
    wide = _counts(body[: row_bytes * int(setup["rate"]) * _SECONDS_JUDGED], setup, 4)
    amplitudes = [
        checks.typical_amplitude(channel * float(scale), float(setup["rate"]))
        for channel, scale in zip(wide, microvolts, strict=True)
    ]
    if live := [amplitude for amplitude in amplitudes if amplitude > 0]:
        return 4 if np.median(live) * 1e-6 <= checks.PLAUSIBLE_VOLTS[1] else 2
    return 4 if len(body) // row_bytes == setup["rows"] else 2


def _add_events(samples: Samples, table: bytes, first: int, width: int) -> None:
    kind, length, skip = struct.unpack_from("<Bii", table) if len(table) >= 9 else (0, 0, 0)
    if kind not in _EVENT_BYTES or not 0 <= length <= len(table) - 9 - skip or skip < 0:
        samples.warnings.append(
            "Its table of events is missing or damaged, as after a crash, so it has no markers "
            "and its pauses are unknown."
        )
        return
    (channels, rows), size = samples.data.shape, _EVENT_BYTES[kind]
    rejected_from = None
    for at in range(9 + skip, 9 + skip + length - size + 1, size):
        stimulus, keyboard, flags, offset = struct.unpack_from("<HBBI", table, at)
        row = offset if kind == 3 else max(offset - first, 0) // (width * channels)
        control, keypad = divmod(flags, 16)
        if control in (_PAUSE, _DC_RESET):
            mark_break(samples, row)
        elif control == _REJECT and rejected_from is None:
            rejected_from = row
        elif control == _ACCEPT and rejected_from is not None:
            samples.markers.append(Marker(rejected_from, REJECTED, row))
            rejected_from = None
        names = {"KeyPad Response ": keypad, "Keyboard Response ": keyboard, "": stimulus}
        samples.markers += [Marker(row, f"{word}{code}") for word, code in names.items() if code]
    if rejected_from is not None:
        samples.markers.append(Marker(rejected_from, REJECTED, rows))
