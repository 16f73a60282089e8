"""`where`, `around`, `acq`, `person` and `trials`, from a config to states."""

import tarfile

import pytest
import yaml

from tests.support.exports import vigilance
from tests.support.recordings import make_raw, write_bids
from tests.support.trials import BY_SPEED, TRIALS, planned_epochs, task_config, write_task
from vigilance.config.plan import Plan
from vigilance.datasets import registry
from vigilance.errors import InputError
from vigilance.preprocessing.labels import Tables
from vigilance.preprocessing.states import SPANS
from vigilance.preprocessing.trial_table import trial_table
from vigilance.provenance.methods import _selection

STUDY = {"attention_svm": {"channels": "all"}}
EVENTS = """onset\tduration\ttrial_type\tStage\tKSS
0\t30\tn/a\tW\tn/a
10\tn/a\tprobe\tn/a\t3
30\t30\tn/a\tw\tn/a
60\t30\tn/a\tN1\tn/a
70\tn/a\tprobe\tn/a\t8,0
90\tn/a\tn2_onset\tn/a\tn/a
110\tn/a\tn2_onset\tn/a\tn/a
"""


@pytest.fixture(scope="module")
def naps(tmp_path_factory):
    root = tmp_path_factory.mktemp("naps")
    for subject in ("1", "2"):
        for acq in ("psg", "band"):
            raw = make_raw(("Fz", "Pz"), 120)
            write_bids(root, raw, subject=subject, task="nap", acquisition=acq)
        (root / f"sub-{subject}/eeg/sub-{subject}_task-nap_acq-psg_events.tsv").write_text(EVENTS)
    (root / "participants.tsv").write_text("participant_id\tpid\tage\nsub-1\t07\t30\n2\t7\tn/a\n")
    return root


def config(root, one, other=None, **dataset):
    states = {"one": one, "other": other or {"acq": "psg", "minutes": [1.9, 2]}}
    return task_config(root, STUDY, **{"trials": None, "states": states} | dataset)


@pytest.mark.parametrize(
    ("state", "seconds", "words"),
    [
        ({"where": {"stage": "W"}}, (0, 60), "stage W"),
        ({"where": {"Stage": ["w", "N1"]}, "minutes": [0.5, 2]}, (30, 90), "Stage w or N1, from"),
        ({"where": {"kss": {"max": 3}}}, (10, 70), "kss at most 3"),
        ({"where": {"kss": 8, "age": {"min": 18, "max": 30}}}, (70, 120), "age from 18 to 30"),
        ({"around": "n2_onset", "minutes": [-2, -0.5]}, (0, 60), "2 min before the event to"),
    ],
)
def test_a_state_covers_what_its_keys_say(naps, state, seconds, words):
    given = config(naps, state | {"acq": "psg"}, {"acq": "band"}, subjects=["1"])
    _, (_, (epochs, _)) = planned_epochs(given, "attention_svm")
    assert (epochs["sample"].values / 128).tolist() == list(range(*seconds))
    assert words in _selection(state)


def test_a_headband_takes_the_stages_of_the_psg_if_they_start_together(naps):
    given = config(naps, {"acq": "band", "where": {"stage": "N1"}}, subjects=["2"])
    _, ((epochs, _), _) = planned_epochs(given, "attention_svm")
    assert (epochs["sample"].values / 128).tolist() == list(range(60, 90))
    name = "eeg/sub-2_task-nap_acq-{}_eeg.vhdr\t2024-03-01T22:0{}:00\n"
    scans = naps / "sub-2/sub-2_scans.tsv"
    scans.write_text("filename\tacq_time\n" + name.format("psg", 0) + name.format("band", 5))
    with pytest.raises(InputError, match="table has this column"):
        Plan(given)
    scans.unlink()


def test_several_labels_of_one_person_are_sessions(naps):
    analysis, made = planned_epochs(config(naps, {"acq": "band"}, person="PID"), "attention_svm")
    found = {(epochs.attrs["subject"], epochs.attrs["session"]) for epochs, _ in made}
    assert found == {("07", "1"), ("07", "2")}
    assert [len(own) for own in analysis.dataset.people.values()] == [4]


@pytest.mark.parametrize(
    ("state", "dataset", "said"),
    [
        ({"where": {"stgae": "W"}}, {}, "one.where.stgae: no events.*Did you mean 'stage'"),
        ({"where": {"stage": ["W", "N11"]}}, {}, "value 'N11'. Did you mean 'N1'"),
        ({"where": {"age": {"min": 40}}}, {}, "no value lies in this range. Available: 30"),
        ({"where": {"age": {"min": 4, "max": 3}}}, {}, "Swap them"),
        ({"where": {"stage": {"min": 1}}}, {}, "line 2: stage is 'W'"),
        ({"where": {"stage": True}}, {}, "in quotes"),
        ({"acq": "pgs"}, {}, "Did you mean 'psg'"),
        ({"around": "n2onset", "minutes": [-1, 0]}, {}, "Did you mean 'n2_onset'"),
        ({"around": "n2_onset"}, {}, "with `around`, give a start"),
        ({"acq": "band"}, {"person": "pdi"}, "person: .*Did you mean 'pid'"),
        ({"acq": "band"}, {"person": "age"}, "gives sub-2 no age"),
        ({"response": "fast"}, {}, "need `trials`"),
        ({"response": "fast"}, {"trials": {}}, "other: other states are single trials"),
        ({"acq": "band"}, {"trials": {"stimulus": "prob"}}, "Did you mean 'probe'"),
        ({"acq": "band"}, {"trials": {"stimulus": "probe"}}, "has no column response_time"),
        ({"acq": "band"}, {"trials": {"response": "probe"}}, "needs `stimulus`"),
        ({"acq": "band"}, {"trials": {"rule": "third"}}, "Did you mean 'thirds'"),
        ({"where": {"kss": 3}}, {"studies": {"fuzzy_erp": {}}}, "cannot take `where`"),
    ],
)
def test_a_fault_is_named_before_any_job(naps, state, dataset, said):
    given = config(naps, state)
    given["datasets"]["lab"] |= dataset
    with pytest.raises(InputError, match=said):
        Plan(given)


def test_the_config_changes_only_those_of_the_registrys_trials_that_it_names(monkeypatch):
    trials = {"stimulus": "go", "rule": "driving", "driving": {"slow": 3}}
    entry = registry.describe("simulated-attention")
    entry = entry | {"trials": trials, "states": BY_SPEED, "events": ["go"], "person": "pid"}
    monkeypatch.setattr(registry, "describe", lambda source: entry)
    given = {"source": "simulated-attention", "trials": {"driving": {"fast": 2}}, "studies": STUDY}
    dataset = Plan({"datasets": {"lab": given}}).datasets["lab"]
    assert dataset.trials["driving"] == {"percentile": 5, "history": 90, "fast": 2, "slow": 3}
    assert (dataset.trials["stimulus"], dataset.trials["min_response"]) == ("go", 0.3)
    files = dataset.labels_of(dataset.all_analysed[0], with_trials=True)["files"]
    assert files["registers"] == ["results/lab/bids/participants.tsv"]
    assert files["events"][0].endswith("_events.tsv")


def real_tree(mirror, folder, name):
    """The archive's tables, with empty files for its signals."""
    with tarfile.open(mirror / f"archives/{name}.tar.gz") as archive:
        archive.extractall(folder, filter="data")
    for sidecar in (folder / name).glob("sub-*/**/*_eeg.json"):
        sidecar.with_suffix(".edf").touch()
    return folder / name


def test_real_sleep_stages_and_people(mirror, tmp_path):
    root = real_tree(mirror, tmp_path, "ds005555")
    wake, n1 = ({"acq": "headband", "where": {"stage_hum": stage}} for stage in (0, 1))
    dataset = Plan(config(root, wake, n1, person="pid")).datasets["lab"]
    assert (len(dataset.all_analysed), len(dataset.people)) == (128, 100)
    night = dataset.all_analysed[0]
    labels = dataset.labels_of(night, with_trials=False)
    spans = Tables.of(night.name, labels).settle(labels["states"])["other"][SPANS]
    rows = (root / "sub-1/eeg/sub-1_task-Sleep_acq-psg_events.tsv").read_text().splitlines()
    assert sum(b - a for a, b in spans) == 30 * sum(row.split("\t")[5] == "1" for row in rows) > 0


def test_real_ratings(mirror, tmp_path):
    root = real_tree(mirror, tmp_path, "ds004902")
    sleepy = {"session": 2, "where": {"KSS_SD": {"min": 7}}}
    dataset = Plan(config(root, sleepy, {"session": 1})).datasets["lab"]
    head, *rows = (row.split("\t") for row in (root / "participants.tsv").read_text().splitlines())
    rated = {row[0][4:] for row in rows if row[head.index("KSS_SD")] in ("7", "8", "9")}
    assert {own.subject for own in dataset.all_analysed if own.labels["session"] == "2"} == rated


def test_real_reaction_times_in_a_column_agree_with_the_key_presses(mirror, tmp_path):
    root = real_tree(mirror, tmp_path, "ds003061")

    def table(**trials):
        trials["stimulus"] = ["oddball", "oddball_with_reponse"]
        dataset = Plan(task_config(root, STUDY, trials=trials, subjects=["001"])).datasets["lab"]
        labels = {own.name: dataset.labels_of(own, True) for own in dataset.all_analysed}
        return trial_table((Tables.of(name, own), own) for name, own in labels.items())[0]

    with pytest.raises(InputError, match="unit` to ms"):
        table()
    column, presses = table(unit="ms"), table(response="response", timeout=1)
    assert ((column["response_time"] - presses["response_time"]).abs() < 0.002).mean() > 0.95
    assert (
        column.query("outcome == 'miss'")["lapse"].tolist()
        == [1] * column["response_time"].isna().sum()
        != []
    )


def proposed(capsys, root):
    done = vigilance(capsys, "configure", root)
    assert done.status == 0, done.err
    given = yaml.safe_load(done.out)
    assert Plan(given).analyses
    return next(iter(given["datasets"].values()))


def test_configure_proposes_stages_and_the_person(naps, capsys):
    entry = proposed(capsys, naps)
    assert entry["person"] == "pid" and "attention_svm" in entry["studies"]
    assert entry["states"]["drowsy"] == {"task": "nap", "acq": "psg", "where": {"stage": "N1"}}


def test_configure_proposes_reaction_times(tmp_path, capsys):
    write_task(tmp_path)
    entry = proposed(capsys, tmp_path)
    assert entry["trials"] == {key: [name] for key, name in TRIALS.items()} | {"rule": "thirds"}
    assert entry["states"]["drowsy"] == {"task": "pvt", "response": "slow"}


def test_configure_proposes_ratings(tmp_path, capsys):
    for session in "12":
        write_bids(tmp_path, make_raw(("Fz",), 60), subject="1", session=session, task="rest")
    (tmp_path / "sub-1/sub-1_sessions.tsv").write_text("session_id\tKSS\nses-1\t8\nses-2\t2\n")
    sleepy = proposed(capsys, tmp_path)["states"]["sleepy"]
    assert sleepy == {"task": "rest", "where": {"kss": {"min": 7}}}


def test_a_study_that_tells_no_states_apart_takes_trials_as_one_task():
    studies = {"calibrated": {}, "fuzzy_erp": {"events": {"target": "valid", "nontarget": None}}}
    plan = Plan({"datasets": {"lab": {"source": "muse-cueing", "studies": studies}}})
    states = {study: list(own.dataset.states) for (_, study), own in plan.analyses.items()}
    assert states == {"calibrated": ["fast", "slow"], "fuzzy_erp": ["task"]}
    assert list(plan.datasets["lab"].states) == ["fast", "slow"]
