"""One signal with a break in it, saved in each format's own way of marking that."""

import struct

import mne
import numpy as np
from eeglabio.raw import export_set

NAMES = ["Fz", "Cz", "Pz"]
SFREQ, SECONDS, CUT = 100, 8, 300  # CUT is the first sample after the break
# Whole microvolts, which every format holds exactly. The amplifier's offset jumps at the break.
SIGNAL = np.random.default_rng(2).normal(0, 15, (3, SECONDS * SFREQ)).round()
SIGNAL[:, CUT:] += 900


def plain_raw(signal=SIGNAL, names=NAMES):
    return mne.io.RawArray(signal * 1e-6, mne.create_info(names, SFREQ, "eeg"), verbose="error")


def edf(path, signals=None, reserved="", notes=None, version=None, unit="uV", **fields):
    """EDF or BDF by the ending, in records of a second. `notes` are each record's annotations."""
    width = 3 if path.suffix == ".bdf" else 2
    signals = dict(zip(NAMES, SIGNAL, strict=True)) if signals is None else signals
    records = {
        label: np.reshape(values, (SECONDS, -1, 1)).astype("<i4").view("u1")[..., :width]
        for label, values in signals.items()
    }
    if notes:
        padded = b"".join(note.ljust(30 * width, b"\0") for note in notes)
        label = f"{path.suffix[1:].upper()} Annotations"
        records[label] = np.frombuffer(padded, "u1").reshape(SECONDS, -1, width)
    count, most = len(records), 2 ** (8 * width - 1) - 1
    head = [(fields.get("patient", "X"), 80), ("X", 80), (fields.get("date", "01.01.20"), 8)]
    head += [("10.00.00", 8), (fields.get("size", 256 * (count + 1)), 8), (reserved, 44)]
    head += [(fields.get("records", SECONDS), 8), (1, 8), (count, 4)]
    head += [(label, 16) for label in records]
    for value, size in [("", 80), (unit, 8), *[(-most, 8), (most, 8)] * 2]:
        head += [(value, size)] * count
    head += [(fields.get("filters", ""), 80)] * count
    head += [(own.shape[1], 8) for own in records.values()] + [("", 32)] * count
    text = "".join(str(value).ljust(size) for value, size in head).encode("latin-1")
    body = np.hstack([own.reshape(SECONDS, -1) for own in records.values()]).tobytes()
    path.write_bytes((version or (b"\xffBIOSEMI" if width == 3 else b"0       ")) + text + body)
    return path


def record_times(pause=0.0):
    """The annotations that say when each record starts."""
    starts = (second + pause * (second >= CUT / SFREQ) for second in range(SECONDS))
    return [f"{start:+g}\x14\x14\0".encode() for start in starts]


def biosemi(path, codes=0):
    """Bit 16 is high for a moment at the start, and when saving goes on."""
    status = np.full(SIGNAL.shape[1], 0x900000) | codes
    status[:50] |= 1 << 16
    status[CUT : CUT + 50] |= 1 << 16
    return edf(path, dict(zip(NAMES, SIGNAL, strict=True)) | {"Status": status}, "24BIT")


def brainvision(path, *markers, unit="µV", inner=None):
    """`inner` is the name under which the header knows the other two files."""
    stem = inner or path.stem
    channels = "".join(f"Ch{i}={name},,1,{unit}\n" for i, name in enumerate(NAMES, 1))
    path.write_text(
        "Brain Vision Data Exchange Header File Version 1.0\n[Common Infos]\nCodepage=UTF-8\n"
        f"DataFile={stem}.eeg\nMarkerFile={stem}.vmrk\nDataFormat=BINARY\n"
        "DataOrientation=MULTIPLEXED\nNumberOfChannels=3\nSamplingInterval=10000\n"
        f"[Binary Infos]\nBinaryFormat=INT_16\n[Channel Infos]\n{channels}",
        "utf-8",
    )
    lines = "".join(f"Mk{i}={marker}\r\n" for i, marker in enumerate(markers, 1))
    title = "Brain Vision Data Exchange Marker File, Version 1.0"
    path.with_suffix(".vmrk").write_text(f"{title}\r\n[Marker Infos]\r\n{lines}", "utf-8")
    SIGNAL.T.astype("<i2").tofile(path.with_suffix(".eeg"))
    return path


def eeglab(path, kind="boundary"):
    """Halfway between two samples, with the 4 s that were cut out as its duration."""
    marks = [[kind], np.array([(CUT - 0.5) / SFREQ]), np.array([4.0])]
    export_set(str(path), SIGNAL * 1e-6, SFREQ, NAMES, annotations=marks)
    return path


def joined_fif(path):
    halves = [plain_raw(half) for half in np.split(SIGNAL, [CUT], axis=1)]
    mne.concatenate_raws(halves, verbose="error").save(path, verbose="error")
    return path


def gdf(path):
    """Version 1.25, with the event 0x7FFE at the start and at the break."""
    count = len(NAMES)
    head = b"GDF 1.25" + b"X X".ljust(160) + b"2020010110000000"
    head += struct.pack("<q44xq3I", 256 * (count + 1), SECONDS, 1, 1, count)
    head += b"".join(name.encode().ljust(16) for name in NAMES) + b" " * 80 * count
    head += b"uV".ljust(8) * count
    for kind, value in [("<f8", -32767), ("<f8", 32767), ("<i8", -32767), ("<i8", 32767)]:
        head += np.full(count, value, kind).tobytes()
    head += b" " * 80 * count + struct.pack(f"<{2 * count}I", *[SFREQ] * count, *[3] * count)
    body = SIGNAL.reshape(count, SECONDS, -1).swapaxes(0, 1).astype("<i2").tobytes()
    events = struct.pack("<B3sI2I2H", 1, bytes([SFREQ, 0, 0]), 2, 1, CUT + 1, 0x7FFE, 0x7FFE)
    path.write_bytes(head + bytes(32 * count) + body + events)
    return path


def signal_file(root, ending):
    """Where a BIDS tree has its one recording."""
    (folder := root / "sub-01" / "eeg").mkdir(parents=True, exist_ok=True)
    return folder / f"sub-01_task-rest_eeg{ending}"


def add_sidecar(file, kind, *rows):
    """Each row's cells are separated by commas."""
    text = "".join(row.replace(",", "\t") + "\n" for row in rows)
    file.with_name(f"sub-01_task-rest_{kind}").write_text(text, "utf-8")
