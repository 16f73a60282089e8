"""Stages, and how files find their way into them."""

import numpy as np
import pytest
import xarray as xr

from vigilance.config.plan import Plan
from vigilance.errors import InputError
from vigilance.io.attachments import behaviour_path, media_kind, media_path
from vigilance.io.events import Event
from vigilance.recording import Recording
from vigilance.studies.multimodal_alertness import inputs
from vigilance.studies.multimodal_alertness.clips import clips_of
from vigilance.studies.multimodal_alertness.gather import Cohort
from vigilance.studies.multimodal_alertness.media import the_only
from vigilance.studies.multimodal_alertness.stages import Stages
from vigilance.studies.multimodal_alertness.video import track

SESSIONS = [Recording.of(subject="01", session=s, task="work") for s in ("1", "2", "10")]
WORK = {"work": {"task": "work"}}
BY_MINUTES = {"early": {"minutes": [0, 1]}, "late": {"minutes": [1, 2]}}


def write(path, text=""):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    return path


def analysis(dataset, **settings):
    studies = {"studies": {inputs.STUDY: settings}}
    return Plan({"datasets": {"lab": dataset | studies}}).analyses["lab", inputs.STUDY]


@pytest.fixture
def root(tmp_path):
    for recording in SESSIONS:
        write(tmp_path / f"{recording.stem}_eeg.edf")
    return tmp_path


@pytest.fixture
def cohort(root):
    return Cohort(SESSIONS, analysis({"bids_root": str(root), "states": WORK}).settings, WORK)


def test_one_state_makes_each_session_a_stage_in_natural_order(cohort):
    assert cohort.stages.names == ["1", "2", "10"]
    assert [cohort.stages.match(cell) for cell in ("02", "ses-10", "3")] == ["2", "10", None]
    assert cohort.stages.match("10.0") == "10"


def test_markers_that_follow_each_other_are_separate_stages():
    stages = Stages.of("events", {"work": {"trial_type": "block"}}, SESSIONS)
    events = [Event(5, 0, "block"), Event(9, 0, "key"), Event(20, 10, "block")]
    assert stages.spans(SESSIONS[0], events, 60) == [("1", 5, 20), ("2", 20, 30)]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"stages": "states"}, "needs two stages"),
        ({"stages": "runs"}, "have no run"),
        ({"stages": "events"}, "needs a `trial_type`"),
        ({"preprocess": {"resample": 128}}, "must be 256"),
        ({"epochs": {"step": 0.5}}, "unbroken EEG"),
        ({"metric": {"weights": {"alpha": 0, "psv": 0, "vur": 0}}}, "all are 0"),
    ],
)
def test_settings_that_cannot_work_stop_the_plan(root, settings, message):
    with pytest.raises(InputError, match=message):
        analysis({"bids_root": str(root), "states": WORK}, **settings)


def test_files_are_found_by_their_recordings_name(root):
    first, second, _ = SESSIONS
    folder = write(media_path(root, first, "video", "") / "1.png").parent
    write(media_path(root, first, "video", ".json"))
    audio = write(media_path(root, second, "audio", ".flac"))
    stray = write(audio.with_name("sub-01_ses-2_task-typo_audio.wav"))
    table = write(behaviour_path(root, "01", "vrt", "2"))
    write(behaviour_path(root, "01", "other"))
    dataset = analysis({"bids_root": str(root), "states": WORK}).dataset
    assert inputs.media_files(dataset, first, "video") == [str(folder)]
    assert inputs.with_media(dataset, "audio")[0].name == second.name
    assert inputs.stray_media(dataset) == [str(stray)]
    assert inputs.tables(dataset)["behaviour"] == [str(table)]
    assert media_kind(audio.with_suffix(".WAV")) == "audio"


@pytest.mark.parametrize(
    ("files", "message"), [(["a.mp4", "a.avi"], "Keep one"), (["a.mov"], "Convert it to .mp4")]
)
def test_a_video_twice_or_in_another_format_is_refused(files, message):
    with pytest.raises(InputError, match=message):
        the_only(files, "video")


@pytest.mark.parametrize("text", ['{"FrameRate": "fast"}', '{"EyeCorners": [1, 2]}'])
def test_a_faulty_sidecar_is_named(tmp_path, text):
    with pytest.raises(InputError, match=r"a\.json: .* Write"):
        track(["a.mp4"], [write(tmp_path / "a.json", text)], {})


def test_a_file_is_cut_by_its_table_or_the_eegs_clock_and_never_by_a_guess(tmp_path):
    stages = Stages.of("states", BY_MINUTES, SESSIONS)
    spans = {"span_stage": ["early", "late"], "span_start": [0, 60], "span_stop": [60, 120]}
    eeg = xr.Dataset({key: ("span", own) for key, own in spans.items()}, attrs={"duration": 120})

    def clips(seconds, rows=None):
        table = rows and write(tmp_path / "a.tsv", f"onset\tduration\tstage\n{rows}")
        media = xr.Dataset(attrs={"duration": seconds, "file": "a.mp4"})
        return clips_of(media, table, SESSIONS[0], eeg, stages)

    assert clips(121) == [("early", 0, 60), ("late", 60, 120)]
    assert clips(10, "0\t4\tLATE\n4\t6\tpractice\n") == [("late", 0, 4)]
    with pytest.raises(InputError, match="its stages cannot be told apart"):
        clips(10)
    with pytest.raises(InputError, match="line 2: ends at 4000 s"):
        clips(10, "0\t4000\tlate\n")


def test_tables_go_to_their_stage_column_or_their_session(root, cohort):
    tables = {
        ("rating", ""): "stage\trating\n1\t2\n2\t5\n10\t8\n11\t9\n",
        ("vrt", "2"): "response_time\tcorrect\n0.3\t1\n0.5\t0\nn/a\t0\n",
        ("stroop", ""): "response_time\n60\n",
    }
    for (task, session), text in tables.items():
        cohort.add_behaviour(write(behaviour_path(root, "01", task, session), text))
    measures = cohort.measures()
    assert measures["rating"].tolist() == [2, 5, 8]
    np.testing.assert_allclose(measures["vrt"], [np.nan, 0.4, np.nan])
    assert measures["vrt_accuracy"][1] == pytest.approx(1 / 3)
    assert "the rows of 11" in cohort.left_out["sub-01_task-rating_beh.tsv"]
    assert "Add a column `stage`" in cohort.left_out["sub-01_task-stroop_beh.tsv"]
    assert cohort.left_out["sub-01, visual response time"] == "none in stage 1, 10"


def test_a_copy_of_a_table_or_one_of_another_session_is_not_pooled(root, cohort):
    table = write(behaviour_path(root, "01", "rating"), "stage\trating\n1\t2\n")
    copy = write(table.with_suffix(".csv"), "stage,rating\n1,9\n")
    practice = write(behaviour_path(root, "01", "rating", "practice"), "stage\trating\n1\t9\n")
    for path in (table, copy, practice):
        cohort.add_behaviour(path)
    assert cohort.measures()["rating"].tolist() == [2]
    assert set(cohort.left_out) == {copy.name, practice.name}


def test_ready_made_values_replace_measured_ones_and_say_so(root, cohort):
    cohort.add_behaviour(write(behaviour_path(root, "01", "rating"), "stage\trating\n1\t2\n2\t5\n"))
    text = "Participant ID;Stage;PSV;Rating\nSUB-1;1;8,0;\nsub-01;2;6,0;7\nsub-99;1;5,0;1\n"
    cohort.add_ready_made([write(root / "features.csv", text)])
    measures = cohort.measures()
    assert measures["rating"].tolist() == [2, 7]
    assert measures["m_a"].tolist() == pytest.approx([0, 0.25])
    assert measures["ready_made"].tolist() == ["psv", "psv, rating"]
    assert "lines 4 name a person" in cohort.left_out["features.csv"]


@pytest.mark.parametrize(
    ("rows", "message"),
    [("01\t1\t0.2\n1\t01\t0.3\n", "line 3: repeats line 2"), ("01\t1\t-2\n", "alpha is -2")],
)
def test_a_faulty_ready_made_table_stops_the_run(root, cohort, rows, message):
    with pytest.raises(InputError, match=message):
        cohort.add_ready_made([write(root / "a.tsv", f"participant_id\tstage\talpha\n{rows}")])


def test_a_table_alone_is_a_data_set_for_this_study_only(tmp_path):
    text = "participant_id\tstage\talpha\na\t10\t0.2\na\t9\t0.1\nb\t09\t0.3\n"
    dataset = {"table": str(write(tmp_path / "a.tsv", text))}
    assert list(analysis(dataset).dataset.states) == ["9", "10"]
    with pytest.raises(InputError, match="attention_svm needs recordings"):
        Plan({"datasets": {"lab": dataset | {"studies": {"attention_svm": {}}}}})


@pytest.mark.parametrize(
    ("states", "settings", "is_time"),
    [
        (WORK, {}, True),
        (BY_MINUTES, {}, True),
        ({"hour 1": {"session": "1"}, "hour 2": {"session": "2"}}, {}, True),
        ({"awake": {"session": "2"}, "tired": {"session": "1"}}, {}, False),
        ({n: {"session": s, "minutes": [0, 1]} for n, s in ("a1", "b2")}, {}, False),
        ({"before": {"session": "1"}, "after": {"session": "2"}}, {"stage_is_time": True}, True),
    ],
)
def test_only_stages_in_the_order_of_time_are_a_clock(root, states, settings, is_time):
    found = analysis({"bids_root": str(root), "states": states}, **settings)
    assert found.settings["stage_is_time"] is is_time
