"""An event is named by its trial_type or by its value."""

import pytest

import vigilance
from tests.support.recordings import make_raw, write_bids
from tests.support.trees import planned, touch, tree_config
from vigilance.config.labels import trial_settings
from vigilance.config.plan import Plan
from vigilance.errors import InputError
from vigilance.io.tables import read_table
from vigilance.labels.trials import find_trials
from vigilance.studies.fuzzy_erp.inputs import feature_settings


def write_events(root, name, *rows):
    file = touch(root, name, "events.tsv").with_name(f"{name}_events.tsv")
    lines = ["onset duration trial_type value", *rows]
    file.write_text("\n".join(line.replace(" ", "\t") for line in lines))
    return file


def recorded(root, subject, *rows):
    write_bids(root, make_raw(("Fz", "Pz"), 24), subject=subject, task="a")
    write_events(root, f"sub-{subject}_task-a", *rows)


def starts(root, states, **options):
    windows = vigilance.load(root, states).windows(4, progress=False, **options)
    meta = windows.meta.assign(state=windows.y)
    return meta.groupby(["subject", "state"])["start"].agg(list).to_dict()


@pytest.mark.parametrize("name", ["open", 7, "open/7", ["open", 7]])
def test_every_name_gives_the_same_windows(tmp_path, name):
    recorded(tmp_path, "1", "0 n/a open 7.0", "8 n/a closed 9", "16 n/a open 7.0")
    found = starts(tmp_path, {"a": name, "b": 9})
    assert found == {("1", "a"): [0, 4, 16, 20], ("1", "b"): [8, 12]}


def test_a_value_is_looked_up_in_each_recording(tmp_path):
    recorded(tmp_path, "1", "0 8 block 7", "8 8 block 9")
    recorded(tmp_path, "2", "4 8 block 9")
    found = starts(tmp_path, {"a": 7, "b": 9})
    assert found == {("1", "a"): [0, 4], ("1", "b"): [8, 12], ("2", "b"): [4, 8]}


def test_an_event_with_both_its_names_gives_one_epoch(tmp_path):
    recorded(tmp_path, "1", "1 0 go 7", "6 0 stop 8", "13 0 go 7")
    states = {
        "a": {"around": 7, "minutes": [0, 0.19]},
        "b": {"around": 7, "minutes": [0.19, None]},
    }
    found = starts(tmp_path, states, events=["go", 7, 8])
    assert found == {("1", "a"): [1, 6], ("1", "b"): [13]}


def test_a_converters_number_does_not_pass_for_another_recordings_marker(tmp_path):
    for name, rows in {"task-a": ["0 9 1 2", "9 9 2 1"], "task-b": ["0 20 rest 1"]}.items():
        touch(tmp_path, f"sub-1_{name}")
        write_events(tmp_path, f"sub-1_{name}", *rows)
    states = {"one": {"trial_type": 1}, "two": {"trial_type": 2}}
    dataset = planned(tmp_path, states)
    assert [dataset.labels_of(own, False)["states"] for own in dataset.all_analysed] == [states] * 2


@pytest.mark.parametrize(
    ("stimulus", "onsets"), [("go/5", [1]), (["go", 5], [1]), (1, [3]), (6, [])]
)
def test_a_trial_has_either_name_but_not_that_of_another_kind(tmp_path, stimulus, onsets):
    rows = ["1 0 go 5", "1.5 0 press 9", "3 0 1 2", "5 0 2 1", "7 1 BAD_gap 6"]
    table = read_table(write_events(tmp_path, "sub-1_task-a", *rows), ["onset"])
    trials = find_trials(table, trial_settings({"stimulus": stimulus, "response": 9}))
    assert [trial.onset for trial in trials] == onsets


def test_a_studys_events_take_values_and_an_edited_table_is_read_anew(tmp_path):
    touch(tmp_path, "sub-1_task-a")
    write_events(tmp_path, "sub-1_task-a", "1 0 rare 2", "2 0 usual 1")
    study = {"fuzzy_erp": {"events": {"target": 2, "nontarget": 1, "response": None}}}
    config = tree_config(tmp_path, {"task": {"task": "a"}}, study)
    analysis = Plan(config).analyses["lab", "fuzzy_erp"]
    assert (
        "rare" in feature_settings(analysis, analysis.dataset.all_analysed[0])["events"]["target"]
    )
    write_events(tmp_path, "sub-1_task-a", "1 0 rare 20", "2 0 usual 1")
    with pytest.raises(InputError, match="no event is named '2'"):
        Plan(config)
