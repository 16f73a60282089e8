import gzip
import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import mne
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import vigilance
from tests.support.bids import validate
from tests.support.gaze import THRESHOLDS, scan
from vigilance.errors import InputError
from vigilance.features.gaze_events import clean_track
from vigilance.io.bids_write import write_description, write_recording
from vigilance.io.events import Event
from vigilance.io.eye_bids import read_eye_files, screen_sidecar, write_eye_track
from vigilance.io.eye_index import eye_file_suffixes, find_eye_files
from vigilance.io.eye_track import Eye, EyeTrack, Screen, event_table
from vigilance.recording import Recording

RECORDING = Recording("sub-01_task-a")
SCREEN = Screen((1000, 500), (0.5, 0.25), 0.25)
ABOUT = {
    "SamplingFrequency": 500,
    "StartTime": -2.5,
    "Columns": ["timestamp", "x_coordinate", "y_coordinate", "pupil_size"],
    "RecordedEye": "left",
    "timestamp": {"Units": "ms"},
}
SAMPLES = "".join(f"{7000 + 2 * row}\t1000\t250\t3.5\n" for row in range(20))


def two_eyes():
    times, x, y = scan([(0.3, 0.04, 100)], [(0.6, 0.1)], seconds=1)
    eye = Eye(x + 500, y + 250, np.where(np.isnan(x), np.nan, 900))
    events = event_table(
        [("left", "saccade", 0.3, 0.04, 5.5, 200), ("right", "blink", 0.6, 0.1, np.nan, np.nan)]
    )
    markers = [Event(-0.5, 0, "=SUM(1)"), Event(0.1, 0, "007"), Event(0.2, 0, 'say "grün"')]
    eyes = {"left": eye, "right": eye._replace(x=eye.x + 3)}
    return EyeTrack(times, 500, eyes, events, markers, screen=SCREEN, pupil_measure="area")


def read(root):
    return read_eye_files(find_eye_files(root, RECORDING))


def save(root, samples=SAMPLES, events=None, source="timestamp", number=1, **about):
    stem = root / f"{RECORDING.stem}_recording-eye{number}"
    stem.parent.mkdir(parents=True, exist_ok=True)
    tables = {"physio": (samples, ABOUT | about)}
    if events is not None:
        columns = ["onset", "duration", "trial_type", "message"]
        tables["physioevents"] = (events, {"Columns": columns, "OnsetSource": source})
    for kind, (text, sidecar) in tables.items():
        content = text.encode() if isinstance(text, str) else text
        Path(f"{stem}_{kind}.tsv.gz").write_bytes(gzip.compress(content))
        Path(f"{stem}_{kind}.json").write_text(json.dumps(sidecar))
    return root


def test_the_published_example(mirror):
    recording = Recording("sub-EP10_ses-01_task-dots_run-01")
    track = read_eye_files(find_eye_files(mirror / "bids" / "eyetrack-layout", recording))
    assert (track.sfreq, len(track.times), track.start_time) == (10, 51, 0)
    assert track.screen == Screen((800, 600), (0.29, 0.18), 0.68)
    assert track.eyes["left"].x[0] == pytest.approx(85.0929074)
    assert track.events["kind"].value_counts().to_dict() == {
        "fixation": 3,
        "saccade": 2,
        "blink": 1,
    }
    assert "too slow" in clean_track(track, THRESHOLDS).notes[0]


def test_what_is_written_is_valid_and_reads_back(tmp_path):
    raw = mne.io.RawArray(np.ones((1, 200)) * 1e-6, mne.create_info(["Cz"], 100, "eeg"), verbose=0)
    write_recording(raw.set_annotations(mne.Annotations(0, 1, "a")), RECORDING, tmp_path)
    about = dict.fromkeys(["title", "description", "credit", "licence", "simulated"], "test")
    write_description(tmp_path, about | {"subjects": ["01"]})
    track = two_eyes()
    files = write_eye_track(track, RECORDING, tmp_path)
    without_screen = Recording("sub-01_task-b")
    write_recording(raw, without_screen, tmp_path)
    write_eye_track(replace(track, screen=None), without_screen, tmp_path)
    validate(tmp_path)
    assert [file.name for file in files] == [RECORDING.name + end for end in eye_file_suffixes(2)]
    assert "onset" in json.loads((tmp_path / f"{RECORDING.stem}_events.json").read_text())

    back = read(tmp_path)
    np.testing.assert_allclose(list(back.eyes.values()), list(track.eyes.values()), atol=1e-4)
    pd.testing.assert_frame_equal(back.events, track.events)
    assert (back.markers, back.screen, back.pupil_measure) == (track.markers, SCREEN, "area")
    assert back.start_time is None
    assert b"\t=SUM" not in gzip.decompress(files[2].read_bytes())
    before = [file.read_bytes() for file in files]
    assert [file.read_bytes() for file in write_eye_track(track, RECORDING, tmp_path)] == before


def test_folders_in_messages_are_not_written(tmp_path):
    names = [r"load C:\Users\Some One\cat.png", "load /home/someone/cat.png", "start/block"]
    markers = [Event(index, 0, name) for index, name in enumerate(names)]
    write_eye_track(replace(two_eyes(), markers=markers), RECORDING, tmp_path)
    assert [name for *_, name in read(tmp_path).markers] == [*["load cat.png"] * 2, "start/block"]


@pytest.mark.parametrize(
    ("x", "units", "origin"),
    [
        (1000, "pixel", ["top", "left"]),
        (500, "pixel", ["center", "center"]),
        (50, "cm", ["top", "left"]),
        (45, "deg", ["top", "left"]),
        (np.pi / 4, "rad", ["top", "left"]),
    ],
)
def test_an_edge_as_far_from_the_centre_as_the_eye_is_at_45_degrees(tmp_path, x, units, origin):
    save(tmp_path, SAMPLES.replace("1000", str(x)), x_coordinate={"Units": units})
    sidecar = screen_sidecar(SCREEN)
    sidecar["StimulusPresentation"]["ScreenOrigin"] = origin
    (tmp_path / "task-a_events.json").write_text(json.dumps(sidecar))
    (tmp_path / "task-b_events.json").write_text("not this task's")
    assert read(tmp_path).degrees("left")[0] == pytest.approx(45)


def test_the_screen_can_be_given_and_is_asked_for(tmp_path):
    files = find_eye_files(save(tmp_path), RECORDING)
    assert read_eye_files(files, SCREEN).degrees("left")[0] == pytest.approx(45)
    with pytest.raises(InputError, match="ScreenDistance"):
        read_eye_files(files).degrees("left")


@pytest.mark.parametrize(("source", "onset"), [("timestamp", 7010), ("n/a", 5)])
def test_onsets_by_timestamp_or_by_row(tmp_path, source, onset):
    events = f"{onset}\t0.02\tBAD_blink\tn/a\n{onset}\tn/a\tn/a\tgo\nn/a\t1\tsaccade\tn/a\n"
    track = read(save(tmp_path, events=events, source=source))
    assert list(track.events.iloc[0, 1:4]) == ["blink", pytest.approx(0.01), 0.02]
    assert track.markers == [(pytest.approx(0.01), 0, "go")]
    assert (track.start_time, len(track.events)) == (-2.5, 1)
    assert "1 rows without a time" in track.warnings[0]


def test_eyes_that_start_apart_are_lined_up(tmp_path):
    save(tmp_path)
    save(tmp_path, SAMPLES[SAMPLES.index("7010") :], number=2, RecordedEye="right")
    assert np.isnan(read(tmp_path).eyes["right"].x).tolist() == [True] * 5 + [False] * 15


def test_timestamps_outrank_the_sidecar_and_reveal_their_unit(tmp_path):
    track = read(save(tmp_path, SamplingFrequency=200, timestamp={}))
    assert track.sfreq == 500
    assert "says 200 Hz" in track.warnings[0]


@pytest.mark.parametrize(
    "samples",
    [
        SAMPLES.encode("utf-8-sig"),
        SAMPLES.encode("utf-16"),
        SAMPLES.replace("\n", "\t\r\n\r\n"),
        SAMPLES.replace("\t", " \t "),
        SAMPLES.replace("3.5", "3,5"),
        "\t".join(ABOUT["Columns"]) + "\n" + SAMPLES,
    ],
    ids=["bom", "utf16", "crlf", "padded", "commas", "header"],
)
def test_other_ways_of_saving_read_the_same(tmp_path, samples):
    eye = read(save(tmp_path, samples)).eyes["left"]
    assert np.array(eye).T.tolist() == [[1000, 250, 3.5]] * 20


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"samples": "", "timestamp": {}}, "fewer than two"),
        ({"samples": SAMPLES + "7040\t1\n"}, "line 21: 2 cell"),
        ({"samples": SAMPLES.replace("1000", "1,000")}, "line 1: '1,000'"),
        ({"Columns": None}, "no Columns"),
        ({"Columns": ["timestamp", "x", "y", "p"]}, "no column x_coordinate"),
        ({"x_coordinate": {"Units": "V"}}, "cannot be turned into degrees"),
        (screen_sidecar(Screen((1000, 500), (53, 30), 65)), "in metres"),
    ],
)
def test_refusals_name_file_and_cause(tmp_path, change, cause):
    with pytest.raises(InputError, match=rf"physio\.tsv\.gz.*{cause}"):
        read(save(tmp_path, **change))


def test_files_are_found_by_recording(tmp_path):
    assert find_eye_files(tmp_path, RECORDING) == []
    write_eye_track(two_eyes(), Recording("sub-01_task-a_run-2"), tmp_path)
    (tmp_path / f"{RECORDING.stem}_recording-cardiac_physio.tsv.gz").touch()
    assert find_eye_files(tmp_path, RECORDING) == []

    export = tmp_path / "sourcedata" / f"{RECORDING.stem}_eyetrack.asc"
    export.parent.mkdir(parents=True)
    export.write_text("START 1000000 RIGHT\n1000000 1000 1 9\n1000002 1000 1 9\nEND 1000004\n")
    (tmp_path / "task-a_events.json").write_text(json.dumps(screen_sidecar(SCREEN)))
    assert read(tmp_path).degrees("right")[0] == pytest.approx(45)


def test_finding_files_needs_no_numpy():
    code = "import sys, vigilance.io.eye_index; sys.exit('numpy' in sys.modules)"
    subprocess.run(
        [sys.executable, "-c", code], cwd=Path(vigilance.__file__).parents[1], check=True
    )


_JSON = st.recursive(
    st.none() | st.integers() | st.floats() | st.sampled_from(["n/a", "ms", "left", "1"]),
    lambda inner: st.lists(inner, max_size=3) | st.fixed_dictionaries({"Units": inner}),
    max_leaves=4,
)
_KEYS = st.sampled_from([*ABOUT, "x_coordinate", "StimulusPresentation", "PixelsPerDegree"])
_EDIT = st.tuples(st.integers(0, 400), st.sampled_from(["", "\t", "\n", "e308", "inf", "-", '"']))


@pytest.mark.filterwarnings("error")
@given(st.dictionaries(_KEYS, _JSON, max_size=1), _EDIT, _EDIT)
def test_altered_files_give_data_or_a_clear_error(tmp_path_factory, about, first, second):
    def edited(text, place, new):
        return text[: place % len(text)] + new + text[place % len(text) + 2 :]

    events = edited("7004\t0.01\tsaccade\tn/a\n7020\t0\tn/a\tgo\n", *second)
    root = save(tmp_path_factory.mktemp("eye"), edited(SAMPLES, *first), events, **about)
    try:
        track = read_eye_files(find_eye_files(root, RECORDING), SCREEN)
    except InputError as error:
        assert RECORDING.name in str(error)
        return
    assert (np.diff(track.times) > 0).all()
    assert len(clean_track(track, THRESHOLDS).pupil) == len(track.times)


def relabel(root, number, label):
    for file in root.glob(f"*/eeg/*recording-eye{number}*"):
        file.rename(file.with_name(file.name.replace(f"eye{number}", label)))


def test_eyes_are_found_by_their_physio_type(tmp_path):
    blink = "7010\t0.01\tblink\tn/a\n"
    for number, label in enumerate(("left", "right", "cardiac"), 1):
        kind = "generic" if label == "cardiac" else "eyetrack"
        relabel(
            save(tmp_path, events=blink, number=number, RecordedEye=label, PhysioType=kind),
            number,
            label,
        )
    track = read(tmp_path)
    assert list(track.eyes) == track.events["eye"].tolist() == ["left", "right"]


def test_the_physio_type_may_be_inherited(tmp_path, capsys):
    relabel(save(tmp_path), 1, "left")
    assert find_eye_files(tmp_path, RECORDING) == []
    assert 'add "PhysioType"' in capsys.readouterr().err
    (tmp_path / "task-a_recording-left_physio.json").write_text('{"PhysioType": "eyetrack"}')
    assert list(read(tmp_path).eyes) == ["left"]


@pytest.mark.parametrize("kind", ["physio.tsv.gz", "physio.json", "physioevents.tsv.gz"])
def test_eye_data_that_is_not_fetched_is_absent_with_a_hint(tmp_path, capsys, kind):
    file = save(tmp_path, events="") / f"{RECORDING.stem}_recording-eye1_{kind}"
    file.unlink()
    file.symlink_to("nowhere")
    assert find_eye_files(tmp_path, RECORDING) == []
    assert capsys.readouterr().err.count(f"datalad get {file.name}") == 1


def with_fixations(root, *durations):
    """Four seconds of samples, in which a fixation starts every second."""
    samples = "".join(f"{7000 + 2 * row}\t1000\t250\t3.5\n" for row in range(2000))
    rows = (f"{7000 + 1000 * n}\t{own}\tfixation\tn/a\n" for n, own in enumerate(durations))
    return save(root, samples, "".join(rows))


@pytest.mark.parametrize(
    ("written", "seconds", "warning"),
    [
        ((0.9, 0.25, 0.5, 1.2), [0.9, 0.25, 0.5, 1.2], None),
        ((900, 250, 500), [0.9, 0.25, 0.5], "divided by 1000"),
        ((0.9, 250, 0.5), [0.9, 0.5], "1 events that outlast the track"),
    ],
)
def test_durations_must_fit_the_track(tmp_path, written, seconds, warning):
    track = read(with_fixations(tmp_path, *written))
    assert track.events["duration"].tolist() == pytest.approx(seconds)
    assert [warning in said for said in track.warnings] == [True] * bool(warning)


@pytest.mark.parametrize(("duration", "units"), [(900_000, {}), (900, {"Units": "s"})])
def test_durations_that_fit_no_unit_or_not_their_own_are_refused(tmp_path, duration, units):
    with_fixations(tmp_path, duration, duration)
    (tmp_path / "task-a_physioevents.json").write_text(json.dumps({"duration": units}))
    with pytest.raises(InputError, match="most durations outlast the track"):
        read(tmp_path)
