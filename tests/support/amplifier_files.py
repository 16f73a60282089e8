"""Small files of the lab amplifiers: by the makers' libraries where they write, else by hand."""

import ctypes
import struct
from datetime import UTC, datetime, timedelta

import numpy as np

START = datetime(2024, 3, 1, 10, tzinfo=UTC)
ANT_DAY = (START - datetime(1899, 12, 30, tzinfo=UTC)) / timedelta(days=1)


def neuroscan(path, names, data, sfreq, width=2, events=(), block=1, rows=0, table_type=2):
    """An event is (row, stimulus, keyboard, flags). A step is 0.1 µV, or 0.01 with 32 bits."""
    step = 0.1 if width == 2 else 0.01
    counts = np.round(data / step).astype(f"<i{width}")
    body = counts.reshape(len(names), -1, block).transpose(1, 0, 2).tobytes()
    head = bytearray(900 + 75 * len(names))
    head[:11], head[225:233], head[235:243] = b"Version 3.0", b"03/01/24", b"10:00:00"
    struct.pack_into("<H4xH", head, 370, len(names), sfreq)
    struct.pack_into("<i", head, 864, rows)
    struct.pack_into("<ifi", head, 886, len(head) + len(body), 1, block * width if block > 1 else 1)
    for i, name in enumerate(names):
        struct.pack_into(
            "<10s9xff32xf8xf", head, 900 + 75 * i, name.encode(), i, i * i, 204.8, step
        )
    table = b""
    for row, *codes in events:
        offset = row if table_type == 3 else len(head) + row * width * len(names)
        table += struct.pack("<HBBi", *codes, offset) + bytes(0 if table_type == 1 else 11)
    path.write_bytes(head + body + struct.pack("<Bii", table_type, len(table), 0) + table)
    return path


def ant(path, names, data, sfreq, triggers=(), rf64=0):
    """By libeep, whose start date and triggers only C can set. A trigger is (row, code)."""
    from antio.libeep import pyeep

    libeep = ctypes.CDLL(pyeep.__file__)
    channels = pyeep.create_channel_info()
    for name in names:
        pyeep.add_channel(channels, name, "CPz", "uV")
    file = pyeep.write_cnt(str(path), sfreq, channels, rf64)
    about = libeep.libeep_create_recinfo()
    libeep.libeep_set_start_date_and_fraction(about, ctypes.c_double(ANT_DAY), ctypes.c_double(0))
    libeep.libeep_add_recording_info(file, about)
    pyeep.add_samples(file, data.T.ravel().tolist(), len(names))
    for row, code in triggers:
        libeep.libeep_add_trigger(file, ctypes.c_uint64(row), code.encode())
    pyeep.close(file)
    return path


def ant_events(path, events):
    """An event is (seconds by the clock, duration, code, condition, description)."""

    def text(words):
        return bytes([len(words)]) + words.encode()

    def named(kind):
        return struct.pack("<i", -1) + text(f"class dc{kind}_c")

    content = struct.pack("<6i", 0, 0, 0, 103, 0, 0) + named("EventsLibrary") + text("")
    content += struct.pack("<I", len(events))
    for seconds, duration, code, condition, description in events:
        fields = [text("EventCode") + struct.pack("<hi", 3, code)]
        if wide := condition.encode("utf-16-le"):
            fields.append(text("Condition") + struct.pack("<hi", 8, len(wide)) + wide)
        content += named("EventMarker") + bytes(4 + 16 + 4) + text("") * 2
        # A little past the sample, since libeep rounds down.
        day, fraction = ANT_DAY + int(seconds) / 86400, seconds % 1 + 1e-4
        content += struct.pack("<iib4d", 1, 0, 1, duration, 0, day, fraction)
        content += struct.pack("<i", len(fields)) + b"".join(f + text("") for f in fields)
        content += text("") * 2 + text(description) + bytes(5)
    path.with_suffix(".evt").write_bytes(content)


def mff(path, epochs, sfreq, events=(), ecg=None):
    """By mffpy. An epoch is (33 channels, seconds of pause before it), an event (seconds, code)."""
    from mffpy.writer import BinWriter, Writer

    writer, signal = Writer(str(path)), BinWriter(sfreq)
    writer.addxml("fileInfo", recordTime=START)
    writer.add_coordinates_and_sensor_layout("HydroCel GSN 32 1.0")
    for data, pause in epochs:
        signal.add_block(data.astype(np.float32), offset_us=round(pause * 1e6))
    writer.addbin(signal)
    listed = [
        {"beginTime": START + timedelta(seconds=seconds), "duration": 1000, "code": code}
        for seconds, code in events
    ]
    writer.addxml("eventTrack", name="task", trackType="STIM", events=listed)
    if ecg is not None:
        body = BinWriter(sfreq, "PNSData")
        body.add_block(np.array([ecg, ecg], np.float32))
        writer.addbin(body)
    writer.write()
    if ecg is not None:
        sensor = "<sensor><name>{}</name><unit>uV</unit></sensor>"
        sensors = sensor.format("ECG") + sensor.format("Resp. Effort Chest")
        (path / "pnsSet.xml").write_text(
            f'<PNSSet xmlns="http://www.egi.com/pnsSet_mff"><sensors>{sensors}</sensors></PNSSet>'
        )
    return path


def egi_raw(path, data, sfreq, version=4, events=None):
    """`events` gives each code's rows. Version 2 holds steps of 400 / 2**12 µV."""
    events, (bits, span) = events or {}, (12, 400) if version == 2 else (0, 0)
    states = np.zeros((len(events), data.shape[1]))
    for state, rows in zip(states, events.values(), strict=True):
        state[rows] = 1
    values = np.vstack([np.round(data * 2**bits / span) if bits else data, states])
    facts = (sfreq, len(data), 1, bits, span, data.shape[1], len(events))
    head = struct.pack(">i6hi5hih", version, *START.timetuple()[:6], 0, *facts)
    number = {2: ">i2", 6: ">f8"}.get(version, ">f4")
    path.write_bytes(head + "".join(events).encode() + values.T.astype(number).tobytes())
    return path


def _curry_list(name, lines):
    rows = "".join(f"{line}\n" for line in lines)
    return (
        f"\n{name} START\n{name} END\n\n{name} START_LIST\t# Do not edit!\n{rows}{name} END_LIST\n"
    )


def curry(folder, version, eeg, others, data, sfreq, events=None, places=None, **changed):
    """An event is (first row, last row, code, remark). Returns the file of samples."""
    file = folder / ("rest.dat" if version == 7 else "rest.cdt")
    endings = {7: (".dap", ".cef"), 8: (".cdt.dpa", ".cdt.cef"), 9: (".cdt.dpo", ".cdt.ceo")}
    header_file, events_file = (file.with_suffix(ending) for ending in endings[version])
    words = ("Year", "Month", "Day", "Hour", "Min", "Sec", "Millisec")
    facts = {f"Start{w}": n for w, n in zip(words, (*START.timetuple()[:6], 0), strict=True)}
    facts |= {"FileVersion": version * 100, "NumSamples": data.shape[1], "NumChannels": len(data)}
    facts |= {"NumTrials": 1, "SampleFreqHz": sfreq, "SampleTimeUsec": 1e6 / sfreq}
    facts |= {"DataFormat": 6, "DataSampOrder": "SAMP", "DataByteOrder": "INTEL"}
    facts |= {"AmplifierInfo": "", **changed}
    header = "".join(f"   {key} = {value}\n" for key, value in facts.items())
    labels, places = "", iter(places or range(1, len(data) + 1))
    for group, names in {"": eeg, "_OTHERS": others}.items():
        header += f"DEVICE_PARAMETERS{group} START\n   DataUnit = uV\n"
        header += f"   NumChanThisGroup = {len(names)}\nDEVICE_PARAMETERS{group} END\n"
        header += _curry_list(f"CHAN_IN_FILE{group}", [next(places) for _ in names])
        labels += _curry_list(f"LABELS{group}", names)
    header += _curry_list("IMPEDANCE_VALUES", [" ".join(["5000"] * len(data))])
    header += _curry_list("EPOCH_INFORMATION", [])
    labels += _curry_list("SENSORS", [f"{10 * i} 20 80" for i in range(len(eeg))])
    header_file.write_text(header + ("" if version == 7 else labels), newline="\r\n")
    if version == 7:
        file.with_suffix(".rs3").write_text(labels, newline="\r\n")
    if events:
        rows = [f"{a}\t0\t{code}\t-1\t{a}\t{b}\t0\t0\t0\t0\t0" for a, b, code, _ in events]
        remarks = _curry_list("REMARK_LIST", [remark for *_, remark in events])
        events_file.write_text(_curry_list("NUMBER_LIST", rows) + remarks, newline="\r\n")
    ordered = data if facts["DataSampOrder"] == "CHAN" else data.T
    if facts["DataFormat"] == "ASCII":
        np.savetxt(file, ordered)
    else:
        file.write_bytes(ordered.astype("<f4").tobytes())
    return file


def nedf(path, names, data, triggers, motion=3):
    montage = "".join(f"<Channel{i}>{name}</Channel{i}>" for i, name in enumerate(names, 1))
    header = (
        "<nedf><NEDFversion>1.4</NEDFversion>"
        f"<NumberOfChannelsOfAccelerometer>{motion}</NumberOfChannelsOfAccelerometer><EEGSettings>"
        f"<TotalNumberOfChannels>{len(names)}</TotalNumberOfChannels>"
        f"<NumberOfRecordsOfEEG>{data.shape[1]}</NumberOfRecordsOfEEG>"
        f"<EEGSamplingRate>500</EEGSamplingRate><EEGMontage>{montage}</EEGMontage>"
        "</EEGSettings></nedf>"
    )
    content = bytearray(header.encode().ljust(10240, b"\0"))
    for row, sample in enumerate(np.round(data.T * 6 * 8388607 / 2.4e6).astype(int).tolist()):
        content += b"" if row % 5 else b"\1\2" * motion
        content += b"".join(value.to_bytes(3, "big", signed=True) for value in sample)
        content += struct.pack(">i", triggers.get(row, 0))
    path.write_bytes(content)
    return path
