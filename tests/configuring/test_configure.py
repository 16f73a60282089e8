"""`vigilance configure`, from a tree to a config that the workflow accepts."""

from pathlib import Path

import mne
import numpy as np
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from tests.support.exports import MUSE, snapshot, vigilance, write_eyelink, write_wav
from vigilance.config.plan import Plan
from vigilance.config.schema import study_names
from vigilance.configuring.starter import Starter
from vigilance.configuring.text import config_text
from vigilance.io.bids_write import write_recording
from vigilance.recording import Recording
from vigilance.studies.survey import Facts, States, Suggestion, Survey

PAPERS = ["F3", "F4", "Fz", "C3", "C4", "Cz", "Pz", "AF7"]
EMOTIV = ["AF3", "F7", "F3", "FC5", "T7", "P7", "O1", "O2", "P8", "T8", "FC6", "F4", "F8", "AF4"]


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def record(name, seconds=120, channels=MUSE, sfreq=128, events=(), volts=1e-5, root="lab", bad=()):
    signal = np.random.default_rng(0).normal(0, volts, (len(channels), seconds * sfreq))
    raw = mne.io.RawArray(signal, mne.create_info(channels, sfreq, "eeg"), verbose="error")
    raw.info["bads"] = list(bad)
    if events:
        raw.set_annotations(mne.Annotations(*zip(*events, strict=True)))
    write_recording(raw, Recording(name), Path(root))


def configure(capsys, root="lab"):
    """The data sets and the comments of a config that plans, and that accounts for every study."""
    done = vigilance(capsys, "configure", root)
    assert done.status == 0, done.err
    config = yaml.safe_load(done.out)
    offered = [study for _, study in Plan(config).analyses]
    assert all((study in offered) != (f"# - {study}: " in done.out) for study in study_names())
    return config["datasets"], " ".join(done.out.replace("#", " ").split())


def settings(datasets, study):
    return next(entry["studies"][study] for entry in datasets.values() if study in entry["studies"])


def test_data_like_the_papers_gets_their_settings(capsys):
    for task in ("eyesclosed", "eyesopen"):
        record(f"sub-01_task-{task}", channels=PAPERS)
    before = snapshot("lab")
    datasets, comments = configure(capsys)
    assert datasets["lab"]["states"] == {
        task: {"task": task} for task in ("eyesclosed", "eyesopen")
    }
    assert settings(datasets, "attention_svm") == {}
    assert settings(datasets, "theta_threshold") == {"model": {"closed_state": "eyesclosed"}}
    for reason in ("markers of target", "eye-tracking files", "no eye video", "With one person"):
        assert reason in comments
    assert snapshot("lab") == before


def test_short_slow_recordings_of_another_headset_get_settings_that_fit(capsys):
    for task in ("EC", "math"):
        record(f"sub-01_task-{task}", 40, EMOTIV, sfreq=32, bad=["AF3"], volts=1e-2)
    datasets, _ = configure(capsys)
    assert datasets["lab"]["scale"] == 0.001
    attention = settings(datasets, "attention_svm")
    assert attention["channels"] == "all"
    assert attention["features"] == {"window": 6, "smoothing": 6, "max_frequency": 15}
    theta = {"channels": ["AF4"], "model": {"closed_state": "EC", "baseline": 20}}
    assert settings(datasets, "theta_threshold") == theta


def test_one_task_is_split_in_time_with_a_warning(capsys):
    record("sub-01_task-drive", 180)
    record("sub-02_task-drive", 180, events=[(t, 0, "blink") for t in range(0, 180, 9)])
    record("sub-03_task-drive", 180, events=[(1, 0, "start"), (150, 0, "end")])
    record("sub-04_task-drive", 20)
    datasets, comments = configure(capsys)
    assert [state["minutes"] for state in datasets["lab"]["states"].values()] == [
        [0, 1],
        [-1, None],
    ]
    assert "drift" in comments
    assert "needs closed eyes" in comments


def test_a_recording_that_fits_no_study_gets_a_config_without_states(capsys):
    record("sub-01_task-rest", 8, volts=1e-2)
    datasets, comments = configure(capsys)
    assert datasets == {"lab": {"bids_root": str(Path("lab").resolve()), "scale": 0.001}}
    assert "timeline" in comments


@pytest.mark.parametrize("duration", [0, 30])
def test_marked_blocks_are_states(capsys, duration):
    blocks = [(30 * index, duration, name) for index, name in enumerate(["no", "01"] * 2)]
    record("sub-01_task-t", events=[*blocks, *((second, 0, "tick") for second in range(120))])
    states = configure(capsys)[0]["lab"]["states"]
    assert states == {name: {"task": "t", "trial_type": name} for name in ("01", "no")}


def test_blocks_that_a_headset_numbers_are_grouped(capsys):
    names = ["1/open", "2/closed", "3/open", "4/closed"]
    record("sub-01_task-t", events=[(30 * index, 30, name) for index, name in enumerate(names)])
    datasets, _ = configure(capsys)
    assert list(datasets["lab"]["states"]) == ["open", "closed"]
    assert settings(datasets, "theta_threshold") == {"model": {"closed_state": "closed"}}


def test_blocks_that_every_task_has_are_the_states_and_the_tasks_conditions(capsys):
    for task in "ab":
        record(f"sub-01_task-{task}", events=[(0, 60, "closed"), (60, 60, "open")])
    datasets, _ = configure(capsys)
    assert datasets["lab"]["states"]["open"] == {"task": ["a", "b"], "trial_type": "open"}
    conditions = settings(datasets, "theta_threshold")["model"]["conditions"]
    assert conditions == {"a": {"task": "a"}, "b": {"task": "b"}}


def test_named_sessions_are_states_and_numbered_ones_are_not(capsys):
    for root, sessions in {"named": ("rested", "tired"), "numbered": ("day1", "day2")}.items():
        for session in sessions:
            record(f"sub-01_ses-{session}_task-t", root=root)
    datasets, comments = configure(capsys, "named")
    assert list(datasets["named"]["states"]) == ["rested", "tired"]
    assert "in the same session as another state" in comments
    assert list(configure(capsys, "numbered")[0]["numbered"]["states"]) == ["early", "late"]


def test_an_unreadable_recording_and_a_rare_task_are_set_aside(capsys):
    for subject in "123":
        for task in "ab":
            record(f"sub-{subject}_task-{task}", 20)
    record("sub-1_task-pilot", 20)
    Path("lab/sub-3/eeg/sub-3_task-a_eeg.vhdr").write_text("damaged")
    datasets, comments = configure(capsys)
    assert datasets["lab"]["exclude"] == {"recordings": ["sub-3_task-a"]}
    assert list(datasets["lab"]["states"]) == ["a", "b"]
    assert "cannot be read" in comments
    assert "pilot" in comments


def test_the_rarer_of_two_stimuli_is_the_target(capsys):
    record("sub-1_task-odd", events=[(t, 0, "1" if t % 5 else "2") for t in range(1, 118)])
    datasets, comments = configure(capsys)
    fuzzy = settings(datasets, "fuzzy_erp")
    assert fuzzy["events"] == {"target": "2", "nontarget": "1", "response": None}
    assert (fuzzy["channels"], fuzzy["blinks"]) == (["TP9", "TP10"], {"channel": "AF7"})
    assert fuzzy["erp"] == {"p300": {"polarity": "negative"}}
    assert fuzzy["segment"] < 120
    assert "CHECK THIS" in comments


def test_named_targets_need_no_settings_and_unclear_ones_are_not_guessed(capsys):
    for root, names in {"named": ("target", "nontarget", "response"), "unclear": "ABC"}.items():
        events = [(t, 0, names[t % 3]) for t in range(360)]
        record("sub-1_task-clock", 360, EMOTIV, events=events, root=root)
    assert settings(configure(capsys, "named")[0], "fuzzy_erp") == {}
    assert "cannot tell which event is the target" in configure(capsys, "unclear")[1]


def test_attached_files_bring_their_studies(capsys):
    write_eyelink("eye.asc")
    write_wav("speech.wav")
    for run in "12":
        record(f"sub-1_task-t_run-{run}", 750)
    labels = ("--bids-root", "lab", "--subject", "1", "--task", "t", "--run", "1")
    assert vigilance(capsys, "import", "eye.asc", "speech.wav", *labels).status == 0
    datasets, _ = configure(capsys)
    fusion = datasets["lab-eeg_eye_fusion"]["states"]
    assert (fusion["alert"]["minutes"], fusion["decrement"]["minutes"]) == ([2, 7], [-5, None])
    assert settings(datasets, "multimodal_alertness") == {"stages": "runs"}


def test_an_odd_folder_name_works_from_inside_it(capsys, monkeypatch):
    root = Path("données: #1 'a'").absolute()
    record("sub-1_task-t", root=root)
    monkeypatch.chdir(root)
    (entry,) = configure(capsys, ".")[0].values()
    assert entry["bids_root"] == str(root)


AWKWARD = [
    *"aé1 .#:,?!&*'\"[]{}\\\n\r\t\0\x85\u2028\ufeff😀",
    "no",
    "null",
    "<b>",
    "=A1",
    ": ",
    " #",
]


@given(st.lists(st.sampled_from(AWKWARD), min_size=1, max_size=8).map("".join))
def test_any_text_stays_text(text):
    states = States("task", {text: {"task": "t"}}, [text])
    survey = Survey(
        Path("/data") / f"x{text}", [Facts(Recording("sub-1_task-t"), 9, 9, [text])], states
    )
    study = {"attention_svm": Suggestion({"channels": [text]}, {"channels": [text]}, [text])}
    starter = Starter("lab", survey, "results", 1, {text: text}, [text], study, {"other": text})
    expected = {"results_dir": "results", "datasets": {"lab": starter.dataset(states, study)}}
    assert yaml.safe_load(config_text(starter)) == expected


@pytest.mark.parametrize(
    ("root", "expected"), [("absent", "no such folder"), (".", "holds no EEG")]
)
def test_a_wrong_folder_is_refused(capsys, root, expected):
    done = vigilance(capsys, "configure", root)
    assert (done.status, done.out) == (1, "")
    assert expected in done.err


def test_real_trees_give_a_config_or_the_cause(capsys, mirror):
    datasets, comments = configure(capsys, mirror / "bids/eeglab")
    assert list(datasets["eeglab"]["studies"]) == ["attention_svm"]
    assert "stands still" in comments
    assert "channels.tsv does not fit" in comments
    for tree, cause in {"tiny": "lasts 2.0 s", "eyetrack-layout": "is empty"}.items():
        done = vigilance(capsys, "configure", mirror / "bids" / tree)
        assert (done.status, done.out) == (1, "")
        assert cause in done.err
