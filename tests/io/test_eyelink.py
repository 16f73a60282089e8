import gzip

import mne
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.gaze import THRESHOLDS
from vigilance.errors import InputError
from vigilance.features.gaze_events import SOURCES, clean_track
from vigilance.features.gaze_features import window_features
from vigilance.io import long_text
from vigilance.io.eyelink import is_eyelink, read_eyelink


def block(start, eyes="LEFT", rate=500, step=2, n=40, cells="100.5\t200.0\t900.0", kind="GAZE"):
    samples = "".join(f"{int(start + step * i)}\t{cells}\t...\n" for i in range(n))
    return (
        f"START\t{start}\t{eyes}\tSAMPLES\tEVENTS\nPUPIL\tAREA\n"
        f"SAMPLES\t{kind}\t{eyes}\tRATE\t{rate}.00\tTRACKING\tCR\n"
        f"{samples}END\t{int(start + step * n)}\tSAMPLES\tEVENTS\tRES\t40.00\t50.00\n"
    )


WHOLE = (
    "** CONVERTED FROM a.edf\nMSG\t999000 DISPLAY_COORDS 0 0 1023 767\n"
    + block(1_000_000)
    + "EFIX L 1000000\t1000018\t20\t100.5\t200.0\t900\n"
    + "ESACC L 1000020\t1000038\t20\t100.0\t200.0\t180.0\t200.0\t2.00\t150\n"
    + "EBLINK L 1000060\t1000068\t10\n"
    + "MSG\t1000010 grün 7\nMSG\t1000020 -14 shown\nMSG\t1000021 !V TRIAL_VAR a b\nMSG 1000050 12\n"
    + "INPUT\t1000040\t5\nINPUT\t1000042\t5\nINPUT\t1000044\t0\n"
    + block(1_000_200)
)


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("asc") / "é: a.asc"

    def reader(content):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_eyelink(path)

    return reader


@pytest.mark.parametrize(
    ("name", "sfreq", "eyes"),
    [
        ("binoRemote250.asc.gz", 250, ["left", "right"]),
        ("eyelink_monocular_no_dummy_example.asc", 500, ["left"]),
        ("mono2000.asc.gz", 2000, ["right"]),
        ("monoRemote500.asc.gz", 500, ["left"]),
        ("test_eyelink.asc", 500, ["left", "right"]),
        ("test_eyelink_HREF.asc", 1000, ["right"]),
    ],
)
def test_every_sample_of_a_real_file_is_read(mirror, name, sfreq, eyes):
    path = mirror / "eyelink" / name
    content = gzip.decompress(path.read_bytes()) if name.endswith(".gz") else path.read_bytes()
    track = read_eyelink(path)
    assert is_eyelink(path)
    assert (track.sfreq, list(track.eyes)) == (sfreq, eyes)
    assert len(track.times) == sum(line[:1].isdigit() for line in content.splitlines())
    assert np.diff(track.times).min() == pytest.approx(1 / sfreq)
    assert not any("could not be read" in warning for warning in track.warnings)
    assert not clean_track(track, THRESHOLDS).events.empty


@pytest.mark.filterwarnings("ignore:The inplace keyword")
def test_counts_are_as_published_and_samples_as_mne_reads_them(mirror):
    path = mirror / "eyelink" / "test_eyelink.asc"
    track = read_eyelink(path)
    counts = track.events["kind"].value_counts().to_dict()
    assert counts == {"fixation": 252, "saccade": 252, "blink": 26}
    raw = mne.io.read_raw_eyelink(path, verbose="error")
    for name, eye in track.eyes.items():
        theirs = raw.get_data([f"xpos_{name}", f"ypos_{name}"])[:, : len(track.times)]
        np.testing.assert_allclose([eye.x, eye.y], theirs)


def test_href_angles_give_the_amplitudes_that_the_tracker_states(mirror):
    track = read_eyelink(mirror / "eyelink" / "test_eyelink_HREF.asc")
    gaze = np.array(track.degrees("right"))
    for saccade in track.events.query("kind == 'saccade'").itertuples():
        ends = np.searchsorted(track.times, [saccade.onset, saccade.onset + saccade.duration])
        assert np.hypot(*np.diff(gaze[:, ends])) == pytest.approx(saccade.amplitude, rel=0.15)


def test_events_markers_and_scale(read):
    track = read(WHOLE)
    saccade = track.events.iloc[1]
    assert list(saccade) == ["left", "saccade", pytest.approx(0.02), 0.02, 2.0, 150.0]
    assert [(round(onset, 6), name) for onset, _, name in track.markers] == [
        (0.01, "grün 7"),
        (0.034, "shown"),
        (0.04, "5"),
        (0.05, "12"),
    ]
    assert (track.pupil_measure, track.times[40]) == ("area", pytest.approx(0.2))


def test_without_a_screen_degrees_follow_the_tracker_s_scale(read):
    track = read(block(1_000_000) + block(1_000_080, cells="180.5\t250\t900"))
    assert [np.ptp(axis) for axis in track.degrees("left")] == [80 / 40, 50 / 50]


@pytest.mark.parametrize(
    "content",
    [
        gzip.compress(WHOLE.encode()),
        WHOLE.encode("utf-8-sig"),
        WHOLE.encode("utf-16"),
        WHOLE.encode("cp1252"),
        WHOLE.replace("\n", "\r\n\r\n"),
        WHOLE.replace("\n", "\r"),
        WHOLE.replace("\t", "  "),
        WHOLE.replace("100.5", "100,5"),
        WHOLE.rstrip(),
    ],
    ids=["gzip", "bom", "utf16", "cp1252", "crlf", "cr", "spaces", "commas", "no last newline"],
)
def test_other_ways_of_saving_read_the_same(read, content):
    track, clean = read(content), read(WHOLE)
    np.testing.assert_array_equal(track.eyes["left"], clean.eyes["left"])
    assert (track.markers, track.warnings) == (clean.markers, clean.warnings)


def test_a_block_of_missing_samples_is_nan(read):
    track = read(block(1_000_000, cells=".\t.\t0.0") + block(1_000_080))
    assert np.isnan(np.array(track.eyes["left"])[:, :40]).all()
    assert (track.eyes["left"].x[40:] == 100.5).all()
    assert "lost throughout" in read(block(1_000_000, cells=".\t.\t0.0")).warnings[0]


def test_two_eyes_turning_into_one(read):
    both = block(1_000_000, "LEFT\tRIGHT", cells="1\t2\t3\t4\t5\t6")
    track = read(both + block(1_000_080, "RIGHT", cells="7\t8\t9"))
    np.testing.assert_array_equal(track.eyes["left"].x[39:41], [1, np.nan])
    np.testing.assert_array_equal(track.eyes["right"].x[39:41], [4, 7])
    assert "same eyes" in track.warnings[0]


def test_timestamps_outrank_the_header(read):
    track = read(block(1_000_000, rate=500, step=5))
    assert track.sfreq == 200
    assert "says 500 Hz" in track.warnings[0]


@pytest.mark.parametrize("stamp", ["9000020", "1000002"])
def test_one_stray_timestamp_costs_one_sample(read, stamp):
    track = read(block(1_000_000).replace("1000020", stamp))
    assert (len(track.times), track.duration) == (39, pytest.approx(0.08))


def test_a_cut_file_keeps_its_whole_lines(read):
    text = block(1_000_000, n=3000)
    track = read(text[: text.index("1000020") + len("1000020\t100.5\t200.0\t9")])
    assert list(track.eyes["left"].pupil) == [900] * 10
    assert "cut short" in track.warnings[0]
    packed = gzip.compress(text.encode())
    track = read(packed[: len(packed) // 2])
    assert 1000 < len(track.times) < 3000
    assert "archive is cut short" in track.warnings[0]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "no START line"),
        (block(1_000_000, n=0), "no gaze samples"),
        (block(1_000_000, kind="PUPIL"), "edf2asc -sg"),
        (block(1_000_000, cells="a\tb\tc"), "line 4"),
        (block(2_000_000) + block(1_000_000), "step back"),
        (block(1_000_000) + block(2_000_000, rate=250, step=4), "changes between its blocks"),
        (b"\x1f\x8b" + bytes(40), "damaged gzip"),
    ],
    ids=lambda value: value[:12] if isinstance(value, str) else "bytes",
)
def test_refusals_name_file_and_cause(read, content, cause):
    with pytest.raises(InputError, match=rf"a\.asc.*{cause}"):
        read(content)


@pytest.mark.parametrize("limit", ["MAX_BYTES", "MAX_LINES"])
def test_limits_count_the_unpacked_text(read, monkeypatch, limit):
    monkeypatch.setattr(long_text, limit, 5000)
    with pytest.raises(InputError, match="over the limit"):
        read(gzip.compress(b"\n" * 10_000))


def test_other_files_are_not_taken_for_eyelink(tmp_path):
    (tmp_path / "eeg.asc").write_text("Fp1 Fp2\n1.0 2.0\n")
    assert not any(map(is_eyelink, [tmp_path / "eeg.asc", tmp_path / "absent", tmp_path]))


_WORDS = [b"\n", b"\t", b".", b"-", b"9" * 30, b"e300", b" nan ", b" inf ", b" RIGHT ", b"\nEND "]
_EDITS = st.tuples(
    st.integers(0, len(WHOLE)), st.integers(0, 60), st.sampled_from(_WORDS) | st.binary(max_size=4)
)


@pytest.mark.filterwarnings("error")
@settings(max_examples=100)
@given(st.lists(_EDITS, max_size=6), st.integers(0, 2 * len(WHOLE)), st.sampled_from(SOURCES))
def test_an_altered_file_gives_features_or_a_clear_error(read, edits, cut, source):
    content = WHOLE.encode()
    for start, length, new in edits:
        content = content[:start] + new + content[start + length :]
    try:
        track = read(content[: len(content) - cut // 3])
        clean = clean_track(track, THRESHOLDS, source)
    except InputError as error:
        assert "a.asc" in str(error) or "degrees" in str(error) or "geometry" in str(error)
        return
    assert track.times[0] == 0
    assert (np.diff(track.times) > 0).all()
    assert not np.isinf(window_features(clean, [0, 0.2], 0.05).to_numpy()).any()


@given(st.integers(0, 600), st.binary(max_size=2))
def test_an_altered_archive_gives_true_samples_or_a_clear_error(read, place, new):
    packed = gzip.compress(WHOLE.encode(), mtime=0)
    try:
        track = read(packed[:place] + (new + packed[place + len(new) :] if new else b""))
    except InputError as error:
        assert "a.asc" in str(error)
        return
    assert (track.eyes["left"].x == 100.5).all()
