"""Whatever happened to a file, its reader gives a sound recording or an error that names it."""

import gzip
import io
import json
import zipfile

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support import device_files as make
from vigilance.errors import InputError
from vigilance.io.devices.read import read_device_file
from vigilance.io.devices.reading import ReadOptions


def zipped(text):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr(zipfile.ZipInfo("a.csv"), text, zipfile.ZIP_DEFLATED)
    return content.getvalue()


NOTES = [b"+0\x14\x14\0+0.5\x151\x14go\x14\0", b"+3\x14\x14\0"]
MARKER = {"index": 1, "label": "go", "value": 2, "startDatetime": "2023-11-14T22:13:20.1+00:00"}
FILES = {
    "muse-lsl": make.muse_lsl(make.muse_rows(40), {9: 2}),
    "mind-monitor": make.mind_monitor(48, elements={12: "/muse/elements/blink"}),
    "zip": zipped(make.mind_monitor(48)),
    "gzip": gzip.compress(make.muse_lsl(make.muse_rows(40)).encode(), mtime=0),
    "emotivpro": make.emotivpro(30, markers={9: (1, 2)}),
    "emotiv-markers": json.dumps({"Markers": [MARKER]}),
    "emotiv-edf": make.emotiv_edf(128, ranges={"Pz": (16000, 1520000)}),
    "edf": make.edf(
        {"Fz": make.signal(1, 64)[0], "Status": np.arange(64) == 9}, 32, "EDF+D", notes=NOTES
    ),
    "openbci-3": make.openbci(3, 4, n=40),
    "openbci-6": make.openbci(6, 4, n=40),
    "xdf": make.xdf(make.xdf_eeg(n=20), make.xdf_stream(2, "Markers", [100.02], ["go"])),
    "table": make.csv(
        ["t", "Fz", "class"], [[i / 250, v, i // 9] for i, v in enumerate(make.signal(1, 30)[0])]
    ),
}
TROUBLE = [
    b"",
    b"\0",
    b"\n",
    b",",
    b";",
    b'"',
    b"-",
    b"9",
    b"0",
    b" ",
    b"nan",
    b"1e308",
    b"\xff" * 4,
]
EDITS = st.lists(
    st.tuples(
        st.integers(0, 400) | st.integers(0, 10_000),  # headers take more than their share
        st.sampled_from(TROUBLE) | st.binary(max_size=8),
        st.none() | st.integers(0, 40),
    ),
    max_size=4,
)


def damaged(content, edits, kept):
    """Each edit overwrites bytes, or replaces so many of them."""
    content = bytearray(content.encode() if isinstance(content, str) else content)
    for place, new, replaced in edits:
        start = place % (len(content) + 1)
        content[start : start + (len(new) if replaced is None else replaced)] = new
    return bytes(content[: round(len(content) * kept)])


def read(folder, name, content):
    path = make.saved(folder, content, "a.csv")
    if name == "emotiv-markers":
        path.rename(folder / "a.json")
        make.saved(folder, FILES["emotivpro"], "a.csv")
    return read_device_file(path, ReadOptions(unit="uV" if name == "table" else None))


@pytest.mark.parametrize("name", FILES)
def test_the_undamaged_file_is_read(tmp_path, name):
    assert read(tmp_path, name, FILES[name]).eeg_channels


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", FILES)
@settings(max_examples=40)
@given(edits=EDITS, kept=st.just(1.0) | st.floats(0, 1))
def test_data_or_a_clear_error(tmp_path_factory, name, edits, kept):
    folder = tmp_path_factory.getbasetemp() / f"damaged-{name}"
    folder.mkdir(exist_ok=True)
    try:
        reading = read(folder, name, damaged(FILES[name], edits, kept))
    except InputError as error:
        assert str(error).startswith(str(folder))
    else:
        assert reading.eeg_channels
        assert np.isfinite(reading.raw.get_data()).all()
