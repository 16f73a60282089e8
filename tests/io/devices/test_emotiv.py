import json
from datetime import UTC, datetime

import numpy as np
import pytest

from tests.support import device_files as make
from tests.support.device_files import centred, microvolts, saved, spans, warned
from vigilance.errors import InputError
from vigilance.io.devices.read import companions, read_device_file

EEG = centred(make.signal(5, 512))
HALF_STEPS = 1 / 1.95


def note(index, label, value, start, end):
    start, end = (datetime.fromtimestamp(make.START + t, UTC).isoformat() for t in (start, end))
    names = {"index": index, "label": label, "value": value}
    return names | {"startDatetime": start, "endDatetime": end}


@pytest.mark.parametrize("names", [make.INSIGHT, ["Cz", "FCz", "PO9", "FT10", "LL"]])
@pytest.mark.parametrize("first_line", [0, 1], ids=["title", "no title"])
def test_csv_gives_only_the_eeg_without_its_offset(tmp_path, names, first_line):
    text = "\n".join(make.emotivpro(names=names).split("\n")[first_line:])
    reading = read_device_file(saved(tmp_path, text))
    assert (reading.format, reading.sfreq, reading.raw.ch_names) == ("emotivpro-csv", 128, names)
    np.testing.assert_allclose(microvolts(reading), EEG, atol=1e-6)


def test_csv_with_its_columns_listed_in_the_title(tmp_path):
    labels = " ".join(["COUNTER", "INTERPOLATED", *make.INSIGHT, "RAW_CQ", "GYROX", "MARKER"])
    title = f"title:a, sampling:128, subject:subject-7, labels:{labels}, chan:10, units:emotiv\n"
    rows = [[i % 128, 0, *(v + 4200), 0, 1650, 3 * (i == 99)] for i, v in enumerate(EEG.T)]
    reading = read_device_file(saved(tmp_path, title + make.csv(None, rows)))
    assert (reading.eeg_channels, spans(reading, "3")) == (make.INSIGHT, [(99, 0)])
    np.testing.assert_allclose(microvolts(reading), EEG, atol=1e-6)


def test_contact_quality_0_marks_a_channel_bad(tmp_path):
    reading = read_device_file(saved(tmp_path, make.emotivpro(no_contact=["Pz"])))
    assert reading.raw.info["bads"] == ["Pz"]


def test_lost_rows_are_a_gap(tmp_path):
    text = make.emotivpro(n=1024, keep=np.r_[:200, 500:1024])  # more than the counter can count
    assert spans(read_device_file(saved(tmp_path, text)), "BAD_gap") == [(200, 300)]


@pytest.mark.parametrize(
    ("name", "beside"), [("a.csv", "a.marker.json"), ("a.md.bp.csv", "a.json")]
)
def test_markers_take_their_names_from_the_json(tmp_path, name, beside):
    path = saved(tmp_path, make.emotivpro(markers={64: (1, 22), 128: (2, 3), 256: (-2, 3)}), name)
    notes = [note(1, "tone", 22, 0.5, 0.5), note(2, "rest", 3, 1, 2), note(3, "late", "", 3, 3)]
    file = saved(tmp_path, json.dumps({"Markers": notes}), beside)
    reading = read_device_file(path)
    found = {name: spans(reading, name) for name in reading.events}
    assert found == {"tone/22": [(64, 0)], "rest/3": [(128, 128)], "late": [(384, 0)]}
    assert companions(path) == [file]


def test_markers_take_their_names_from_the_interval_table(tmp_path):
    path = saved(tmp_path, make.emotivpro(markers={128: (1, 3)}), "a.md.csv")
    header = ["latency", "duration", "type", "marker_value", "key", "timestamp", "marker_id"]
    table = make.csv(header, [[1, 2, "Eyes_Closed", 3, -1, make.START + 1, 1]])
    saved(tmp_path, table, "a_intervalMarker.csv")
    assert spans(read_device_file(path), "Eyes_Closed/3") == [(128, 256)]


@pytest.mark.parametrize("notes", [None, [note(1, "other", 1, 1e7, 1e7)]], ids=["none", "foreign"])
def test_markers_without_their_json_keep_their_codes(tmp_path, notes):
    if notes:
        saved(tmp_path, json.dumps({"Markers": notes}), "a.json")
    reading = read_device_file(saved(tmp_path, make.emotivpro(markers={64: (1, 22)}), "a.csv"))
    assert reading.events == {"22": 1}
    assert warned(reading, "Keep the JSON file")


def test_a_broken_json_is_named(tmp_path):
    saved(tmp_path, '{"Markers": [3]}', "a.json")
    with pytest.raises(InputError, match=r"a\.json: not a list of markers"):
        read_device_file(saved(tmp_path, make.emotivpro(), "a.csv"))


def test_testbench_edf_with_nuls_in_its_header(tmp_path):
    extra = {"MARKER": 5 * (np.arange(512) == 200), "CQ_T7": np.zeros(512)}
    reading = read_device_file(saved(tmp_path, make.emotiv_edf(extra=extra, padding="\0")))
    assert (reading.format, reading.raw.ch_names) == ("emotiv-testbench-edf", make.INSIGHT)
    assert (spans(reading, "5"), reading.raw.info["bads"]) == ([(200, 0)], ["T7"])
    np.testing.assert_allclose(microvolts(reading), EEG, atol=HALF_STEPS)


def test_emotivpro_edf_with_samples_that_the_software_made_up(tmp_path):
    rows = np.arange(512)
    extra = {"INTERPOLATED": (rows >= 100) & (rows < 140), "MarkerIndex": rows == 300}
    extra |= {"MarkerValueInt": 8 * (rows == 300), "TIME_STAMP_s": rows // 128}
    extra |= {"TIME_STAMP_ms": rows % 128 * 1000 / 128}
    reading = read_device_file(saved(tmp_path, make.emotiv_edf(extra=extra)))
    assert (reading.format, reading.sfreq) == ("emotivpro-edf", 128)
    assert (spans(reading, "BAD_gap"), spans(reading, "8")) == ([(100, 40)], [(300, 0)])


def test_numbers_that_overflowed_16_bits_are_restored(tmp_path):
    true = np.round((make.signal(1, 512)[0] * 15 + 4200) * 1.95) / 1.95  # leaps past one wrap
    content = make.emotiv_edf(extra={"Pz": np.round(true * 95)}, ranges={"Pz": (16000, 1520000)})
    reading = read_device_file(saved(tmp_path, content))
    np.testing.assert_allclose(microvolts(reading)[2], true - np.median(true), atol=0.02)


def test_overflowed_numbers_off_the_converters_steps_are_bad(tmp_path):
    stored = (make.signal(1, 512)[0] + 4200) * 95
    content = make.emotiv_edf(extra={"Pz": stored}, ranges={"Pz": (16000, 1520000)})
    assert read_device_file(saved(tmp_path, content)).raw.info["bads"] == ["Pz"]


def test_no_name_serial_or_date_is_kept(tmp_path):
    for content in (make.emotivpro(), make.emotiv_edf()):
        reading = read_device_file(saved(tmp_path, content))
        everything = repr([dict(reading.raw.info), reading.warnings, reading.events])
        assert not any(secret in everything for secret in ("subject-7", "A1B2C3D4", "2023"))
