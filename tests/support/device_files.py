"""Small files in each device's format, holding a signal that the tests know."""

import struct
from datetime import UTC, datetime

import numpy as np

START = 1_700_000_000.0  # Unix time
MUSE = ["TP9", "AF7", "AF8", "TP10"]
INSIGHT = ["AF3", "T7", "Pz", "T8", "AF4"]


def signal(n_channels, n_samples):
    """Channels × samples in microvolts, with two decimals."""
    return np.random.default_rng(1).normal(0, 20, (n_channels, n_samples)).round(2)


def microvolts(reading):
    return reading.raw.get_data() * 1e6


def centred(data):
    return data - np.median(data, axis=1, keepdims=True)


def spans(reading, name):
    """The (first sample, samples) of the annotations with this name."""
    return [
        (round(mark["onset"] * reading.sfreq), round(mark["duration"] * reading.sfreq))
        for mark in reading.raw.annotations
        if mark["description"] == name
    ]


def warned(reading, words):
    return any(words in warning for warning in reading.warnings)


def saved(folder, content, name="recording.dat"):
    """Under a name that gives no format away."""
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def csv(header, rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in [*filter(None, [header]), *rows])


def muse_rows(n=1024, times=None):
    times = np.arange(n) / 256 if times is None else times
    return [
        [f"{START + t:.3f}", *row] for t, row in zip(times, signal(5, len(times)).T, strict=True)
    ]


def muse_lsl(rows, markers=None, column="Marker0"):
    header = ["timestamps", *MUSE, "Right AUX"]
    if markers is None:
        return csv(header, rows)
    return csv([*header, column], [[*row, markers.get(i, 0)] for i, row in enumerate(rows)])


def mind_monitor(
    n=1024, sfreq=256, elements=None, fit=(1, 1, 1, 1), aux=("AUX_RIGHT",), start=START
):
    """Samples arrive in bursts of 12. `elements` maps a sample to the row that precedes it."""
    bands, raws, fits = ([f"{kind}_{name}" for name in MUSE] for kind in ("Alpha", "RAW", "HSI"))
    header = ["TimeStamp", *bands, *raws, *aux, "HeadBandOn", *fits, "Battery", "Elements"]
    rows = []
    for i, values in enumerate((signal(4, n).T + 800).round(2)):
        arrival = (i // 12 * 12 if sfreq > 100 else i) / sfreq + i % 12 / 4000
        stamp = datetime.fromtimestamp(start + arrival, UTC).strftime("%Y-%m-%d %H:%M:%S.%f")[:-3]
        if i in (elements or {}):
            rows.append([stamp, *[""] * (len(header) - 2), elements[i]])
        rows.append([stamp, *[0.5] * 4, *values, *[700.0] * len(aux), 1, *fit, 95.0])
    return csv(header, rows)


def emotivpro(n=512, names=INSIGHT, markers=None, keep=slice(None), stated=128, no_contact=()):
    """`markers` maps a sample to its (MarkerIndex, MarkerValueInt)."""
    title = (
        f"title:study, start timestamp:{START}, headset type:INSIGHT, headset serial:A1B2C3D4, "
        f"subject name:subject-7, sampling rate:eeg_{stated};mot_64, samples:{n}, version:2.1\n"
    )
    header = ["Timestamp", "EEG.Counter", "EEG.Interpolated", *(f"EEG.{name}" for name in names)]
    header += ["EEG.RawCq", "EEG.Battery", "MarkerIndex", "MarkerValueInt"]
    header += [*(f"CQ.{name}" for name in names), "CQ.Overall", "MOT.AccX", "POW.AF3.Theta"]
    quality = [0 if name in no_contact else 4 for name in names]
    rows = [
        [f"{START + i / 128:.6f}", i % 128, 0, *values, 500, 4, *marked, *quality, 100, "", ""]
        for i, values in enumerate((signal(len(names), n).T + 4200).round(2))
        for marked in [(markers or {}).get(i, ("", ""))]
    ]
    return title + csv(header, [rows[i] for i in np.arange(n)[keep]])


def openbci(version, n_channels=8, sfreq=250, n=1000, keep=slice(None), counter=None, data=None):
    """The GUI's layouts: version 2 has no time, 3 a clock, 4 Unix time too, and 6 a header."""
    head = ["%OpenBCI Raw EEG Data", f"%Number of channels = {n_channels}" if version > 3 else "%"]
    head.append(f"%Sample Rate = {sfreq:.1f} Hz")
    if version == 6:
        names = ["Sample Index", *(f"EXG Channel {i}" for i in range(n_channels))]
        names += [*(f"Accel Channel {i}" for i in range(3)), "Timestamp", "Marker Channel"]
        head.append(", ".join([*names, "Timestamp (Formatted)"]))
    data = signal(n_channels, n) + 30_000 if data is None else data
    rows = []
    for i in np.arange(n)[keep]:
        arrival = START + (i // 120 + 1) * 120 / sfreq  # the USB dongle's bursts
        clock = datetime.fromtimestamp(arrival, UTC).strftime("%H:%M:%S.%f")[:-3]
        ending = {
            2: [],
            3: [clock],
            4: [clock, round(arrival * 1000)],
            6: [f"{arrival / 1e9:.15f}E9", 7.0 * (i == 300), f"2023-11-14 {clock}"],
        }[version]
        count = i % 256 if counter is None else counter(i)
        rows.append([count, *(f"{v:.2f}" for v in data[:, i]), "0.012", "0.000", "1.018", *ending])
    return "\n".join(head) + "\n" + csv(None, rows, ", ")


def edf(signals, per_record=128, reserved="", ranges=None, unit="uV", padding=" ", notes=None):
    """`signals` maps labels to stored integers, and `ranges` to (physical, digital) maxima.

    `notes` is the annotation signal's bytes for each record. Unlike a library, this will write a
    header that breaks the standard, as Emotiv does.
    """
    records = len(next(iter(signals.values()))) // per_record
    stored = {k: np.asarray(v).astype(np.int64).astype("<i2") for k, v in signals.items()}
    if notes:
        filled = b"".join(note.ljust(2 * per_record, b"\0") for note in notes)
        stored["EDF Annotations"] = np.frombuffer(filled, "<i2")
    tops = [(ranges or {}).get(label, (16000, 16000)) for label in stored]
    count = len(stored)
    fields = [("0", 8), ("subject-7", 80), ("A1B2C3D4", 80), ("14.11.23", 8), ("22.13.20", 8)]
    fields += [(256 * (count + 1), 8), (reserved, 44), (records, 8), (1, 8), (count, 4)]
    fields += [(label, 16) for label in stored] + [("electrode", 80)] * count + [(unit, 8)] * count
    for side in (0, 1):
        fields += [(0, 8)] * count + [(top[side], 8) for top in tops]
    fields += [("", 80)] * count + [(per_record, 8)] * count + [("", 32)] * count
    header = "".join(str(text).ljust(width, padding) for text, width in fields)
    body = np.stack([values.reshape(records, per_record) for values in stored.values()], axis=1)
    return header.encode("latin-1") + body.tobytes()


def emotiv_edf(n=512, extra=None, **header):
    """The EEG is `signal(5, n) + 4200`, in the converter's steps."""
    steps = np.round((signal(5, n) + 4200) * 1.95)
    signals = {"COUNTER": np.arange(n) % 129, "INTERPOLATED": np.zeros(n)}
    signals |= dict(zip(INSIGHT, steps, strict=True)) | {"GYROX": np.full(n, 1650)}
    signals |= {f"CQ_{name}": np.full(n, 4) for name in INSIGHT} | (extra or {})
    ranges = dict.fromkeys(INSIGHT, (16000, 31200)) | header.pop("ranges", {})
    return edf(signals, ranges=ranges, **header)


def xdf_stream(number, kind, times, values, sfreq=0, labels=(), unit="microvolts", offset=0.0):
    """`values` is samples × channels, or one text for each time. `offset` corrects its clock."""
    is_text = isinstance(values, list)
    channels = "".join(f"<channel><label>{n}</label><unit>{unit}</unit></channel>" for n in labels)
    header = (
        f"<info><name>stream{number}</name><type>{kind}</type>"
        f"<channel_count>{1 if is_text else values.shape[1]}</channel_count>"
        f"<nominal_srate>{sfreq}</nominal_srate>"
        f"<channel_format>{'string' if is_text else 'float32'}</channel_format>"
        f"<desc><channels>{channels}</channels></desc></info>"
    )
    identity = struct.pack("<I", number)
    chunks = [_chunk(2, identity + header.encode())]
    for first in range(0, len(times), 100):
        part = list(zip(times[first : first + 100], values[first : first + 100], strict=True))
        body = b"".join(
            struct.pack("<Bd", 8, time)
            + (_count(len(v.encode())) + v.encode() if is_text else v.astype("<f4").tobytes())
            for time, v in part
        )
        chunks.append(_chunk(3, identity + _count(len(part)) + body))
    chunks += [
        _chunk(4, identity + struct.pack("<dd", t - offset, offset)) for t in (100, 105, 110)
    ]
    return b"".join(chunks)


def xdf(*streams):
    return b"XDF:" + _chunk(1, b"<info><version>1.0</version></info>") + b"".join(streams)


def xdf_eeg(number=1, n=1000, labels=("Fz", "Cz", "Pz"), times=None, scale=1, **more):
    times = 100 + np.arange(n) / 250 if times is None else times
    data = signal(len(labels) or 3, len(times)).T * scale
    return xdf_stream(number, "EEG", times, data, **{"sfreq": 250, "labels": labels} | more)


def _count(number):
    return struct.pack("<BI", 4, number)


def _chunk(tag, content):
    return _count(len(content) + 2) + struct.pack("<H", tag) + content
