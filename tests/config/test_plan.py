import re
import shutil

import pytest

from tests.support.recordings import lab_config, write_lab
from vigilance.config.plan import Plan
from vigilance.errors import InputError


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    return write_lab(tmp_path_factory.mktemp("plan") / "mylab", seconds=5)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"sates": {}}, "unknown key 'sates'. Did you mean 'states'?"),
        ({"study": "atention_svm"}, "Did you mean 'attention_svm'?"),
        ({"settings": {"features": {"windw": 3}}}, "Did you mean 'window'?"),
        ({"settings": {"features": {"window": "long"}}}, "window: must be a number, but is 'long'"),
        ({"settings": {"features": {"window": -1}}}, "must be at least 0.25"),
        ({"settings": {"features": {"window": float("nan")}}}, "must be a number"),
        ({"settings": {"preprocess": {"filter_type": "buterworth"}}}, "mean 'butterworth'?"),
        ({"settings": {"preprocess": {"highpass": 9, "lowpass": 3}}}, "Swap them"),
        ({"settings": {"channels": ["Fz", "Pzz"]}}, "no EEG channel 'Pzz'. Did you mean 'Pz'?"),
        ({"studies": {"attention_svm": None}}, "Write {} for the defaults"),
        ({"states": {"a": {"task": "rets"}, "b": {"task": "work"}}}, "Did you mean 'rest'?"),
        ({"states": {"a": {"minutes": [20, 30]}, "b": {"task": "work"}}}, "lasts 0.1 minutes"),
        ({"states": {"a": {"task": "rest"}}}, "needs two states"),
        ({"subjects": [1]}, "labels in quotes"),
        ({"subjects": ["1"]}, "there is no '1'. Did you mean '01'?"),
        ({"source": "eegmat"}, "either `bids_root` or `source`"),
        ({"simulation": {"people": 2}}, "has no effect"),
        ({"exclude": {"recordings": ["sub-01_task-rst"]}}, "Did you mean 'sub-01_task-rest'?"),
        ({"exclude": {"channels": ["Fzz"]}}, "Did you mean 'Fz'?"),
        ({"exclude": {"subjects": ["01", "02"]}}, "no recording is left"),
        ({"study": "theta_threshold", "settings": {}}, "say which state is the baseline"),
    ],
)
def test_a_fault_gets_one_message_with_the_nearest_name(root, change, message):
    with pytest.raises(InputError, match=re.escape(message)):
        Plan(lab_config(root, **change))


def test_only_a_study_needs_states(root, tmp_path):
    def plan(**entry):
        return Plan({"datasets": {"lab": entry}})

    bare = plan(bids_root=str(root))
    assert not bare.analyses
    assert [len(own) for own in bare.datasets["lab"].shown.values()] == [2, 2]
    with pytest.raises(InputError, match="`states` is missing"):
        plan(bids_root=str(root), studies={"calibrated": {}})
    with pytest.raises(InputError, match="Did you mean 'Fz'"):
        plan(bids_root=str(root), exclude={"channels": ["Fzz"]})
    (tmp_path / "t.tsv").write_text("participant_id\tstage\n1\t1\n1\t2\n")
    with pytest.raises(InputError, match="no recordings to show"):
        plan(table=str(tmp_path / "t.tsv"))


def test_missing_folder_names_the_nearest(root):
    with pytest.raises(InputError, match=re.escape(f"Did you mean '{root}'?")):
        Plan(lab_config(root.with_name("mylba")))


def test_results_never_go_among_the_raw_data(root):
    with pytest.raises(InputError, match="among the raw data"):
        Plan(lab_config(root) | {"results_dir": str(root / "results")})


def test_a_users_data_sets_replace_the_demo(root):
    assert list(Plan(lab_config(root)).analyses) == [("lab", "attention_svm")]


def test_ids_that_differ_from_the_folders_are_named(root, tmp_path, capsys):
    copy = shutil.copytree(root, tmp_path / "copy")
    (copy / "participants.tsv").write_text("participant_id\tage\nsub-1\t30\nsub-02\t31\n")
    assert len(Plan(lab_config(copy)).datasets["lab"].analysed) == 2
    assert "Without a folder: 1. Not listed: 01" in capsys.readouterr().err


def test_exclusions(root):
    exclude = {"subjects": ["sub-02"], "recordings": ["sub-02_task-rest"], "channels": ["FZ"]}
    plan = Plan(lab_config(root, settings={"channels": ["Fz", "Pz"]}, exclude=exclude))
    assert list(plan.datasets["lab"].analysed) == ["01"]
    assert plan.analyses["lab", "attention_svm"].settings["channels"] == ["Pz"]


def test_studies_share_a_stage_until_its_settings_differ(root):
    theta = {"channels": ["Pz"], "model": {"closed_state": "rest"}}
    studies = {"attention_svm": {"channels": ["Fz"]}, "theta_threshold": theta}
    one, other = (a.keys for a in Plan(lab_config(root, studies=studies)).analyses.values())
    assert one["preprocess"] == other["preprocess"]
    assert one["epochs"] != other["epochs"]
    assert "ica" not in one


def test_one_faulty_file_does_not_stop_planning_unless_strict(root, tmp_path):
    copy = shutil.copytree(root, tmp_path / "copy")
    (copy / "sub-01/eeg/sub-01_task-rest_channels.tsv").write_text("nonsense")
    (copy / "sub-01/eeg/sub-01_task-my rest_eeg.edf").write_text("")
    dataset = Plan(lab_config(copy)).datasets["lab"]
    assert len(dataset.all_analysed) == 4
    assert "not a BIDS name" in dataset.misfiled["sub-01_task-my rest_eeg.edf"]
    with pytest.raises(InputError, match="not a BIDS name"):
        Plan(lab_config(copy) | {"strict": True})


def test_one_setting_takes_all_109_people_of_eegmmidb():
    entry = {"source": "eegmmidb", "subjects": ["001"], "studies": {"theta_threshold": {}}}
    for everyone, people in ((False, 1), (True, 109)):
        plan = Plan({"all_subjects": everyone, "datasets": {"e": entry}})
        assert len(plan.datasets["e"].analysed) == people
        assert len(plan.datasets["e"].all_analysed) == 2 * people


def test_overrides_refer_to_the_fits_of_clean_per_recording(root, tmp_path):
    table = tmp_path / "ica.tsv"
    table.write_text("recording\tcomponent\taction\nsub-01_task-rest\t0\tremove\n")
    shared, alone, overruled = (
        Plan(lab_config(root, settings={"channels": "all"} | own)).analyses["lab", "attention_svm"]
        for own in (
            {"ica": True},
            {"ica": True, "preprocess": {"clean_per": "recording"}},
            {"ica": {"enabled": True, "overrides": str(table)}},
        )
    )
    assert list(shared.sessions) == ["sub-01/eeg/sub-01", "sub-02/eeg/sub-02"]
    assert alone.sessions == overruled.sessions == {}
    assert shared.keys["ica"] != alone.keys["ica"] == overruled.keys["ica"]
